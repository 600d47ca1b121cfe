#pragma once

#include <cstdint>
#include <functional>

namespace pyknos::detail {

/// The number of threads of Kokkos's default host execution space.
int host_threads();

/// Runs task(0) ... task(count - 1) on the default host execution space and waits for them. Each thread takes one
/// contiguous range. If tasks throw, the exception of the lowest one is rethrown here, whatever the thread count.
void host_parallel_for(const char* label, std::int64_t count, const std::function<void(std::int64_t)>& task);

/// The threads of any host execution space, for code that is compiled without Kokkos.
struct Workers {
  int count;
  std::function<void(const char* label, int count, const std::function<void(int)>& task)> launch;

  /// Runs f(0) ... f(count - 1), which must not throw, and waits for them. Nothing is taken from the heap.
  template <class F>
  void run(const char* label, const F& f) const {
    launch(label, count, std::cref(f));
  }

  /// Calls f(begin, end) on each worker, with equal ranges of 0 ... items - 1.
  template <class F>
  void split(const char* label, std::int64_t items, const F& f) const {
    run(label, [&](int worker) { f(items * worker / count, items * (worker + 1) / count); });
  }
};

}  // namespace pyknos::detail
