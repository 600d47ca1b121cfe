/// All that differs among the versions of Kokkos from 3.4 on, and among its back ends.
#pragma once

#include <Kokkos_Core.hpp>

#include <string>
#include <type_traits>

namespace pyknos::detail {

template <class ExecutionSpace>
inline constexpr bool runs_on_host = Kokkos::SpaceAccessibility<ExecutionSpace, Kokkos::HostSpace>::accessible;

template <class ExecutionSpace, class MemorySpace>
inline constexpr bool can_access = Kokkos::SpaceAccessibility<ExecutionSpace, MemorySpace>::accessible;

/// Whether a launch may return before its work is done.
template <class ExecutionSpace>
inline constexpr bool runs_asynchronously = true;
#ifdef KOKKOS_ENABLE_SERIAL
template <>
inline constexpr bool runs_asynchronously<Kokkos::Serial> = false;
#endif
#ifdef KOKKOS_ENABLE_OPENMP
template <>
inline constexpr bool runs_asynchronously<Kokkos::OpenMP> = false;
#endif

/// Bounds on a launch. For HIP the second number means something else, so it is left to the compiler there.
template <unsigned Threads, unsigned TeamsAtOnce>
#ifdef KOKKOS_ENABLE_HIP
using TeamBounds = Kokkos::LaunchBounds<Threads, 1>;
#else
using TeamBounds = Kokkos::LaunchBounds<Threads, TeamsAtOnce>;
#endif

/// Identifies the queue in which an instance's launches wait for each other.
template <class ExecutionSpace>
const void* queue_of(const ExecutionSpace& /*space*/) {
  return nullptr;
}
#if defined(KOKKOS_ENABLE_CUDA)
inline const void* queue_of(const Kokkos::Cuda& space) { return space.cuda_stream(); }
#elif defined(KOKKOS_ENABLE_HIP)
inline const void* queue_of(const Kokkos::DefaultExecutionSpace& space) { return space.hip_stream(); }
#endif

template <class View>
inline constexpr int rank_of = static_cast<int>(View::traits::rank);

/// A kernel's name as the string that Kokkos wants. It lasts until the thread's next call, and keeps its buffer, so a
/// launch allocates nothing.
inline const std::string& kernel_name(const char* label) {
  static thread_local std::string name(64, ' ');
  return name = label;
}

/// The range 0 ... count - 1 on the execution space of a matrix, a View or a device.
template <class Where>
auto over(std::size_t count) {
  return Kokkos::RangePolicy<typename Where::execution_space, Kokkos::IndexType<std::int64_t>>(0, count);
}

/// The arguments of a View whose memory is left for its users to touch first.
inline auto uninitialised(const char* label) {
  return Kokkos::view_alloc(Kokkos::WithoutInitializing, std::string(label));
}

}  // namespace pyknos::detail
