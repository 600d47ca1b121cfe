/// The estimate of a level's largest eigenvalue.
#pragma once

#include "products.hpp"

#include <pyknos/core/detail/numbers/noise.hpp>
#include <pyknos/solvers/detail/multigrid/fused_step.hpp>

namespace pyknos::detail::amg {

template <class Element>
void run_step(const Encoding& n, const FusedStep<Element>& step) {
  for_ranges("pyknos::amg::multiply", n.chunks,
             [&](int /*part*/, std::int64_t begin, std::int64_t end) { run_narrow_step(n, step, begin, end); });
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

/// The spectral radius of I + N from below, by a few steps of Arnoldi's method, or of Lanczos's for a Hermitian matrix.
/// N is a HostMatrix of halves, whose products are cheap and exact enough.
template <class T>
double estimate_spectral_radius(const Encoding& n, bool is_hermitian) {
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

}  // namespace pyknos::detail::amg
