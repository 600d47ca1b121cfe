#include <pyknos/core/detail/host/parallel.hpp>

#include <Kokkos_Core.hpp>

#include <exception>
#include <mutex>

namespace pyknos::detail {

int host_threads() { return Kokkos::DefaultHostExecutionSpace().concurrency(); }

void host_parallel_for(const char* label, std::int64_t count, const std::function<void(std::int64_t)>& task) {
  std::mutex mutex;
  std::exception_ptr failure;
  std::int64_t failed_task = count;
  const auto guarded = [&](std::int64_t i) {
    try {
      task(i);
    } catch (...) {
      const std::lock_guard lock(mutex);
      if (i < failed_task) {
        failed_task = i;
        failure = std::current_exception();
      }
    }
  };
  using Space = Kokkos::DefaultHostExecutionSpace;
  Kokkos::parallel_for(label, Kokkos::RangePolicy<Space, Kokkos::IndexType<std::int64_t>>(0, count), guarded);
  Space().fence();
  if (failure) std::rethrow_exception(failure);
}

}  // namespace pyknos::detail
