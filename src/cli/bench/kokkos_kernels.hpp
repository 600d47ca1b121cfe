/// The baseline. Include it only in pyknos_baseline_sources, so that it is as fast as a user could make it.
#pragma once

#include "contender.hpp"

#include <pyknos/core/detail/kokkos_compatibility.hpp>

#include <KokkosSparse_spmv.hpp>

#include <memory>

namespace pyknos::bench {

enum class Schedule { fixed, dynamic, blocks };

template <class Scalar, class Space>
Prepared<Scalar, Space> with_schedule(Crs<Scalar, Space> a, const char* mode, Schedule schedule) {
  using Values = Vector<Scalar, Space>;
  if (schedule == Schedule::blocks) a.graph.create_block_partitioning(Space().concurrency());
#if defined(KOKKOSKERNELS_VERSION) && KOKKOSKERNELS_VERSION >= 40300
  const auto handle = std::make_shared<KokkosSparse::SPMVHandle<Space, Crs<Scalar, Space>, Values, Values>>();
  handle->force_static_schedule = schedule == Schedule::fixed;
  handle->force_dynamic_schedule = schedule == Schedule::dynamic;
  return {"crs", bytes_of(a), [a, mode, handle](const Values& x, const Values& y) {
            KokkosSparse::spmv(handle.get(), mode, Scalar(1), a, x, Scalar(0), y);
          }};
#else
  KokkosKernels::Experimental::Controls controls;
  if (schedule != Schedule::blocks)
    controls.setParameter("schedule", schedule == Schedule::fixed ? "static" : "dynamic");
  return {"crs", bytes_of(a), [a, mode, controls](const Values& x, const Values& y) {
            KokkosSparse::spmv(controls, mode, Scalar(1), a, x, Scalar(0), y);
          }};
#endif
}

template <class Scalar, class Space>
std::vector<Contender<Scalar, Space>> kokkos_kernels(const char* mode) {
  const auto with = [mode](const char* name, Schedule schedule) {
    return Contender<Scalar, Space>{
        name, [mode, schedule](const Crs<Scalar, Space>& a) { return with_schedule(a, mode, schedule); }};
  };
  std::vector<Contender<Scalar, Space>> schedules{with("static", Schedule::fixed), with("dynamic", Schedule::dynamic)};
  if (detail::runs_on_host<Space>) schedules.push_back(with("blocks", Schedule::blocks));
  return schedules;
}

extern template std::vector<Contender<double>> kokkos_kernels(const char*);

}  // namespace pyknos::bench
