#pragma once

#include <cstdint>
#include <functional>

namespace pyknos::detail {

/// The number of threads of Kokkos's default host execution space.
int host_threads();

/// Runs task(0) ... task(count - 1) on the default host execution space and waits for them. Each thread takes one
/// contiguous range. If tasks throw, the exception of the lowest one is rethrown here, whatever the thread count.
void host_parallel_for(const char* label, std::int64_t count, const std::function<void(std::int64_t)>& task);

}  // namespace pyknos::detail
