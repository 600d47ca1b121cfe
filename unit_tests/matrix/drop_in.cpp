// What programs that were written for KokkosSparse::spmv pass to it.
#include "contract.hpp"
#include "support/several_vectors.hpp"

#include <KokkosKernels_Controls.hpp>
#if __has_include(<KokkosSparse_spmv_handle.hpp>)
#include <KokkosSparse_spmv_handle.hpp>
#endif
#if __has_include(<KokkosSparse_BsrMatrix.hpp>)
#include <KokkosSparse_BsrMatrix.hpp>
#else
#include <KokkosSparse_BlockCrsMatrix.hpp>
#endif

namespace pyknos::test {
namespace {

TEST(DropIn, VectorsMayBeLongerAndTheirRestIsUntouched) {
  const Model a = sampler(false);
  for_each_format(a, [&](const Options& options) {
    const auto matrix = compress(to_crs(a), options);
    for (const auto& [mode, alpha] : {std::pair('N', 2), {'T', 2}, {'N', 0}}) {
      const Problem<double> problem(a, mode, alpha, 0);
      Numbers x = problem.x, y = problem.y;
      x.resize(x.size() + 3, not_a_number);
      y.resize(y.size() + 5, 7);
      const auto result = to_view(y);
      spmv(problem.mode, alpha, matrix, to_view(x), 0, result);
      y = to_vector(result);
      EXPECT_EQ(Numbers(y.end() - 5, y.end()), Numbers(5, 7));
      y.resize(problem.y.size());
      EXPECT_TRUE(problem.expected.matches(y, epsilon<double>));
    }
  });
}

TEST(DropIn, SeveralVectorsMayBeLongerToo) {
  const auto matrix = compress(to_crs(from_dense({{1, 2}})));
  const Kokkos::View<double**, Kokkos::LayoutLeft> x("x", 4, 5), y("y", 2, 5);
  Kokkos::deep_copy(x, 1);
  Kokkos::deep_copy(y, 7);
  spmv("N", 1, matrix, x, 0, y);
  EXPECT_EQ(to_vector(y), (Numbers{3, 7, 3, 7, 3, 7, 3, 7, 3, 7}));
}

TEST(DropIn, SpareRoomInTheArraysIsIgnored) {
  const Model a = from_dense({{1, 0, 2}, {0, 3, 0}});
  auto roomy = to_crs(a);
  roomy.graph.entries = to_view<int>(std::vector{0, 2, 1, -5, 99});
  roomy.values = to_view(Numbers{1, 2, 3, not_a_number, 5, 6});
  const auto matrix = compress(roomy);
  EXPECT_TRUE(holds_exactly(matrix, to_crs(a)));
  update_values(matrix, roomy);
  EXPECT_EQ(matrix.nnz(), 3);
}

TEST(DropIn, MatricesMayBeConstAndUnmanaged) {
  const Model model = sampler(false);
  const auto a = to_crs(model);
  using Borrowed = KokkosSparse::CrsMatrix<const double, const int, Kokkos::DefaultExecutionSpace,
                                           Kokkos::MemoryUnmanaged, const int>;
  const Borrowed borrowed(a);
  const auto matrix = compress(borrowed);
  const Problem<double> problem(model);
  const auto x = to_view(problem.x), y = to_view(problem.y);
  const Kokkos::View<const double*, Kokkos::MemoryRandomAccess> read_only = x;
  const char letter = 'n';  // Kokkos Kernels' tests pass the address of one character.
  spmv(&letter, problem.alpha, matrix, read_only, problem.beta, Kokkos::View<double*, Kokkos::MemoryUnmanaged>(y));
  EXPECT_TRUE(problem.expected.matches(to_vector(y), epsilon<double>));
}

TEST(DropIn, AnyNumberOfVectorsInMixedLayouts) {
  const Model a = sampler(false);
  const auto matrix = compress(to_crs(a));
  for (std::int64_t count = 1; count <= 30; ++count) {
    const bool by_rows = count % 2 == 0;
    EXPECT_TRUE(SeveralVectors<double>(a, count % 3 == 0 ? 'H' : 'N', {count, by_rows}, {count, !by_rows})
                    .are_solved_by(matrix));
  }
}

TEST(DropIn, ControlsAndHandlesArePassedOver) {
  const auto matrix = compress(to_crs(from_dense({{2}})));
  const auto x = to_view(Numbers{1}), y = to_view(Numbers{0});
  const Kokkos::DefaultExecutionSpace space;
  const KokkosKernels::Experimental::Controls controls;
  spmv(controls, "N", 1, matrix, x, 1, y);
  spmv(space, controls, "N", 1, matrix, x, 1, y);
  EXPECT_EQ(to_vector(y), Numbers{4});
#if __has_include(<KokkosSparse_spmv_handle.hpp>)
  KokkosSparse::SPMVHandle<Kokkos::DefaultExecutionSpace, CrsOf<>, Kokkos::View<double*>, Kokkos::View<double*>> handle;
  spmv(&handle, "N", 1, matrix, x, 1, y);
  spmv(space, &handle, "N", 1, matrix, x, 1, y);
  EXPECT_EQ(to_vector(y), Numbers{8});
#endif
}

TEST(DropIn, AMatrixOfBlocksGivesItsEntries) {
  // Two rows of 2 x 2 blocks: the first has those of columns 2 and 0, in that order, and the second that of column 1.
  const Model expected =
      from_dense({{5, 6, 0, 0, 1, 2}, {7, 8, 0, 0, 3, 4}, {0, 0, 9, 10, 0, 0}, {0, 0, 11, 12, 0, 0}});
#if __has_include(<KokkosSparse_BsrMatrix.hpp>)
  using Blocks = KokkosSparse::Experimental::BsrMatrix<double, int, Kokkos::DefaultExecutionSpace, void, int>;
  const Numbers values{1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12};
#else
  using Blocks = KokkosSparse::Experimental::BlockCrsMatrix<double, int, Kokkos::DefaultExecutionSpace, void, int>;
  const Numbers values{1, 2, 5, 6, 3, 4, 7, 8, 9, 10, 11, 12};
#endif
  Blocks blocks("blocks", 2, 3, 12, to_view(values), to_view<int>(std::vector{0, 2, 3}),
                to_view<int>(std::vector{2, 0, 1}), 2);
  const auto matrix = compress(blocks);
  EXPECT_TRUE(holds_exactly(matrix, to_crs(expected)));
  Kokkos::deep_copy(blocks.values, 3);
  update_values(matrix, blocks);
  EXPECT_EQ(to_model(decompress(matrix)).values, Numbers(12, 3));
  blocks.values = to_view(Numbers(11));
  EXPECT_THAT(error_of([&] { compress(blocks); }), testing::HasSubstr("11 values"));
}

}  // namespace
}  // namespace pyknos::test
