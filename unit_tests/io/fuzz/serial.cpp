/// The host loop without Kokkos: a fuzzer needs the same path for the same input.
#include <pyknos/core/detail/host/parallel.hpp>

namespace pyknos::detail {

int host_threads() { return 1; }

void host_parallel_for(const char* /*label*/, std::int64_t count, const std::function<void(std::int64_t)>& task) {
  for (std::int64_t i = 0; i < count; ++i) task(i);
}

}  // namespace pyknos::detail
