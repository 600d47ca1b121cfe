/// The multigrid's default precisions against full precision, on problems that are drawn at random.
#include "solving.hpp"
#include "support/problems.hpp"

#include <array>
#include <random>

namespace pyknos::test {
namespace {

/// Bilinear elements on a rectangle, whose left edge is held.
class DrawnProblem {
 public:
  explicit DrawnProblem(int seed) : random_(seed) {
    const int kind = below(3);
    unknowns_ = kind == 1 ? 2 : 1;
    nx_ = 20 + below(kind == 1 ? 50 : 130);
    ny_ = 8 + below(kind == 1 ? 40 : 110);
    height_ = below(2) == 0 ? 1 : power_of_ten(kind == 1 ? -1 : -3, kind == 1 ? 1 : 3);
    wind_ = kind == 2 ? power_of_ten(-2, 2) : 0;
    contrast_ = below(4) == 0 ? 1 : power_of_ten(0, 6);
    for (int count = 1 + below(20); count > 0; --count)
      discs_.push_back({between(0, nx_), between(0, ny_), between(2, 12)});
    a = assemble();
    hold_left_edge(below(3));
    a = times(a, power_of_ten(-9, 9));
    b = inexact_numbers(a.rows(), false, seed);
    for (std::int64_t row = 0; row < a.rows(); ++row) b[row] *= is_held(row) ? 0 : 1;
  }

  detail::NearNullInput near_null() const {
    if (unknowns_ == 1) return {};
    const Kokkos::View<double**, Kokkos::HostSpace> places("places", nx_ * ny_, 2);
    for (int y = 0, node = 0; y < ny_; ++y) {
      for (int x = 0; x < nx_; ++x, ++node) {
        places(node, 0) = x;
        places(node, 1) = y * height_;
      }
    }
    return Coordinates(places);
  }

  Model a;
  Numbers b;

 private:
  int below(int end) { return static_cast<int>(random_() % end); }
  double between(double low, double high) { return low + (high - low) * below(1 << 20) * 0x1p-20; }
  double power_of_ten(double low, double high) { return std::pow(10, between(low, high)); }
  bool is_held(std::int64_t row) const { return row / unknowns_ % nx_ == 0; }

  /// The integral over an element of one corner's derivative along an axis times another's along another.
  double derivatives(int corner, int axis, int other, int other_axis) const {
    double product = 1;
    for (const int along : {0, 1}) {
      const double length = along == 0 ? 1 : height_;
      const double slope = (corner >> along & 1) * 2 - 1, other_slope = (other >> along & 1) * 2 - 1;
      if (axis == along && other_axis == along) product *= slope * other_slope / length;
      if (axis != along && other_axis != along) product *= length * (slope == other_slope ? 2 : 1) / 6;
      if ((axis == along) != (other_axis == along)) product *= (axis == along ? slope : other_slope) / 2;
    }
    return product;
  }

  Model assemble() const {
    SparseRows rows(std::size_t{1} * nx_ * ny_ * unknowns_);
    for (int first = 0; first < nx_ * (ny_ - 1); ++first) {
      const int x = first % nx_, y = first / nx_;
      if (x + 1 == nx_) continue;
      const auto covers = [&](const auto& disc) { return std::hypot(x - disc[0], y - disc[1]) < disc[2]; };
      const double material = std::any_of(discs_.begin(), discs_.end(), covers) ? contrast_ : 1;
      for (int k = 0; k < 16 * unknowns_ * unknowns_; ++k) {
        const int from = k & 3, to = k >> 2 & 3, i = k >> 4 & 1, j = k >> 5;
        double value = i == j ? derivatives(from, 0, to, 0) + derivatives(from, 1, to, 1) : 0;
        if (unknowns_ == 2) value += 1.5 * derivatives(from, i, to, j) + derivatives(from, j, to, i);
        const auto unknown = [&](int corner, int number) {
          return (first + (corner & 1) + corner / 2 * nx_) * unknowns_ + number;
        };
        rows[unknown(from, i)][unknown(to, j)] += material * value;
      }
      if (wind_ == 0) continue;
      rows[first + 1][first + 1] += wind_ * height_;
      rows[first + 1][first] -= wind_ * height_;
    }
    return from_rows(rows);
  }

  /// By a penalty, by identity rows, or by identity rows and columns.
  void hold_left_edge(int way) {
    a = changed(a, [&](auto row, auto column, Number value) {
      if (way == 0) return row == column && is_held(row) ? Number(1e30) : value;
      return is_held(row) || (way == 2 && is_held(column)) ? Number(row == column ? 1 : 0) : value;
    });
  }

  std::mt19937 random_;
  int unknowns_, nx_, ny_;
  double height_, wind_, contrast_;
  std::vector<std::array<double, 3>> discs_;
};

TEST(AmgProperty, NarrowLevelsCostNoSolveAndFewIterations) {
  const char* const asked = std::getenv("PYKNOS_TEST_DRAWS");
  const int draws = asked == nullptr ? 8 : std::stoi(asked);
  int solved = 0;
  for (int seed = 0; seed < draws; ++seed) {
    const DrawnProblem problem(seed);
    const auto solve = [&](Precision precision) {
      AmgSolverOptions options;
      options.precisions = {precision};
      return AmgSolver(to_crs(problem.a), problem.near_null(), options)
          .solve(to_view(problem.b), to_view(Numbers(problem.a.rows())),
                 {1e-6, precision == Precision::full ? 200 : 400});
    };
    const SolveResult exact = solve(Precision::full);
    if (!exact.converged()) continue;
    ++solved;
    const SolveResult narrow = solve(Precision::automatic);
    EXPECT_TRUE(narrow.converged()) << seed << ' ' << to_string(narrow.cause);
    EXPECT_LE(narrow.iterations, std::max(1.2 * exact.iterations, exact.iterations + 2.0)) << seed;
  }
  RecordProperty("solved", solved);
  EXPECT_GE(4 * solved, 3 * draws);
}

}  // namespace
}  // namespace pyknos::test
