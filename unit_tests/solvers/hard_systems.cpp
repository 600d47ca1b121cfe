// Systems at any scale, with penalty rows, negative definite or singular.
#include "solving.hpp"
#include "support/problems.hpp"

#include <gmock/gmock.h>

#include <random>

namespace pyknos::test {
namespace {

Numbers scaled(Numbers numbers, int power) {
  for (Number& number : numbers) number = {std::ldexp(number.real(), power), std::ldexp(number.imag(), power)};
  return numbers;
}

TEST(Scale, PowersOfTwoOverTheWholeRangeLeaveTheSolutionRight) {
  std::mt19937 random(13);
  for_each_solver([&](const ScalarType& type, With with) {
    const Model a = chain(Numbers(24, 3), {-1, type.complex ? 0.5 : 0});
    const Numbers x = random_numbers(a.rows(), type.complex, 5);
    const Numbers b = product(a, x);
    const int iterations = type.solve(a, b, with, {type.tolerance()}).iterations;
    // The margins keep each number of A, b and x exact and normal.
    const int least = type.least_exponent + 4;
    const int greatest = type.greatest_exponent - 4;
    const auto draw = [&](int low, int high) {
      const auto choice = random() % 4;  // The ends of the range are the hardest.
      return choice == 0 ? low : choice == 1 ? high : low + static_cast<int>(random() % (high - low + 1));
    };
    for (int trial = 0; trial < 60; ++trial) {
      const int of_a = draw(least, greatest);
      const int of_b = draw(std::max(least, least + of_a), std::min(greatest, greatest + of_a));
      SCOPED_TRACE(testing::Message() << "A times 2^" << of_a << ", b times 2^" << of_b);
      Model scaled_a = a;
      scaled_a.values = scaled(a.values, of_a);
      const Solution solution = type.solve(scaled_a, scaled(b, of_b), with, {type.tolerance()});
      ASSERT_TRUE(solution.converged()) << to_string(solution.cause);
      ASSERT_LT(distance(scaled(solution.x, of_a - of_b), x), 100 * type.tolerance());
      ASSERT_NEAR(solution.iterations, iterations, 1);
    }
  });
}

TEST(Scale, ASolutionThatTheTypeCannotHoldIsNoSuccess) {
  for_each_solver([](const ScalarType& type, With with) {
    for (const int sign : {1, -1}) {
      const int power = sign * (type.greatest_exponent * 3 / 4);
      Model a = chain({4, 3});
      a.values = scaled(a.values, -power);
      const Solution solution = type.solve(a, scaled({3, 2}, power), with, {type.tolerance()});
      EXPECT_FALSE(solution.converged());
      EXPECT_EQ(solution.cause, SolveCause::out_of_range);
    }
  });
}

TEST(Scale, TheRelativeResidualOfZeroIsOne) {
  const auto matrix = compress(to_crs(chain({4, 3})));
  for (const double size : {1e-320, 1e-200, 1.0, 1e200, 5e307}) {
    const auto b = to_view(Numbers{3 * size, 2 * size});
    EXPECT_DOUBLE_EQ(relative_residual(matrix, b, to_view(Numbers(2))), 1) << size;
    EXPECT_NEAR(relative_residual(matrix, b, to_view(Numbers(2, size / 2))), 0.5, 1e-3) << size;
  }
}

TEST(Penalty, RowsOfAnySizeDoNotEndASolveEarly) {
  for_each_solver([](const ScalarType& type, With with) {
    for (const double penalty : {1e9, 1e12, 1e16, 1e20, 1e30}) {
      // The ends are held at 1 and 2, so the solution is a straight line.
      Numbers diagonal(17, 2), b(17), line;
      diagonal.front() = diagonal.back() = b.front() = penalty;
      b.back() = 2 * penalty;
      for (int i = 0; i <= 16; ++i) line.emplace_back(1 + i / 16.0);
      const Solution solution = type.solve(chain(diagonal), b, with, {std::max(1e-8, type.tolerance())});
      EXPECT_TRUE(solution.converged() || with == With::nothing) << penalty << ' ' << to_string(solution.cause);
      EXPECT_TRUE(!solution.converged() || distance(solution.x, line) < 1e-3) << penalty;
    }
  });
}

TEST(Penalty, IdentityRowsBesideFarLargerOnesAreSolved) {
  for_each_solver([](const ScalarType& type, With with) {
    if (type.method.kind == Method::cg) return;
    for (const double size : {-1e2, type.epsilon < 1e-10 ? 1e9 : 1e3}) {
      // The left edge is held at 1, and nothing flows out, so the solution is 1 everywhere.
      const Model a = changed(Diffusion{12, 12}.assemble(), [&](auto row, auto column, Number value) {
        return row % 12 == 0 ? Number(row == column ? 1 : 0) : size * value;
      });
      const Numbers ones(a.rows(), 1);
      const Solution solution = type.solve(a, product(a, ones), with, {100 * type.epsilon * std::abs(size), 400});
      EXPECT_TRUE(solution.converged()) << size << ' ' << to_string(solution.cause);
      EXPECT_LT(distance(solution.x, ones), 1e-2) << size;
    }
  });
}

TEST(Penalty, UnknownsOfVeryDifferentUnitsDoNotStallASolveThatHasConverged) {
  // Every fourth unknown has a tiny unit, and is zero only because the loads on both sides of it cancel.
  const auto unit = [](std::int64_t row) { return (row % 4 == 3 ? 1e-11 : 1) * (2 + std::sin(row)); };
  const Model a = changed(chain(Numbers(39, 2)),
                          [&](auto row, auto column, Number value) { return unit(row) * unit(column) * value; });
  Numbers b(39);
  for (std::int64_t row = 1; row < 39; row += 4) b[row] = row % 8 == 1 ? unit(row) : -unit(row);
  const Solution solution = solve_in<double>(a, b, With::jacobi, {});
  EXPECT_TRUE(solution.converged()) << to_string(solution.cause);
  EXPECT_LT(solution.relative_residual, 1e-8);
}

TEST(Definiteness, ANegativeDefiniteMatrixTakesTheSameSteps) {
  for_each_solver([](const ScalarType& type, With with) {
    const Number above(-1, type.complex ? 0.5 : 0);
    const Numbers x = random_numbers(30, type.complex, 2);
    const Model positive = chain(Numbers(30, 3), above);
    const Model negative = chain(Numbers(30, -3), -above);
    const Solution solution = type.solve(negative, product(negative, x), with, {type.tolerance()});
    EXPECT_TRUE(solution.converged());
    EXPECT_LT(distance(solution.x, x), 100 * type.tolerance());
    EXPECT_EQ(solution.iterations, type.solve(positive, product(positive, x), with, {type.tolerance()}).iterations);
  });
}

TEST(Failure, ASingularSystemGivesAGoodIterateAndItsCause) {
  for_each_solver([](const ScalarType& type, With with) {
    for (const int n : {3, 40}) {
      Numbers diagonal(n, 2);
      diagonal.front() = diagonal.back() = 1;  // Neumann conditions: constants are null vectors.
      const Model a = chain(diagonal);
      const Numbers x = inexact_numbers(n, type.complex, 3);
      Numbers b = product(a, x);
      EXPECT_TRUE(type.solve(a, b, with, {type.tolerance()}).converged());

      const double mismatch = type.epsilon < 1e-10 ? 1e-6 : 1e-3;
      b[0] += mismatch;
      Solution solution = type.solve(a, b, with, {type.tolerance()});
      EXPECT_FALSE(solution.converged());
      // A single basis may hide the null vector in its rounding errors.
      const bool is_single = type.method.options.basis == ValueCoding::single;
      EXPECT_THAT(solution.cause,
                  testing::AnyOf(SolveCause::singular, is_single ? SolveCause::rounding : SolveCause::singular))
          << n;
      EXPECT_LT(solution.relative_residual, 10 * mismatch) << n;
      const Number constant = solution.x[0] - x[0];
      // GMRES takes on more of a null vector if that comes with a smaller residual.
      EXPECT_LT(std::abs(constant), type.method.kind == Method::gmres ? 100 : 10) << n;
      for (Number& value : solution.x) value -= constant;
      EXPECT_LT(distance(solution.x, x), 100 * mismatch) << n;
    }
  });
}

TEST(Failure, NamesItsLikelyCause) {
  const auto cause = [](const Model& a, With with, const CgOptions& options = {}) {
    return solve_in<double>(a, random_numbers(a.rows(), false, 1), with, options).cause;
  };
  const Model good = chain(Numbers(50, 2.1));
  EXPECT_EQ(cause(good, With::jacobi), SolveCause::none);
  EXPECT_EQ(cause(good, With::jacobi, {1e-8, 5}), SolveCause::slow_convergence);
  EXPECT_EQ(cause(good, With::jacobi, {1e-20}), SolveCause::rounding);
  EXPECT_EQ(cause(chain(Numbers(50, 0.7)), With::jacobi), SolveCause::indefinite);
  EXPECT_EQ(cause(from_dense({{2, 0, 0}, {-1, 2, 0}, {0, -1, 2}}), With::jacobi, {1e-8, 9}), SolveCause::not_hermitian);
  EXPECT_EQ(cause(chain({1, std::nan(""), 3}), With::nothing), SolveCause::non_finite);
}

TEST(Failure, ReturnsNoXThatIsWorseThanItsGuess) {
  for (const int side : {23, 40, 57}) {
    const Model a = Diffusion{side, side, nullptr, 0, 0, /*is_held=*/false}.assemble();
    const Numbers noise = inexact_numbers(a.rows(), false, 4), ones(a.rows(), 1);
    const auto matrix = compress(to_crs(a));
    const Amg amg(to_crs(a));
    for (const Method& method : all_methods) {
      for (const bool has_guess : {false, true}) {
        // No x can match the constant in b, and the guess matches all the rest.
        const auto b = to_view(plus(has_guess ? product(a, noise) : noise, 5, ones));
        const auto x = to_view(has_guess ? noise : Numbers(a.rows()));
        const double before = relative_residual(matrix, b, x);
        EXPECT_FALSE(solve_by(method, matrix, b, x, amg, {1e-8, 60}).converged());
        EXPECT_LE(relative_residual(matrix, b, x), before * (1 + 1e-12)) << side << ' ' << method.kind;
      }
    }
  }
}

TEST(Failure, ReturnsAnIterateAboutAsGoodAsTheBest) {
  Model a = chain(Numbers(60, 2.5));
  for (std::int64_t i = 1; i < a.nnz(); i += 3) a.values[i] = -1.5;  // CG gains at first, and then goes astray.
  double best = 1;
  const Solution solution = solve_in<double>(a, random_numbers(60, false, 1), With::nothing,
                                             {1e-12, 400, [&](int, double now) { best = std::min(best, now); }});
  ASSERT_FALSE(solution.converged());
  ASSERT_GT(solution.recurrence_residual, 10 * best);
  EXPECT_LT(solution.relative_residual, 4 * best);
}

}  // namespace
}  // namespace pyknos::test
