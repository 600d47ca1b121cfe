// Solvers on a matrix that is reordered inside.
#include "../formats/domains.hpp"

#include "solving.hpp"
#include "support/tools.hpp"

#include <gmock/gmock.h>

namespace pyknos::test {
namespace {

/// A few rows are far heavier than the rest, so that the row scales are permuted too.
Model with_penalties(Model a) {
  for (std::int64_t row = 0; row < a.rows(); row += 37) {
    for (std::int64_t i = a.row_map[row]; i < a.row_map[row + 1]; ++i) a.values[i] *= a.columns[i] == row ? 1e12 : 1;
  }
  return a;
}

TEST(InDomains, CgSolvesInTheInnerOrderUnlessThePreconditionerNeedsTheUsers) {
  const Model a = with_penalties(Mesh{30, 1, Mirrors::rounded}.assemble());
  const auto matrix = in_small_domains(to_crs(a));
  const Numbers solution = random_numbers(a.rows(), false, 1);
  const auto b = to_view(product(a, solution));
  CgOptions options;
  options.tolerance = 1e-11;
  Cg cg(matrix);
  const auto permutations_with = [&](const auto& preconditioner) {
    const auto x = to_view(random_numbers(a.rows(), false, 2));
    CgResult result;
    const Events events = events_of([&] { result = cg.solve(b, x, preconditioner, options); });
    EXPECT_TRUE(result.converged());
    EXPECT_LT(distance(to_vector(x), solution), 1e-8);
    return std::count(events.launches.begin(), events.launches.end(), "pyknos::spmv::finish");
  };
  EXPECT_EQ(permutations_with(Jacobi(matrix)), 0);
  const GaussSeidel sweeps(matrix);
  EXPECT_EQ(permutations_with(sweeps), 0);
  const auto own = [&](const auto& r, const auto& z) { sweeps(r, z); };
  EXPECT_EQ(permutations_with(own) > 0, detail::runs_on_host<Kokkos::DefaultExecutionSpace>);
  EXPECT_EQ(permutations_with(NoPreconditioner()), 0);

  const auto plain = compress(to_crs(a), {Format::csr});
  const auto x = to_view(Numbers(a.rows())), y = to_view(Numbers(a.rows()));
  EXPECT_EQ(cg.solve(b, x, Jacobi(matrix), options).iterations,
            Cg(plain).solve(b, y, Jacobi(plain), options).iterations);
}

TEST(InDomains, GaussSeidelKeepsItsValuesThroughAnUpdateInPlace) {
  Mesh mesh{20, 2};
  for (const Format format : {Format::tiled, Format::domains}) {
    for (const SweepOrder order : {SweepOrder::automatic, SweepOrder::colours}) {
      const auto matrix = compress(to_crs(mesh.assemble()), {format});
      const GaussSeidel smoother(matrix, order);
      const auto b = to_view(random_numbers(800, false, 1));
      const auto before = to_view(Numbers(800)), after = to_view(Numbers(800));
      smoother(b, before);
      ++mesh.seed;
      update_values(matrix, to_crs(mesh.assemble()));
      smoother(b, after);
      EXPECT_TRUE(same_bits(before, after));
      EXPECT_TRUE(holds_exactly(matrix, to_crs(mesh.assemble())));
    }
  }
}

}  // namespace
}  // namespace pyknos::test
