// The baseline. This file is compiled with -O3 -march=native, so that it is as fast as a user could make it.
#include "contender.hpp"

#include <pyknos/core/detail/kokkos_compatibility.hpp>

#include <KokkosSparse_spmv.hpp>

#include <memory>

namespace pyknos::bench {
namespace {

enum class Schedule { fixed, dynamic, blocks };

template <class Scalar>
Prepared<Scalar> prepare(Crs<Scalar> a, Schedule schedule) {
  if (schedule == Schedule::blocks) a.graph.create_block_partitioning(Kokkos::DefaultExecutionSpace().concurrency());
#if defined(KOKKOSKERNELS_VERSION) && KOKKOSKERNELS_VERSION >= 40300
  using Handle = KokkosSparse::SPMVHandle<Kokkos::DefaultExecutionSpace, Crs<Scalar>, Vector<Scalar>, Vector<Scalar>>;
  const auto handle = std::make_shared<Handle>();
  handle->force_static_schedule = schedule == Schedule::fixed;
  handle->force_dynamic_schedule = schedule == Schedule::dynamic;
  return {"crs", bytes_of(a), [a, handle](const Vector<Scalar>& x, const Vector<Scalar>& y) {
            KokkosSparse::spmv(handle.get(), "N", Scalar(1), a, x, Scalar(0), y);
          }};
#else
  KokkosKernels::Experimental::Controls controls;
  if (schedule != Schedule::blocks)
    controls.setParameter("schedule", schedule == Schedule::fixed ? "static" : "dynamic");
  return {"crs", bytes_of(a), [a, controls](const Vector<Scalar>& x, const Vector<Scalar>& y) {
            KokkosSparse::spmv(controls, "N", Scalar(1), a, x, Scalar(0), y);
          }};
#endif
}

}  // namespace

template <class Scalar>
std::vector<Contender<Scalar>> kokkos_kernels() {
  const auto with = [](const char* name, Schedule schedule) {
    return Contender<Scalar>{name, [schedule](const Crs<Scalar>& a) { return prepare(a, schedule); }};
  };
  std::vector<Contender<Scalar>> schedules{with("static", Schedule::fixed), with("dynamic", Schedule::dynamic)};
  if (detail::runs_on_host<Kokkos::DefaultExecutionSpace>) schedules.push_back(with("blocks", Schedule::blocks));
  return schedules;
}

template std::vector<Contender<double>> kokkos_kernels();
template std::vector<Contender<Kokkos::complex<double>>> kokkos_kernels();

}  // namespace pyknos::bench
