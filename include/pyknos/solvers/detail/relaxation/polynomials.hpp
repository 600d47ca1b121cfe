/// Polynomial smoothers as steps of Richardson's method: x += step D^-1 (b - A x). Each step is the reciprocal of a
/// root of the polynomial by which the error is multiplied. So a smoother needs no vector but x, unlike a three-term
/// recurrence.
#pragma once

#include <vector>

namespace pyknos::detail {

/// Chebyshev's polynomial for the eigenvalues of D^-1 A from `low` to `high`.
std::vector<double> chebyshev_steps(int degree, double low, double high);

/// Chebyshev's polynomial of the fourth kind, for all eigenvalues up to `high`.
std::vector<double> fourth_kind_steps(int degree, double high);

}  // namespace pyknos::detail
