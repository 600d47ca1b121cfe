#pragma once

#include <pyknos/io/detail/files.hpp>
#include <pyknos/io/detail/from_source.hpp>
#include <pyknos/io/limits.hpp>
#include <pyknos/io/read_options.hpp>

#include <KokkosSparse_CrsMatrix.hpp>

namespace pyknos {

/// Reads a Matrix Market, Harwell-Boeing, Rutherford-Boeing, scipy, NumPy or PETSc file, which may be compressed.
/// Symmetry is expanded, rows are sorted, duplicates are summed and stored zeros are kept.
/// @param path The file, or "-" for standard input.
/// @param limits What the file may hold.
/// @param options What the file leaves open, and where notices about that go.
/// @return The matrix, as a KokkosSparse::CrsMatrix of the type Crs.
/// @throws Error If the file cannot be read, is malformed or is beyond the limits. The message names the file, the
/// place and the cause.
template <class Crs>
Crs read_matrix(const std::string& path, const ReadLimits& limits = {}, const ReadOptions& options = {}) {
  return detail::to_crs<Crs>(
      *detail::read_source(path, limits, detail::index_range<Crs>(), detail::Wanted::matrix, options));
}

/// Reads a dense array from plain text, CSV, a .npz of one NumPy array, or any file that read_matrix takes. The array
/// has zeros where the file has no entry.
/// @param path The file, or "-" for standard input.
/// @param limits What the file may hold.
/// @param options What the file leaves open, and where notices about that go.
/// @return A View of rank 1 or 2. Rank 1 takes a single column or a single row.
/// @throws Error If the file cannot be read, is malformed or is beyond the limits. The message names the file, the
/// place and the cause.
template <class View>
View read_array(const std::string& path, const ReadLimits& limits = {}, const ReadOptions& options = {}) {
  return detail::to_array<View>(*detail::read_source(path, limits, {}, detail::Wanted::array, options));
}

/// Reads the right-hand sides that a Harwell-Boeing or PETSc file holds after its matrix.
/// @param path The file, or "-" for standard input.
/// @param limits What the file may hold.
/// @param options What the file leaves open, and where notices about that go.
/// @return A View that has them as its columns.
/// @throws Error If the file cannot be read, is malformed or is beyond the limits, or if it holds none. The message
/// names the file, the place and the cause.
template <class View>
View read_right_hand_sides(const std::string& path, const ReadLimits& limits = {}, const ReadOptions& options = {}) {
  const auto source = detail::read_source(path, limits, {}, detail::Wanted::right_hand_sides, options);
  if (source->right_hand_sides == 0) detail::fail(source->name, ": it holds no right-hand side beside a matrix");
  return detail::to_array<View>(*source);
}

}  // namespace pyknos
