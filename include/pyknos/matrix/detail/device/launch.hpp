/// Launches that never make the host wait. Kokkos would otherwise copy a large functor to constant memory, and wait for
/// the last kernel that used that.
#pragma once

#include <pyknos/core/detail/kokkos_compatibility.hpp>
#include <pyknos/core/detail/portability.hpp>
#include <pyknos/core/error.hpp>

#include <climits>

namespace pyknos::detail {

template <class Policy>
auto light_weight(const Policy& policy) {
  return Kokkos::Experimental::require(policy, Kokkos::Experimental::WorkItemProperty::HintLightWeight_t());
}

template <class ExecutionSpace, class Functor>
void launch_threads(const char* label, const ExecutionSpace& space, std::int64_t count, const Functor& functor) {
  // The bound lets each thread have as many registers as it needs.
  using Policy = Kokkos::RangePolicy<ExecutionSpace, Kokkos::IndexType<std::int64_t>, Kokkos::LaunchBounds<256, 1>>;
  if (count > 0) Kokkos::parallel_for(kernel_name(label), light_weight(Policy(space, 0, count)), functor);
}

/// The functor names its `threads` per team, their `vector_length`, and its `scratch_bytes`. It also names how many
/// `teams_at_once` a multiprocessor must be able to hold, which limits its registers. It must work with fewer threads
/// too, since that is all that a host has.
template <class ExecutionSpace, class Functor>
void launch_teams(const char* label, const ExecutionSpace& space, std::int64_t teams, const Functor& functor) {
  if (teams > INT_MAX) fail("pyknos::spmv: ", teams, " teams are more than a launch can have");
  if (teams == 0) return;
  using Bounds = TeamBounds<Functor::threads * Functor::vector_length, Functor::teams_at_once>;
  const int threads = runs_on_host<ExecutionSpace> ? std::min(4, space.concurrency()) : int{Functor::threads};
  Kokkos::TeamPolicy<ExecutionSpace, Bounds> policy(space, static_cast<int>(teams), threads,
                                                    int{Functor::vector_length});
  policy.set_scratch_size(0, Kokkos::PerTeam(static_cast<int>(Functor::scratch_bytes)));
  Kokkos::parallel_for(kernel_name(label), light_weight(policy), functor);
}

/// The scratch memory that a team needs for so many objects, whatever its alignment.
template <class T>
constexpr std::size_t scratch_for(int count) {
  return count * sizeof(T) + alignof(T);
}

template <class T, class Member>
PYKNOS_INLINE T* take_scratch(const Member& member, int count) {
  return static_cast<T*>(member.team_shmem().get_shmem_aligned(count * sizeof(T), alignof(T)));
}

}  // namespace pyknos::detail
