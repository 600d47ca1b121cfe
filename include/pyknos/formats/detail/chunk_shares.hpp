/// How a matrix's chunks are divided among threads.
#pragma once

#include <pyknos/core/detail/host/parallel.hpp>
#include <pyknos/core/detail/host/partition.hpp>
#include <pyknos/formats/detail/layout.hpp>

namespace pyknos::detail {

inline std::int64_t first_chunk_of_share(const Encoding& matrix, std::int64_t share, std::int64_t shares) {
  return share_start(share, shares, matrix.chunks, [&](std::int64_t chunk) { return matrix.work_before(chunk); });
}

/// Calls f(first chunk, end) for the share of each of the host's threads, in parallel.
template <class F>
void for_chunk_shares(const char* label, const Encoding& matrix, const F& f) {
  const int threads = host_threads();
  host_parallel_for(label, threads, [&](std::int64_t thread) {
    f(first_chunk_of_share(matrix, thread, threads), first_chunk_of_share(matrix, thread + 1, threads));
  });
}

/// Calls f(worker, first chunk, end) until all chunks are done. Each worker takes its own share, and then steals from
/// its neighbours'. If `start` is given, each worker first calls it with its number.
template <class F>
void share_chunks(const char* label, const Workers& workers, const Encoding& matrix, const F& f,
                  const std::function<void(int worker)>& start = nullptr) {
  SharedRanges ranges(workers.count, matrix.chunks, [&](std::int64_t chunk) { return matrix.work_before(chunk); });
  workers.run(label, [&](int worker) {
    if (start) start(worker);
    ranges.work(worker, [&](std::int64_t begin, std::int64_t end) { f(worker, begin, end); });
  });
}

/// The work of the busiest of some threads, over the mean.
inline double busiest_share(const Encoding& matrix, int threads) {
  if (matrix.chunks == 0) return 1;
  const auto work_before = [&](int thread) {
    return matrix.work_before(first_chunk_of_share(matrix, thread, threads));
  };
  std::int64_t most = 0;
  for (int thread = 0; thread < threads; ++thread) most = std::max(most, work_before(thread + 1) - work_before(thread));
  return static_cast<double>(most) * threads / static_cast<double>(work_before(threads));
}

}  // namespace pyknos::detail
