// GMRES and BiCGStab on matrices that are not Hermitian. hard_systems.cpp tests what they share with CG.
#include "../formats/domains.hpp"
#include "solving.hpp"
#include "support/tools.hpp"

#include <gmock/gmock.h>

#include <numeric>

namespace pyknos::test {
namespace {

using testing::HasSubstr;
using testing::Pointwise;

/// Convection and diffusion on a square, with a diagonal that varies.
Model convection(int side, bool complex) {
  Model a{side * side};
  for (int row = 0; row < side * side; ++row, a.end_row()) {
    if (row >= side) a.add(row - side, -1.25);
    if (row % side > 0) a.add(row - 1, {-1.5, complex ? 0.25 : 0});
    a.add(row, {4.25 + row % 3, complex ? 1.0 : 0});
    if (row % side + 1 < side) a.add(row + 1, -0.5);
    if (row + side < side * side) a.add(row + side, -0.75);
  }
  return a;
}

/// Moves each element to the next place, and the last to the first.
Model cyclic_shift(int n) {
  Model a{n};
  for (int row = 0; row < n; ++row, a.end_row()) a.add((row + n - 1) % n, 1);
  return a;
}

Number dot(const Numbers& a, const Numbers& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), Number(), std::plus<>(),
                            [](Number u, Number v) { return std::conj(u) * v; });
}

double norm(const Numbers& a) { return std::sqrt(dot(a, a).real()); }

/// The relative residuals of restarted GCR, which minimises over the same spaces as GMRES but has no Hessenberg matrix.
std::vector<double> textbook_gcr(const Model& a, const Numbers& b, std::size_t restart) {
  std::vector<double> history;
  std::vector<Numbers> images;
  for (Numbers r = b; norm(r) > 1e-6 * norm(b); history.push_back(norm(r) / norm(b))) {
    if (images.size() == restart) images.clear();
    Numbers w = product(a, r);
    for (const Numbers& image : images) w = plus(w, -dot(image, w) / dot(image, image), image);
    r = plus(r, -dot(w, r) / dot(w, w), w);
    images.push_back(w);
  }
  return history;
}

std::vector<double> textbook_bicgstab(const Model& a, const Numbers& b) {
  std::vector<double> history;
  for (Numbers r = b, p = b; norm(r) > 1e-6 * norm(b); history.push_back(norm(r) / norm(b))) {
    const Numbers v = product(a, p);
    const Number rho = dot(b, r), alpha = rho / dot(b, v);
    r = plus(r, -alpha, v);
    if (norm(r) <= 1e-6 * norm(b)) continue;
    const Numbers t = product(a, r);
    const Number omega = dot(t, r) / dot(t, t);
    r = plus(r, -omega, t);
    p = plus(r, dot(b, r) / rho * alpha / omega, plus(p, -omega, v));
  }
  return history;
}

MATCHER(IsWithinOnePercent, "") { return std::abs(std::get<0>(arg) / std::get<1>(arg) - 1) < 0.01; }

TEST(Krylov, EachResidualIsThatOfTheTextbook) {
  for_precompiled<double, Kokkos::complex<double>>([](auto zero) {
    using Scalar = decltype(zero);
    const Model a = convection(50, detail::is_complex<Scalar>);  // More rows than a block of the engine.
    const Numbers b = random_numbers(a.rows(), detail::is_complex<Scalar>, 1);
    const auto history_of = [&](const Method& method) {
      std::vector<double> history;
      const auto note = [&](int /*iteration*/, double residual) { history.push_back(residual); };
      const Solution solution = solve_in<Scalar>(a, b, With::nothing, {1e-6, 500, note}, method);
      EXPECT_TRUE(solution.converged());
      EXPECT_NEAR(solution.relative_residual, norm(plus(b, -1, product(a, solution.x))) / norm(b), 1e-12);
      return history;
    };
    for (const int restart : {1, 7, 100})
      EXPECT_THAT(history_of({Method::gmres, {restart}}), Pointwise(IsWithinOnePercent(), textbook_gcr(a, b, restart)));
    EXPECT_THAT(history_of({Method::gmres, {7, ValueCoding::single}}),
                Pointwise(IsWithinOnePercent(), textbook_gcr(a, b, 7)));
    EXPECT_THAT(history_of({Method::bicgstab}), Pointwise(IsWithinOnePercent(), textbook_bicgstab(a, b)));
  });
}

