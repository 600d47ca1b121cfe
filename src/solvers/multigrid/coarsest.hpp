/// The direct solver of the coarsest level, and what it tells about the least eigenvalues of all levels.
#pragma once

#include "level.hpp"

namespace pyknos::detail::amg {

/// For each unknown of the last level, the squared norm of its unit vector once that is prolonged to the level at
/// `depth`, from below: the overlaps of the vectors are left out, which may be most of it. It is huge for a coarse
/// unknown that stands for a whole island of high conductivity. Calls f with the masses on each level that it passes.
template <class T, class F>
HostArray<double> masses_from(const std::vector<Level<T>>& levels, std::size_t depth, const F& f) {
  constexpr const char* label = "pyknos::amg::masses";
  HostArray<double> masses(levels[depth].a->rows * levels[depth].a->height);
  for_each_index(label, masses.size(), [&](std::int64_t i) { masses[i] = 1; });
  for (; levels[depth].r; ++depth) {
    const BlockMatrix<T>& r = *levels[depth].r;
    HostArray<double> next(r.rows * r.height);
    with_sides<T>(r.width, r.width, r.height, [&](auto width, auto /*inner*/, auto height) {
      for_each_index(label, next.size(), [&](std::int64_t number) {
        const BlockRow<T> row = r[number / height];
        double sum = 0;
        for (std::size_t i = 0; i < row.length; ++i) {
          const T* const values = row.values + (i * height + number % height) * width;
          for (int j = 0; j < width; ++j)
            sum += squared(values[j]) * masses[std::int64_t{row.columns()[i]} * width + j];
        }
        next[number] = sum;
      });
    });
    f(masses = std::move(next));
  }
  return masses;
}

/// A generalised inverse, which skips the pivot of each row if it is no more than that row's `negligible`.
template <class T>
Shared<T> dense_inverse(const BlockMatrix<T>& a, const HostArray<double>& negligible) {
  const int side = static_cast<int>(a.rows * a.height);
  std::vector<T> dense(std::size_t{1} * side * side, T(0));
  for (int number = 0; number < side; ++number) {
    const BlockRow<T> row = a[number / a.height];
    for (std::size_t i = 0; i < row.length; ++i)
      std::copy_n(row.values + i * a.area() + number % a.height * a.width, a.width,
                  &dense[number * side + row.columns()[i] * a.width]);
  }
  const auto scale = [&] {
    for (int i = 0; i < side * side; ++i)
      dense[i] = 1 / std::sqrt(negligible[i / side] * negligible[i % side]) * dense[i];
  };
  scale();
  invert(dense.data(), side, 1);
  scale();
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
/// A vector that is confined to one coarse unknown is not smooth on that level, and is found by its mass instead.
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
  for (std::size_t depth = 0; depth < levels.size(); ++depth) {
    masses_from(levels, depth, [&](const HostArray<double>& masses) {
      least[depth] = std::min(least[depth], 0.25 / *std::max_element(masses.data(), masses.data() + masses.size()));
    });
  }
  return least;
}

}  // namespace pyknos::detail::amg
