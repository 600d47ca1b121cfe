/// The direct solver of the coarsest level, and what it tells about the least eigenvalues of all levels.
#pragma once

#include "level.hpp"

namespace pyknos::detail::amg {

/// A generalised inverse, which skips pivots up to `negligible`.
template <class T>
Shared<T> dense_inverse(const BlockMatrix<T>& a, double negligible) {
  const int side = static_cast<int>(a.rows * a.height);
  std::vector<T> dense(std::size_t{1} * side * side, T(0));
  for (int number = 0; number < side; ++number) {
    const BlockRow<T> row = a[number / a.height];
    for (std::size_t i = 0; i < row.length; ++i)
      std::copy_n(row.values + i * a.area() + number % a.height * a.width, a.width,
                  &dense[number * side + row.columns()[i] * a.width]);
  }
  invert(dense.data(), side, negligible);
  BlockMatrix<T> inverse(side, side, 1, 1);
  inverse.fill("pyknos::amg::invert", dense.size(), [&](auto& writer, std::int64_t begin, std::int64_t end) {
    for (std::int64_t number = begin; number < end; ++number) {
      const BlockRow<T> row = writer.add(number, side);
      std::copy_n(&dense[number * side], side, row.values);
      std::iota(row.columns(), row.columns() + side, 0U);
    }
  });
  return share(std::move(inverse));
}

/// An estimate from above of each level's least eigenvalue. Inverse iteration finds the smoothest vector of the
/// coarsest level, if that has an inverse. The vector's energy stays the same as it is prolonged, while its norm grows.
template <class T>
std::vector<double> least_eigenvalues(const std::vector<Level<T>>& levels, const Shared<T>& inverse) {
  const auto norm = [](const HostArray<T>& v) {
    return std::sqrt(add_up<double>(v.size(), [&](std::int64_t i) { return squared(v[i]); }));
  };
  const BlockMatrix<T>& coarsest = *levels.back().a;
  HostArray<T> v(coarsest.rows * coarsest.height);
  for_each_index("pyknos::amg::eigenvalue", v.size(), [&](std::int64_t i) { v[i] = T(noise(i + 1)); });
  for (int step = 0; step < 4 && inverse; ++step) v = product(*inverse, v);
  const double energy = norm(product(coarsest, v)) * norm(v);
  std::vector<double> least(levels.size(), 1);
  for (std::size_t depth = levels.size(); depth-- > 0 && energy > 0;) {
    if (levels[depth].p) v = product(*levels[depth].p, v);
    least[depth] = energy / squared(norm(v));
  }
  return least;
}

}  // namespace pyknos::detail::amg
