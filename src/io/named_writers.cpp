/// Chooses the kind of an output file by its name.
#include "block_output.hpp"
#include "words.hpp"
#include "writers.hpp"

#include <pyknos/core/error.hpp>

#include <cstring>

namespace pyknos::detail {
namespace {

/// The extension, or the one in front of ".gz".
std::string kind_named(const std::string& path) {
  if (extension_of(path) != ".gz") return extension_of(path);
  std::string kind = extension_of(path.substr(0, path.size() - 3));
  if (kind == ".npz") fail(path, ": a .npz is not gzipped, so its name should not end in .gz");
  return kind;
}

void write_as_dense(const std::string& path, const CrsInput& matrix) {
  constexpr double max_elements = 1e8;  // A slip in a name should not fill the disk with zeros.
  const std::int64_t size = size_of(matrix.scalar);
  std::vector<double> elements;
  naming_errors(path, [&] {
    const double count = static_cast<double>(matrix.rows) * static_cast<double>(matrix.cols);
    if (count > max_elements) {
      fail("a file of this kind holds every zero, and ", matrix.rows, " x ", matrix.cols,
           " is too large for that; use .npz or .mtx");
    }
    require_memory(count * static_cast<double>(size));
    elements.resize(matrix.rows * matrix.cols * size / sizeof(double) + 1);
  });
  auto* bytes = reinterpret_cast<char*>(elements.data());
  for (std::int64_t row = 0; row < matrix.rows; ++row) {
    for (std::int64_t i = matrix.row_map[row]; i < matrix.row_map[row + 1]; ++i)
      std::memcpy(bytes + (matrix.columns[i] * matrix.rows + row) * size, matrix.value(i), size);
  }
  write_named_array(path, {matrix.rows, matrix.cols, matrix.scalar, bytes});
}

}  // namespace

void write_named_array(const std::string& path, const ArrayInput& array) {
  const std::string kind = kind_named(path);
  if (kind == ".npy") {
    write_npy_file(path, array);
  } else if (kind == ".npz") {
    write_npz_file(path, array);
  } else if (is_one_of(kind, {".txt", ".csv", ".tsv"})) {
    write_table_file(path, array, kind == ".csv" ? ',' : kind == ".tsv" ? '\t' : ' ');
  } else {
    write_array_file(path, array);
  }
}

void write_named_matrix(const std::string& path, const CrsInput& matrix) {
  const std::string kind = kind_named(path);
  if (kind == ".npz") {
    write_npz_file(path, matrix);
  } else if (is_one_of(kind, {".npy", ".csv", ".tsv"})) {
    write_as_dense(path, matrix);
  } else {
    write_coordinate_file(path, matrix);
  }
}

}  // namespace pyknos::detail
