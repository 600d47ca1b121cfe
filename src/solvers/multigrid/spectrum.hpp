/// What the set-up needs to know about a level's eigenvalues.
#pragma once

#include "products.hpp"

#include <pyknos/core/detail/numbers/noise.hpp>
#include <pyknos/solvers/detail/multigrid/fused_step.hpp>

namespace pyknos::detail::amg {

template <class Element>
void run_step(const Encoding& n, const FusedStep<Element>& step) {
  for_ranges("pyknos::amg::multiply", n.chunks,
             [&](int /*part*/, std::int64_t begin, std::int64_t end) { combine_slices(n, step, begin, end); });
}

/// The largest magnitude of a small dense matrix's eigenvalues, from the norms of its powers.
template <class T>
double dense_radius(T* a, int side) {
  double logarithm = 0;
  for (int squarings = 0; squarings < 12; ++squarings) {
    const double norm = std::sqrt(sum_of_squares(a, side * side));
    if (!(norm > 0)) return norm;
    logarithm += std::ldexp(std::log(norm), -squarings);
    for (int i = 0; i < side * side; ++i) a[i] = 1 / norm * a[i];
    multiply(a, a, a, side, side, side);
  }
  return std::exp(logarithm);
}

/// The same for I + N, from below, by a few steps of Arnoldi's method. For a Hermitian matrix that is Lanczos's. N is
/// in the sliced format, whose products are cheap and exact enough.
template <class T>
double spectral_radius(const Encoding& n, bool is_hermitian) {
  using Element = Narrow<T>;
  constexpr const char* label = "pyknos::amg::eigenvalue";
  const int steps = static_cast<int>(std::min<std::int64_t>(10, n.rows));
  const int kept = is_hermitian ? 3 : steps + 1;
  const HostArray<Element> room(kept * n.rows);
  const auto vector = [&](int k) { return &room[k % kept * n.rows]; };
  const auto dot = [&](const Element* a, const Element* b) {
    return add_up<T>(n.rows, [a, b](std::int64_t i) { return T(conjugate(a[i]) * b[i]); });
  };
  for_each_index(label, n.rows,
                 [first = vector(0)](std::int64_t i) { first[i] = Element(static_cast<float>(noise(i + 1))); });

  // The vectors are not normalised, which saves a pass. Each product divides by the norm of its input.
  std::vector<T> hessenberg(steps * steps, T(0));
  std::vector<double> norms{std::sqrt(real_part(dot(vector(0), vector(0))))};
  for (int k = 0; k < steps && norms[k] > 1e-4; ++k) {
    Element* const next = vector(k + 1);
    const auto factor = static_cast<float>(1 / norms[k]);
    run_step<Element>(n, {next, vector(k), factor, {vector(k), factor}});
    for (int j = is_hermitian ? std::max(k - 1, 0) : 0; j <= k; ++j) {
      const T coefficient = is_hermitian && j < k ? T(norms[k]) : 1 / norms[j] * dot(vector(j), next);
      hessenberg[j * steps + k] = coefficient;
      for_each_index(label, n.rows,
                     [next, share = Element(1 / norms[j] * coefficient), old = vector(j)](std::int64_t i) {
                       next[i] -= share * old[i];
                     });
    }
    if (k + 1 == steps) break;
    hessenberg[(k + 1) * steps + k] = T(norms.emplace_back(std::sqrt(real_part(dot(next, next)))));
  }
  return std::max(dense_radius(hessenberg.data(), steps), 1.0);  // The eigenvalues' mean is 1.
}

/// Whether a smoother for I + N makes any element of a random error larger than the largest was. A growing error may be
/// carried out of the domain, so each of a few rounds counts but the first. The weights may be empty.
template <class T>
bool amplifies(const Encoding& n, const std::vector<double>& steps, const HostArray<double>& weights = {}) {
  using Element = Narrow<T>;
  constexpr const char* label = "pyknos::amg::try_smoother";
  HostArray<Element> error(n.rows), next(n.rows);
  const HostArray<float> narrow(weights.size());
  for_each_index(label, n.rows, [&](std::int64_t i) { error[i] = Element(static_cast<float>(noise(i + 1))); });
  for_each_index(label, weights.size(), [&](std::int64_t i) { narrow[i] = static_cast<float>(weights[i]); });
  for (int round = 0; round < 3; ++round) {
    for (const double factor : steps) {
      const auto step = static_cast<float>(factor);
      const Element* const e = error.data();
      run_step<Element>(n, weights.size() == 0
                               ? FusedStep<Element>{next.data(), e, -step, {e, 1 - step}}
                               : FusedStep<Element>{next.data(), e, -step, {e, -step}, {}, narrow.data(), e});
      std::swap(error, next);
    }
    if (round > 0 && add_up<double>(n.rows, [&](std::int64_t i) { return squared(T(error[i])) < 1 ? 0 : 1; }) > 0)
      return true;
  }
  return false;
}

/// The reciprocal of the sum of the magnitudes in each row of a matrix whose diagonal blocks are the identity.
template <class T>
HostArray<double> l1_weights(const BlockMatrix<T>& a) {
  HostArray<double> weights(a.rows * a.height);
  for_each_index("pyknos::amg::l1", weights.size(), [&](std::int64_t number) {
    const BlockRow<T> row = a[number / a.height];
    double sum = 1;
    for (std::size_t i = 1; i < row.length; ++i) {
      for (int j = 0; j < a.width; ++j) sum += magnitude(row.values[i * a.area() + number % a.height * a.width + j]);
    }
    weights[number] = 1 / sum;
  });
  return weights;
}

}  // namespace pyknos::detail::amg
