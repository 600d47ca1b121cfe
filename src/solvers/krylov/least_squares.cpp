#include <pyknos/solvers/detail/krylov/least_squares.hpp>

#include <algorithm>
#include <cmath>

namespace pyknos::detail {

void LeastSquares::Rotation::apply(std::complex<double>& upper, std::complex<double>& lower) const {
  const std::complex<double> rotated = std::conj(cosine) * upper + std::conj(sine) * lower;
  lower = cosine * lower - sine * upper;
  upper = rotated;
}

void LeastSquares::start(double norm) {
  triangle_.clear();
  rotations_.clear();
  right_.assign(1, norm);
  history_.assign(1, {norm, 0});
}

void LeastSquares::add(Column column) {
  const auto last = static_cast<int>(triangle_.size());
  for (int i = 0; i < last; ++i) rotations_[i].apply(column[i], column[i + 1]);
  const double pivot = std::hypot(std::abs(column[last]), std::abs(column[last + 1]));
  // A column that adds nothing gets a swap, which leaves the residual as it was.
  rotations_.push_back(pivot == 0 ? Rotation{0, 1} : Rotation{column[last] / pivot, column[last + 1] / pivot});
  column[last] = pivot;
  triangle_.push_back(std::move(column));
  right_.emplace_back(0);
  rotations_.back().apply(right_[last], right_[last + 1]);

  double squares = 0;
  for (const std::complex<double> element : solution(last + 1)) squares += std::norm(element);
  history_.push_back({std::abs(right_.back()), std::isnan(squares) ? HUGE_VAL : std::sqrt(squares)});
}

LeastSquares::Column LeastSquares::solution(int steps) const {
  Column y(right_.begin(), right_.begin() + steps);
  for (int j = steps - 1; j >= 0; --j) {
    y[j] /= triangle_[j][j].real();
    for (int i = 0; i < j; ++i) y[i] -= triangle_[j][i] * y[j];
  }
  return y;
}

int LeastSquares::useful_steps(double noise) const {
  const auto expected = [&](const Step& step) { return step.residual + noise * step.solution_norm; };
  double least = HUGE_VAL;
  for (const Step& step : history_) least = std::min(least, expected(step));
  const auto is_about_as_good = [&](const Step& step) { return expected(step) <= 1.1 * least; };
  return static_cast<int>(std::find_if(history_.begin(), history_.end(), is_about_as_good) - history_.begin());
}

}  // namespace pyknos::detail
