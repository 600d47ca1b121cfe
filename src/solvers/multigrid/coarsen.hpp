/// Smoothed aggregation: adds coarser levels until one is small enough.
#pragma once

#include "hierarchy_builder.hpp"
#include "near_null.hpp"
#include "prolongator.hpp"
#include "symmetry.hpp"

namespace pyknos::detail::amg {

/// The aggregates of each level, or null for one that cannot be coarsened. A first set-up records them, and later ones
/// replay them.
using AggregateList = std::vector<std::shared_ptr<const Aggregates>>;

/// Returns null if the next level would hardly be smaller, and so would cost more than it gains.
template <class T>
std::shared_ptr<const Aggregates> find_aggregates(const BlockMatrix<T>& a, double strength, int coarse_block_size) {
  Aggregates aggregates = aggregate(a, strength);
  if (2 * aggregates.count * coarse_block_size > a.rows * a.height) aggregates = aggregate(a, 0);
  if (aggregates.count == 0 || 5 * aggregates.count * coarse_block_size > 4 * a.rows * a.height) return nullptr;
  return std::make_shared<const Aggregates>(std::move(aggregates));
}

/// Above this skew ratio P is not smoothed, which would spoil the upwinding that keeps the coarse matrices stable.
inline constexpr double convective_skew = 0.1;

/// Jacobi's weight for smoothing P, times the spectral radius. The usual 4/3 is for an estimate from above.
inline constexpr double prolongator_weight = 1.5;

/// Smaller entries of P are lumped. Coarse matrices have longer rows, so their P is filtered more.
inline constexpr double finest_drop_tolerance = 0.08, coarse_drop_tolerance = 0.12;

/// The order and the scaling are those of the builder's last level. Where the list runs out, aggregates are found and
/// added to it.
template <class T>
void coarsen(HierarchyBuilder<T>& builder, const NodeOrder& order, const DiagonalScaling<T>& first_scaling,
             const NearNullInput& given, double strength, AggregateList& list) {
  const int count = near_null_count(given, order.block_size);
  const std::int64_t nodes = builder.last().a->rows;
  NearNullVectors<T> near_null{HostArray<T>(nodes * order.block_size * count), count};
  write_near_null(given, order, nodes, parts_of<T>, reinterpret_cast<double*>(near_null.values.data()));

  std::optional<DiagonalScaling<T>> coarse;
  for (std::size_t depth = 0; !builder.is_small_enough(); ++depth) {
    Level<T>& level = builder.last();
    const BlockMatrix<T>& a = *level.a;
    if (depth == list.size()) list.push_back(find_aggregates(a, strength, count));
    const Aggregates* const aggregates = list[depth].get();
    if (aggregates == nullptr) return;
    const DiagonalScaling<T>& scaling = coarse ? *coarse : first_scaling;
    transform(near_null.values, count, scaling.inverse_right, scaling.side);
    const bool is_convective = !level.is_hermitian && skew_ratio(a) > convective_skew;
    const double damping = is_convective ? 0 : prolongator_weight / level.spectral_radius();
    Prolongation<T> prolongation(a, *aggregates, near_null);
    level.p = share(prolongation.smoothed(damping, coarse ? coarse_drop_tolerance : finest_drop_tolerance));
    level.r = share(adjoint(*level.p));
    // Use R = P^H K, so that RAP is the Galerkin product of the symmetrically scaled matrix.
    if (!level.is_hermitian) transform<T>(*level.r, nullptr, scaling.skew.data());
    const Shared<T> next = share(galerkin_product(*level.r, a, *level.p));
    level.is_galerkin = true;

    near_null = std::move(prolongation.coarse);
    coarse.emplace(*next, level.is_hermitian, builder.negligible(/*below=*/1));
    transform(*next, coarse->left.data(), coarse->right.data());
    transform<T>(*level.p, nullptr, coarse->right.data());
    transform<T>(*level.r, coarse->left.data(), nullptr);
    builder.add(next);
  }
}

}  // namespace pyknos::detail::amg
