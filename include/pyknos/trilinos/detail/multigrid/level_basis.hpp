/// The order and the scales of a rank's vectors on one level. Unless the levels are lossless, left A right has ones on
/// its diagonal, so that floats and halves can hold a problem of any scale. basis.hpp defines the two factors.
#pragma once

#include <pyknos/solvers/detail/multigrid/basis.hpp>
#include <pyknos/trilinos/detail/halo.hpp>
#include <pyknos/trilinos/detail/multigrid/level_plan.hpp>

namespace pyknos::detail {

/// The place of each index of a transfer's target among the source's elements, which are in some order, and the ghosts
/// that follow them. A null transfer has the source as its target.
template <class Transfer>
std::vector<std::uint32_t> places_of(const Transfer* transfer, const Permutation& order, std::int64_t own) {
  std::vector<std::uint32_t> places(transfer == nullptr ? own : local_size(*transfer->getTargetMap()));
  const std::size_t same = transfer == nullptr ? places.size() : transfer->getNumSameIDs();
  for (std::size_t i = 0; i < same; ++i) places[i] = order.inner(i);
  if (transfer == nullptr) return places;
  const auto from = transfer->getPermuteFromLIDs(), to = transfer->getPermuteToLIDs(),
             ghosts = transfer->getRemoteLIDs();
  for (std::int64_t i = 0; i < to.size(); ++i) places[to[i]] = order.inner(from[i]);
  for (std::int64_t i = 0; i < ghosts.size(); ++i) places[ghosts[i]] = static_cast<std::uint32_t>(own + i);
  return places;
}

/// The two kinds of vector, which are scaled differently.
enum class Role { solution, right_side };

/// One kind of vector on one level.
struct LevelSpace {
  const LevelPlan& plan;
  Role role;
  bool is_scaled;

  /// What turns the cycle's element into the user's, for one of the user's rows.
  double scale(std::int64_t row) const {
    if (!is_scaled) return 1;
    const double diagonal = plan.diagonal.entries[row], root = std::sqrt(std::abs(diagonal));
    return role == Role::solution ? 1 / root : std::copysign(root, diagonal);
  }

  /// The scales times a factor, or the reciprocal scales times that factor, in the inner order.
  std::vector<double> scales(bool reciprocal, double factor = 1) const {
    std::vector<double> all(plan.rows());
    for (std::int64_t i = 0; i < plan.rows(); ++i)
      all[i] = reciprocal ? factor / scale(plan.order.user(i)) : factor * scale(plan.order.user(i));
    return all;
  }

  /// The scales of these elements and then of their ghosts. Collective.
  template <class Transfer>
  std::vector<double> scales_with_ghosts(bool reciprocal, const Transfer* transfer) const {
    Halo<double, Kokkos::DefaultHostExecutionSpace::device_type> halo(transfer, plan.order);
    std::vector<double> all = scales(reciprocal);
    all.resize(plan.rows() + halo.size());
    halo.begin({all.data(), plan.rows(), 1, 1, 0});
    halo.end({all.data() + plan.rows(), halo.size(), 1, 1, 0});
    return all;
  }
};

/// The basis that takes one kind of a level's vectors in, and gives another out. It goes through the user's vectors in
/// their own order, since they have twice the bytes of the cycle's and are less likely to be in cache.
template <class Scalar, class Device>
Basis<Scalar, Device> basis_between(const LevelSpace& in, const LevelSpace& out) {
  using Number = typename Basis<Scalar, Device>::Number;
  const LevelPlan& plan = in.plan;
  const std::vector<double>& diagonal = plan.diagonal.entries;
  Basis<Scalar, Device> basis{plan.rows()};
  basis.cycle_rows = to_device<std::uint32_t, Device>("pyknos::order", plan.order.size(),
                                                      [&](std::int64_t row) { return plan.order.inner(row); });
  if (!in.is_scaled) return basis;
  basis.left =
      to_device<Number, Device>("pyknos::basis", plan.rows(), [&](std::int64_t row) { return 1 / in.scale(row); });
  if (in.role == out.role || std::any_of(diagonal.begin(), diagonal.end(), [](double entry) { return entry < 0; }))
    basis.right =
        to_device<Number, Device>("pyknos::basis", plan.rows(), [&](std::int64_t row) { return out.scale(row); });
  return basis;
}

}  // namespace pyknos::detail
