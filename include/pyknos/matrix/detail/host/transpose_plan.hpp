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
  int threads = 0;        ///< That it was made for.

  /// Runs task(0) ... task(threads - 1), which do not throw, on the threads that the plan is for.
  using Launch = std::function<void(const std::function<void(int)>& task)>;

  /// Uses fewer parts where their sums would outweigh the matrix.
  void make(const Encoding& matrix, Collector collect, int for_threads, const Launch& launch);
};

}  // namespace pyknos::detail