TEST(Krylov, SolvesASystemThatIsNotHermitianWithAndWithoutPenaltyRows) {
  for_each_solver([](const ScalarType& type, With with) {
    if (type.method.kind == Method::cg) return;
    for (const double penalty : {1.0, 1e20}) {
      Model a = convection(9, type.complex);
      a.values.front() *= penalty;
      const Numbers x = random_numbers(a.rows(), type.complex, 2);
      const Solution solution = type.solve(a, product(a, x), with, {type.tolerance()});
      EXPECT_TRUE(solution.converged()) << penalty << ' ' << to_string(solution.cause);
      EXPECT_LT(distance(solution.x, x), 100 * type.tolerance()) << penalty;
      EXPECT_EQ(solution.weighted_residual > 0, penalty > 1);
    }
  });
}

TEST(Gmres, ThePreconditionerMayChangeFromCallToCall) {
  const Model a = convection(9, false);
  const auto matrix = compress(to_crs(a));
  const Numbers solution = random_numbers(a.rows(), false, 2);
  for (const ValueCoding basis : {ValueCoding::plain, ValueCoding::single}) {
    int calls = 0;
    const auto changing = [&](const auto& r, const auto& z) {
      Numbers values = to_vector(r);
      ++calls;
      for (std::size_t i = 0; i < values.size(); ++i) values[i] *= 1e60 * (4 + (i + calls) % 3);
      Kokkos::deep_copy(z, to_view(values));
    };
    const auto x = to_view(Numbers(a.rows()));
    const SolveResult result = Gmres(matrix, {100, basis}).solve(to_view(product(a, solution)), x, changing, {1e-12});
    EXPECT_LT(distance(to_vector(x), solution), 1e-10);
    EXPECT_EQ(result.iterations, calls);
    EXPECT_LT(calls, a.rows());
  }
}

TEST(Gmres, KeepsItsBasisOrthogonalThroughALongCycle) {
  // Three huge eigenvalues make one round of Gram-Schmidt lose all orthogonality.
  Numbers diagonal;
  for (int i = 0; i < 60; ++i) diagonal.emplace_back(i < 57 ? 1 + i / 6.0 : 1e8 * (i - 56));
  const Solution solution =
      solve_in<double>(chain(diagonal, 0.1), Numbers(60, 1), With::nothing, {1e-6}, {Method::gmres, {60}});
  EXPECT_TRUE(solution.converged());
  EXPECT_NEAR(solution.iterations, 25, 2);  // As scipy's gmres takes.
}

TEST(Gmres, ChecksItsArguments) {
  const auto matrix = compress(to_crs(chain({4, 3})));
  EXPECT_THAT(error_of([&] { Gmres(matrix, {0}); }), HasSubstr("the restart is 0"));
  EXPECT_THAT(error_of([&] { Gmres(matrix, {5, ValueCoding::sz}); }), HasSubstr("plain or single"));
  EXPECT_THAT(error_of([] { Gmres(compress(to_crs(from_dense({{1, 2}})))); }), HasSubstr("Gmres: the matrix is 1 x 2"));
}

TEST(BiCgStab, GoesOnAfterABreakdown) {
  // (r, A r) is zero for each r, so the textbook's first step divides by zero.
  const Model a = from_dense({{0, 1, 0, 0}, {-1, 0, 2, 0}, {0, -2, 0, 3}, {0, 0, -3, 0}});
  const Numbers x{1, 2, 3, 4};
  EXPECT_LT(distance(solve_in<double>(a, product(a, x), With::nothing, {}, {Method::bicgstab}).x, x), 1e-6);
}

