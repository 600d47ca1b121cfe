/// Smoothed aggregation: adds coarser levels to a ladder until one is small enough.
#pragma once

#include "ladder.hpp"
#include "near_null.hpp"
#include "prolongator.hpp"

#include <deque>

namespace pyknos::detail::amg {

/// Gives the aggregates of one level after another, and null for the level that is to be the coarsest.
template <class T>
using NextAggregates = std::function<const Aggregates*(const BlockMatrix<T>& a, int coarse_block_size)>;

/// Finds them, and keeps them in a list.
template <class T>
NextAggregates<T> find_aggregates(double strength, std::deque<Aggregates>& found) {
  return [strength, &found](const BlockMatrix<T>& a, int coarse_block_size) -> const Aggregates* {
    Aggregates aggregates = aggregate(a, strength);
    const auto is_too_large = [&] { return 2 * aggregates.count * coarse_block_size > a.rows * a.height; };
    if (is_too_large()) aggregates = aggregate(a, 0);
    // A level that is hardly smaller would cost more than it gains.
    if (aggregates.count == 0 || 5 * aggregates.count * coarse_block_size > 4 * a.rows * a.height) return nullptr;
    return &found.emplace_back(std::move(aggregates));
  };
}

/// Takes them from that list again.
template <class T>
NextAggregates<T> repeat_aggregates(const std::deque<Aggregates>& found) {
  return [&found, next = found.begin()](const BlockMatrix<T>& /*a*/, int /*coarse_block_size*/) mutable {
    return next == found.end() ? nullptr : &*next++;
  };
}

/// The order and the basis are those of the ladder's last level.
template <class T>
void coarsen(Ladder<T>& ladder, const Order& order, const Basis<T>& first_basis, const NearNullInput& given,
             const NextAggregates<T>& next_aggregates) {
  const int count = near_null_count(given, order.block_size);
  NearNullVectors<T> near_null{HostArray<T>(ladder.matrix().rows * order.block_size * count), count};
  write_near_null(given, order, ladder.matrix().rows, parts_of<T>, reinterpret_cast<double*>(near_null.values.data()));
  std::optional<Basis<T>> coarse;
  while (!ladder.is_small_enough()) {
    const BlockMatrix<T>& a = ladder.matrix();
    const Aggregates* aggregates = next_aggregates(a, count);
    if (aggregates == nullptr) return;
    const Basis<T>& basis = coarse ? *coarse : first_basis;
    transform(near_null.values, count, basis.inverse_right, basis.side);

    // Smoothing P would spoil the upwinding that keeps a convective problem's coarse matrices stable.
    const double damping = ladder.is_convective() ? 0 : 1.5 / ladder.largest_eigenvalue();
    Prolongation<T> prolongation(a, *aggregates, near_null);
    const Shared<T> p = share(prolongation.smoothed(damping, coarse ? 0.12 : 0.08));
    const Shared<T> r = share(adjoint(*p));
    // With K, the product is that of the matrix as it was before `left` took the skew part of its diagonal out.
    if (!ladder.is_hermitian()) transform<T>(*r, nullptr, basis.skew.data());
    const Shared<T> next = share(galerkin_product(*r, a, *p));
    near_null = std::move(prolongation.coarse);

    coarse.emplace(*next, ladder.is_hermitian(), ladder.negligible());
    transform(*next, coarse->left.data(), coarse->right.data());
    transform<T>(*p, nullptr, coarse->right.data());
    transform<T>(*r, coarse->left.data(), nullptr);
    ladder.connect(p, r, /*is_galerkin=*/true);
    ladder.add(next);
  }
}

}  // namespace pyknos::detail::amg
