#include <pyknos/solvers/detail/relaxation/polynomials.hpp>

#include <algorithm>
#include <cmath>

namespace pyknos::detail {
namespace {

constexpr double pi = 3.14159265358979323846;

/// Puts the roots in Leja's order, in which no iterate grows much whatever the degree. The largest comes first, and
/// each further one has the greatest product of distances from those before it.
template <class Root>
std::vector<double> steps_of_roots(int degree, const Root& root_at) {
  std::vector<std::pair<double, double>> left;  // The logarithm of that product, and the root.
  left.reserve(degree);
  for (int i = 0; i < degree; ++i) left.emplace_back(0, root_at(i));
  std::vector<double> steps;
  while (!left.empty()) {
    const auto next = std::max_element(left.begin(), left.end());
    const double root = next->second;
    steps.push_back(1 / root);
    left.erase(next);
    for (auto& [distance, other] : left) distance += std::log(std::abs(other - root));
  }
  return steps;
}

}  // namespace

std::vector<double> chebyshev_steps(int degree, double low, double high) {
  return steps_of_roots(degree,
                        [&](int i) { return (high + low + (high - low) * std::cos(pi * (i + 0.5) / degree)) / 2; });
}

std::vector<double> fourth_kind_steps(int degree, double high) {
  return steps_of_roots(degree, [&](int i) { return high * (1 - std::cos(pi * (i + 1) / (degree + 0.5))) / 2; });
}

}  // namespace pyknos::detail
