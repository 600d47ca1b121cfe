// Strided vectors and several right-hand sides.
#include "solving.hpp"

#include <pyknos/gallery/hpcg.hpp>

#include <gmock/gmock.h>

namespace pyknos::test {
namespace {

using RowMajor = Kokkos::View<double**, Kokkos::LayoutRight>;

auto column(const RowMajor& all, int k) { return Kokkos::subview(all, Kokkos::ALL, k); }

/// Three random vectors of n elements, and room for their results.
struct ThreeVectors {
  explicit ThreeVectors(std::int64_t n)
      : numbers(to_view(random_numbers(3 * n, false, 1))), b(numbers.data(), n, 3), x("x", n, 3) {}

  static Numbers part(const RowMajor& all, int k) {
    const Numbers rows = to_vector(all);
    Numbers one;
    for (std::size_t i = k; i < rows.size(); i += 3) one.push_back(rows[i]);
    return one;
  }

  Kokkos::View<double*> numbers;
  RowMajor b, x;
};

/// `apply(b, x)` must give the same bits for a strided column, and for all columns at once, as for a plain vector.
template <class Apply>
void expect_any_vectors_work(std::int64_t n, const Apply& apply) {
  const ThreeVectors one(n), all(n);
  apply(column(one.b, 1), column(one.x, 1));
  apply(all.b, all.x);
  for (int k = 0; k < 3; ++k) {
    const auto plain = to_view(Numbers(n));
    apply(to_view(ThreeVectors::part(all.b, k)), plain);
    ASSERT_NE(to_vector(plain), Numbers(n));
    EXPECT_EQ(ThreeVectors::part(all.x, k), to_vector(plain));
    EXPECT_EQ(ThreeVectors::part(one.x, k), k == 1 ? to_vector(plain) : Numbers(n));
  }
}

TEST(Vectors, SolversAndPreconditionersTakeAnyStrideAndSeveralColumns) {
  const HpcgGrid grid{8, 8, 8};
  const auto matrix = hpcg_matrix<decltype(compress(CrsOf<>()))>(grid);
  const std::int64_t n = matrix.numRows();
  const GaussSeidel sweeps(matrix);
  expect_any_vectors_work(n, Jacobi(matrix));
  expect_any_vectors_work(n, sweeps);
  expect_any_vectors_work(n, [&](const auto& b, const auto& x) { sweeps.backward(b, x); });
  expect_any_vectors_work(n, hpcg_multigrid(matrix, grid));
  Cg cg(matrix);
  expect_any_vectors_work(n, [&](const auto& b, const auto& x) {
    EXPECT_TRUE(cg.solve(b, x, sweeps).converged());
    EXPECT_LE(relative_residual(matrix, b, x), 1e-8);
  });
}

TEST(Vectors, EachColumnHasItsOwnResult) {
  Cg cg(compress(to_crs(chain({4, 3}))));
  const auto numbers = to_view(Numbers{3, std::nan(""), 0, 2, 1, 0});
  const RowMajor b(numbers.data(), 2, 3), x("x", 2, 3);
  const CgResults results = cg.solve(b, x);
  EXPECT_EQ(results.status, SolveStatus::non_finite);
  ASSERT_EQ(results.columns.size(), 3);
  EXPECT_TRUE(results.columns[0].converged() && !results.columns[1].converged() && results.columns[2].converged());
  EXPECT_LT(distance(to_vector(x), {1, 0, 0, 1, 0, 0}), 1e-14);
  EXPECT_THAT(error_of([&] { cg.solve(b, RowMajor("x", 2, 2)); }), testing::HasSubstr("3 right-hand sides, but 2"));
  EXPECT_THAT(error_of([&] { cg.solve(column(x, 0), column(x, 0)); }), testing::HasSubstr("overlap"));
  EXPECT_TRUE(cg.solve(column(x, 0), column(x, 2)).converged());
}

}  // namespace
}  // namespace pyknos::test
