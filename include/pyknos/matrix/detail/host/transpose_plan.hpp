/// A transposed product on a CPU, without atomics: each thread scatters a range of chunks into sums of its own, which
/// cover only the columns that the range touches, and the sums are then added up.
#pragma once

#include <pyknos/matrix/detail/encoding/expand.hpp>

namespace pyknos::detail {

struct TransposePlan {
  struct Part {
    std::int64_t first_chunk, end_chunk;
    std::int64_t first_column, end_column;
    std::int64_t first_sum;
  };
  std::vector<Part> parts;
  std::int64_t sums = 0;  ///< Of all parts.
  int threads = 0;        ///< How many threads the plan was made for.

  /// Uses fewer parts where their sums would outweigh the matrix.
  void make(const Encoding& matrix, Collector collect, const Workers& workers);
};

}  // namespace pyknos::detail
