/// The choice of a level's smoother.
#pragma once

#include "level.hpp"
#include "symmetry.hpp"

#include <pyknos/solvers/detail/multigrid/setup.hpp>
#include <pyknos/solvers/detail/relaxation/polynomials.hpp>

namespace pyknos::detail::amg {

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
    for (const double step : steps) {
      run_step(n,
               richardson_step<Element, float>(next.data(), {error.data()}, nullptr, static_cast<float>(step),
                                               weights.size() == 0 ? nullptr : narrow.data(), /*omits_identity=*/true));
      std::swap(error, next);
    }
    if (round > 0 && add_up<double>(n.rows, [&](std::int64_t i) { return squared(T(error[i])) < 1 ? 0 : 1; }) > 0)
      return true;
  }
  return false;
}

template <class T>
HostArray<double> l1_weights(const BlockMatrix<T>& a) {
  HostArray<double> weights = row_sums(a);
  for_each_index("pyknos::amg::l1", weights.size(),
                 [&](std::int64_t i) { weights[i] = 1 / std::max(weights[i], 1.0); });
  return weights;
}

/// Whether Jacobi's method makes an error grow on a level for a reason that may be other than convection. The level's
/// spectral radius must be known.
template <class T>
bool seems_indefinite(const Level<T>& level) {
  return !sample_parts(*level.a).is_near_dominant &&
         amplifies<T>(level.in_halves, std::vector<double>(6, 1), l1_weights(*level.a));
}

/// Sets the steps and the weights of a level.
///
/// Convection spreads the eigenvalues over a disc around 1, even if it is confined to a few rows. With upwinding that
/// disc acts as if it reached 2, whatever the estimate. Chebyshev's polynomial stays below 1 on it only if its interval
/// reaches that far and is short, and so needs more steps. Without upwinding the eigenvalues spread further, so the
/// polynomial is tried. If it makes an error grow, l1-Jacobi takes its place, or else l1-Jacobi with squared weights,
/// whose steps are short enough for eigenvalues far from the real axis.
template <class T>
void choose_smoother(Level<T>& level, const HierarchyOptions& options, HostLevel& result) {
  const int steps = options.steps != 0 ? options.steps : (level.is_hermitian ? 2 : 6);
  const bool wants_chebyshev = options.smoothing == Smoothing::chebyshev;
  if (wants_chebyshev) {
    const double high = std::max(1.1 * level.spectral_radius(), level.is_hermitian ? 0.0 : 2.0);
    result.steps = chebyshev_steps(steps, high / (level.is_hermitian ? 2 * steps * steps : 3), high);
    if (level.is_hermitian || !amplifies<T>(level.in_halves, result.steps)) return;
  }
  const std::vector<double> ones(steps, 1);
  HostArray<double> weights = l1_weights(*level.a);
  if (wants_chebyshev && amplifies<T>(level.in_halves, ones, weights)) {
    // On an indefinite matrix no shorter step would help.
    if (sample_parts(*level.a).skew_ratio < 0.5 || seems_indefinite(level)) return;
    for_each_index("pyknos::amg::l1", weights.size(), [&](std::int64_t i) { weights[i] *= weights[i]; });
  }
  result.steps = ones;
  result.weights = std::move(weights);
}

}  // namespace pyknos::detail::amg
