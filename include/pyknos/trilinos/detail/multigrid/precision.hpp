/// The choice of a cycle's precision.
#pragma once

#include <pyknos/trilinos/detail/multigrid/distributed_levels.hpp>

namespace pyknos::detail {

/// An estimate of the least eigenvalue of the finest matrix, once its diagonal is scaled to 1. A cycle is nearly the
/// inverse, so the smoothest vector outgrows all others in its result. Collective.
template <class Crs>
double least_eigenvalue(const CycleOf<Crs>& cycle, const PlainOperator<Crs>& a, const Diagonal& diagonal) {
  using Value = typename Crs::impl_scalar_type;
  MultiVectorOf<Crs> b(a.to, 1, /*zeroOut=*/false), x(a.from, 1, /*zeroOut=*/false);
  const auto rows = static_cast<std::int64_t>(b.getLocalLength());
  {
    const auto view = b.getLocalViewHost(Tpetra::Access::ReadWrite);
    for (std::int64_t i = 0; i < rows; ++i) view(i, 0) = Value(std::sqrt(std::abs(diagonal.entries[i])));
  }
  cycle.apply(for_reading(b).data(), for_writing(x).data(), {1.0, 0.0}, nullptr);
  const auto view = x.getLocalViewHost(Tpetra::Access::ReadOnly);
  double sizes = 0, squares = 0;
  for (std::int64_t i = 0; i < rows; ++i) {
    using std::abs;
    const double size = std::sqrt(std::abs(diagonal.entries[i])) * abs(view(i, 0));
    sizes += size;
    squares += size * size;
  }
  const auto& comm = *a.to->getComm();
  sizes = reduce(comm, Teuchos::REDUCE_SUM, sizes);
  return sizes / reduce(comm, Teuchos::REDUCE_SUM, squares);
}

/// Replaces `automatic` by the narrowest precision that is safe, unless lossless levels are smaller. Collective.
template <class Crs>
CycleOf<Crs> choose_cycle(const Teuchos::Comm<int>& comm, const std::vector<PlainLevel<Crs>>& plain,
                          const std::vector<LevelPlan>& plans, Precision& precision) {
  const auto suits_floats = [](const LevelPlan& plan) { return plan.diagonal.suits_floats; };
  if (precision == Precision::automatic && !std::all_of(plans.begin(), plans.end(), suits_floats))
    precision = Precision::full;
  if (precision == Precision::automatic) {
    const LevelPlan& finest = plans[0];  // A matrix that is swept gains nothing from being a stencil.
    if (on_all_ranks(comm,
                     finest.a && finest.level_sets.empty() && is_smaller_lossless(finest.a->input, finest.diagonal)))
      precision = Precision::full;
  }
  if (precision == Precision::automatic) {
    auto cycle = make_cycle(comm, plain, plans, Precision::half);
    precision = narrowest_precision(least_eigenvalue(cycle, plain[0].a, plans[0].diagonal));
    if (precision == Precision::half) return cycle;
  }
  return make_cycle(comm, plain, plans, precision);
}

}  // namespace pyknos::detail