TEST(Krylov, AFailureEndsEarlyAndNamesItsCause) {
  for (const Method& method : {Method{Method::gmres}, Method{Method::bicgstab}}) {
    const auto solve = [&](const Model& a, const Numbers& b, const SolveOptions& options = {}) {
      return solve_in<double>(a, b, With::nothing, options, method);
    };
    Numbers first(2000);
    first[0] = 1;  // No polynomial of a degree below 2000 reduces this residual.
    const Solution hopeless = solve(cyclic_shift(2000), first);
    EXPECT_EQ(hopeless.status, SolveStatus::stalled);
    EXPECT_EQ(hopeless.cause, SolveCause::stagnation);
    EXPECT_LT(hopeless.iterations, 600);
    EXPECT_LE(hopeless.relative_residual, 2);

    const Model a = convection(9, false);
    const Numbers b = inexact_numbers(a.rows(), false, 1);
    const Solution cut_short = solve(a, b, {1e-8, 4});
    EXPECT_EQ(cut_short.status, SolveStatus::out_of_iterations);
    EXPECT_EQ(cut_short.iterations, 4);
    EXPECT_LT(cut_short.relative_residual, 0.5);
    const Solution too_strict = solve(a, b, {0});
    EXPECT_EQ(too_strict.cause, SolveCause::rounding);
    EXPECT_LT(too_strict.relative_residual, 1e-15);
    EXPECT_EQ(solve(from_dense({{1, -1}, {-2, 2}}), {1, 1}).cause, SolveCause::singular);

    const auto matrix = compress(to_crs(a));
    const auto poison = [](const auto& /*r*/, const auto& z) { Kokkos::deep_copy(z, std::nan("")); };
    const auto x = to_view(Numbers(a.rows()));
    EXPECT_EQ(solve_by(method, matrix, to_view(b), x, poison, {}).status, SolveStatus::non_finite);
    EXPECT_EQ(to_vector(x), Numbers(a.rows()));
  }
}

/// Divides by a diagonal, in whichever order it is asked for.
class DiagonalInAnyOrder final : public detail::TakesAnyOrder<Matrix<double>> {
 public:
  explicit DiagonalInAnyOrder(const Matrix<double>& matrix) : diagonal_(to_vector(diagonal(matrix))) {}

  Apply in_order(const std::uint32_t* user_rows, std::int64_t rows) const override {
    ++calls;
    const auto order = to_vector<std::int64_t>(Kokkos::View<const std::uint32_t*>(user_rows, rows));
    return [this, order](const auto& r, const auto& z) {
      Numbers values = to_vector(r);
      for (std::size_t i = 0; i < values.size(); ++i) values[i] /= diagonal_[order[i]];
      Kokkos::deep_copy(z, to_view(values));
    };
  }

  mutable int calls = 0;

 private:
  Numbers diagonal_;
};

TEST(InDomains, EachMethodKeepsTheInnerOrderForAPreconditionerThatTakesAny) {
  const Model a = Mesh{30}.assemble();
  const Matrix<double> matrix = in_small_domains(to_crs(a));
  const Numbers solution = random_numbers(a.rows(), false, 1);
  const auto b = to_view(product(a, solution));
  for (const Method& method : all_methods) {
    const DiagonalInAnyOrder divide(matrix);
    const detail::TakesAnyOrder<Matrix<double>>& erased = divide;
    const auto x = to_view(Numbers(a.rows()));
    SolveResult result;
    const Events events = events_of([&] { result = solve_by(method, matrix, b, x, erased, {1e-6}); });
    EXPECT_LT(distance(to_vector(x), solution), 1e-4);
    EXPECT_EQ(divide.calls, 1);
    EXPECT_THAT(events.launches, testing::Not(testing::Contains("pyknos::spmv::finish")));
    EXPECT_EQ(result.iterations, solve_in<double>(a, product(a, solution), With::jacobi, {1e-6}, method).iterations);
  }
}

TEST(Hermitian, RoundingIsAllowedAndPenaltyRowsHideNothing) {
  for_precompiled<double, Kokkos::complex<double>>([](auto zero) {
    using Scalar = decltype(zero);
    for (const double scale : {1e-250, 1.0, 1e250}) {
      for (const double penalty : {1.0, 1e30}) {
        const auto passes_with = [&](Number factor) {
          Model a = chain(Numbers(300, 3 * scale), Number(-1, detail::is_complex<Scalar> ? 0.5 : 0) * scale);
          a.values.front() *= penalty;
          a.values[100] *= factor;
          return detail::is_hermitian(compress(to_crs<CrsOf<Scalar>>(a)));
        };
        EXPECT_TRUE(passes_with(1 + 1e-12)) << scale << ' ' << penalty;
        EXPECT_FALSE(passes_with(1 + 1e-6)) << scale << ' ' << penalty;
        EXPECT_EQ(passes_with({1, 1e-6}), !detail::is_complex<Scalar>) << scale << ' ' << penalty;
      }
    }
  });
}

