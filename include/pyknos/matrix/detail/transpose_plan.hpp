/// A transposed product on a CPU, without atomics: each thread scatters a range of chunks into sums of its own, which
/// cover only the columns that the range touches, and the sums are then added up.
#pragma once

#include <pyknos/matrix/detail/expand.hpp>

#include <mutex>

namespace pyknos::detail {

struct TransposePlan {
  struct Part {
    std::int64_t first_chunk, end_chunk;
    std::int64_t first_column, end_column;
    std::int64_t first_sum;
  };
  std::vector<Part> parts;
  int threads = 0;  ///< That it was made for.

  /// Plans anew if the number of threads has changed. Uses fewer parts where their sums would outweigh the matrix.
  void prepare(const Encoding& matrix, Collector collect, int for_threads);

  /// Uninitialised, and kept for the next call.
  void* sums(std::size_t bytes_each);

 private:
  std::unique_ptr<std::uint8_t[]> sums_;
  std::size_t capacity_ = 0;
};

/// What a matrix keeps from its first transposed product on.
struct SharedTransposePlan {
  std::mutex mutex;
  TransposePlan plan;
};

}  // namespace pyknos::detail
