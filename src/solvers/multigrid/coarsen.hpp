/// Smoothed aggregation: adds coarser levels until one is small enough.
#pragma once

#include "balance.hpp"
#include "hierarchy_builder.hpp"
#include "near_null.hpp"
#include "prolongator.hpp"
#include "symmetry.hpp"

namespace pyknos::detail::amg {

/// Returns nothing if the next level would hardly be smaller, and so would cost more than it gains.
template <class T>
std::optional<Aggregates> find_aggregates(const BlockMatrix<T>& a, double strength, bool may_be_stretched,
                                          int coarse_block_size) {
  Aggregates aggregates = aggregate(a, strength, may_be_stretched);
  if (2 * aggregates.count * coarse_block_size > a.rows * a.height) aggregates = aggregate(a, 0);
  if (aggregates.count == 0 || 5 * aggregates.count * coarse_block_size > 4 * a.rows * a.height) return std::nullopt;
  return aggregates;
}

/// Above this skew ratio R is not smoothed. The transpose of a smoothed P leans downstream, where R must lean upstream,
/// and would spoil the upwinding that keeps the coarse matrices stable.
inline constexpr double convective_skew = 0.1;

/// Jacobi's weight for smoothing P, times the spectral radius. The usual 4/3 is for an estimate from above. Convection
/// needs a smaller weight, which keeps the entries of P positive.
inline constexpr double prolongator_weight = 1.5, convective_weight = 1;

/// Smaller entries of P are lumped. Coarse matrices have longer rows, so their P is filtered more.
inline constexpr double finest_drop_tolerance = 0.08, coarse_drop_tolerance = 0.12;

/// The order and the scaling are those of the builder's last level.
template <class T>
void coarsen(HierarchyBuilder<T>& builder, const NodeOrder& order, const DiagonalScaling<T>& first_scaling,
             const NearNullInput& given, double strength) {
  const int count = near_null_count(given, order.block_size);
  const std::int64_t nodes = builder.last().a->rows;
  NearNullVectors<T> near_null{HostArray<T>(nodes * order.block_size * count), count};
  write_near_null(given, order, nodes, parts_of<T>, reinterpret_cast<double*>(near_null.values.data()));

  std::optional<DiagonalScaling<T>> coarse;
  bool may_be_stretched = strength > 0;
  while (!builder.is_small_enough()) {
    Level<T>& level = builder.last();
    const BlockMatrix<T>& a = *level.a;
    const std::optional<Aggregates> aggregates = find_aggregates(a, strength, may_be_stretched, count);
    if (!aggregates) return;
    // A smoothed P leaves positive entries too. They say nothing about the elements unless the finer levels had some.
    may_be_stretched = aggregates->has_stretched_nodes;
    const DiagonalScaling<T>& scaling = coarse ? *coarse : first_scaling;
    transform(near_null.values, count, scaling.inverse_right, scaling.side);
    if (!coarse && count == 1 && (given.count == 0 || given.are_coordinates)) improve_constant(level, near_null.values);
    const bool is_convective = !level.is_hermitian && sample_parts(a).skew_ratio > convective_skew;
    const double damping = (is_convective ? convective_weight : prolongator_weight) / level.spectral_radius();
    Prolongation<T> prolongation(a, *aggregates, near_null);
    const auto tentative = [&] { return prolongation.smoothed(0, 0); };
    level.p = share(is_convective && seems_indefinite(level)
                        ? tentative()
                        : prolongation.smoothed(damping, coarse ? coarse_drop_tolerance : finest_drop_tolerance));
    level.r = share(is_convective ? adjoint(tentative()) : adjoint(*level.p));
    // On a graph without locality, such as a random one, a smoothed P would fill the next matrix.
    if (estimate_product_entries(*level.r, a, *level.p) > builder.room_for_entries()) {
      level.p = share(tentative());
      level.r = share(adjoint(*level.p));
    }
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