TEST(Hermitian, RowSizesFarBelowTheEntriesHideNothing) {
  const auto passes_with = [](double lower) {
    const detail::HostArray<double> sizes(2);
    sizes[0] = sizes[1] = 1e-200;
    return detail::is_hermitian<double>(sizes, epsilon<double>, [&](const detail::HostArray<double>& x) {
      detail::HostArray<double> y(2);
      y[0] = x[1];
      y[1] = lower * x[0];
      return y;
    });
  };
  EXPECT_TRUE(passes_with(1));
  EXPECT_FALSE(passes_with(1 + 1e-6));
  EXPECT_TRUE(passes_with(std::nan("")));
}

template <class Scalar, bool OnThreads>
void check_a_combination(bool is_single) {
  constexpr bool complex = detail::is_complex<Scalar>;
  using Single = detail::Narrow<Scalar>;
  constexpr int size = 2501, count = 11;
  const Numbers factors = random_numbers(count, complex, 20);
  Numbers expected = random_numbers(size, complex, 21);
  const auto w = to_view<Scalar>(expected);
  const auto copy = to_view<Single>(Numbers(size));
  expected = plus(expected, 1, expected);
  std::vector<Kokkos::View<Scalar*>> plain;
  std::vector<Kokkos::View<Single*>> single;
  std::vector<detail::Term> list;
  for (int k = 0; k < count; ++k) {
    const Numbers term = random_numbers(size, complex, k);
    expected = plus(expected, factors[k], term);
    if (is_single) list.push_back({single.emplace_back(to_view<Single>(term)).data(), factors[k]});
    if (!is_single) list.push_back({plain.emplace_back(to_view<Scalar>(term)).data(), factors[k]});
  }
  // All numbers are eighths, so each sum is exact.
  detail::VectorEngine<Matrix<Scalar>, OnThreads> engine(size);
  const detail::TermList all{list.data(), count};
  EXPECT_EQ(engine.combine({"test", w.data(), 2, all, all, is_single, copy.data(), 2}), norm(expected));
  EXPECT_EQ(to_vector(w), expected);
  EXPECT_EQ(to_vector(copy), plus(expected, 1, expected));
  for (int k = 0; k < count; ++k) EXPECT_EQ(engine.inner_product(k), dot(random_numbers(size, complex, k), expected));
}

template <class Scalar, bool OnThreads>
void check_elementwise_operations() {
  constexpr int size = 2501;
  const auto numbers = [](int seed) { return random_numbers(size, detail::is_complex<Scalar>, seed); };
  const auto x = to_view<Scalar>(numbers(1)), r = to_view<Scalar>(numbers(2)), d = to_view<Scalar>(numbers(3));
  const Numbers new_r = plus(numbers(2), -0.5, numbers(4));
  detail::VectorEngine<Matrix<Scalar>, OnThreads> engine(size);
  EXPECT_EQ(engine.run(detail::operation::UpdateSolution{0.5}, x, r, d, to_view<Scalar>(numbers(4))),
            dot(new_r, new_r));
  engine.run(detail::operation::UpdateDirection{2}, d, r);
  EXPECT_EQ(to_vector(x), plus(numbers(1), 0.5, numbers(3)));
  EXPECT_EQ(to_vector(d), plus(new_r, 2, numbers(3)));
}

TEST(VectorEngine, ElementwiseOperationsAreExactOnADeviceAndOnACpu) {
  for_precompiled<double, float, Kokkos::complex<double>, Kokkos::complex<float>>([](auto zero) {
    check_elementwise_operations<decltype(zero), false>();
    check_elementwise_operations<decltype(zero), detail::runs_on_host<Kokkos::DefaultExecutionSpace>>();
  });
}

TEST(VectorEngine, CombinationsAreExactOnADeviceAndOnACpu) {
  for_precompiled<double, float, Kokkos::complex<double>, Kokkos::complex<float>>([](auto zero) {
    for (const bool is_single : {false, true}) {
      check_a_combination<decltype(zero), false>(is_single);
      check_a_combination<decltype(zero), detail::runs_on_host<Kokkos::DefaultExecutionSpace>>(is_single);
    }
  });
}

}  // namespace
}  // namespace pyknos::test
