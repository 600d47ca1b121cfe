/// The untyped ends of reading and writing.
#pragma once

#include <pyknos/core/detail/input/crs_input.hpp>
#include <pyknos/io/detail/matrix_source.hpp>
#include <pyknos/io/limits.hpp>
#include <pyknos/io/read_options.hpp>

#include <memory>
#include <string>

namespace pyknos::detail {

/// What to take from a file that holds right-hand sides beside its matrix. Other files give what they have.
/// Plain text and CSV are not taken for a `matrix`, since a list of entries would pass for a dense one.
enum class Wanted { matrix, right_hand_sides, array };

std::unique_ptr<MatrixSource> read_source(const std::string& path, const ReadLimits& limits, const IndexRange& range,
                                          Wanted wanted = Wanted::matrix, const ReadOptions& options = {});

/// Values in host memory, one column after another.
struct ArrayInput {
  std::int64_t rows = 0;
  std::int64_t cols = 0;
  ScalarKind scalar = ScalarKind::real64;
  const void* values = nullptr;
  bool is_vector = false;  ///< Whether it has rank 1, which only NumPy's files record.
};

void write_coordinate_file(const std::string& path, const CrsInput& matrix);
void write_array_file(const std::string& path, const ArrayInput& array);

// These write the kind of file that the name asks for.
void write_named_matrix(const std::string& path, const CrsInput& matrix);
void write_named_array(const std::string& path, const ArrayInput& array);

}  // namespace pyknos::detail
