// What a product launches and allocates, and on which instance.
#include "contract.hpp"
#include "support/allocations.hpp"
#include "support/tools.hpp"

namespace pyknos::test {
namespace {

using testing::ElementsAre;

struct DoNothing {
  KOKKOS_FUNCTION void operator()(std::int64_t /*i*/) const {}
};

template <class Space>
void launch_nothing(const Space& space) {
  Kokkos::parallel_for("nothing", Kokkos::RangePolicy<Space>(space, 0, 2), DoNothing());
}

/// What Kokkos itself allocates for a launch. That depends on its version, on the label and on the kind of policy.
template <class Space>
long allocations_of_kokkos(const Space& space, const std::string& label, bool is_over_elements) {
  return allocations_of([&] {
    if (is_over_elements) {
      Kokkos::parallel_for(label, Kokkos::RangePolicy<Space, Kokkos::IndexType<std::int64_t>>(space, 0, 2),
                           DoNothing());
    } else {
      Kokkos::parallel_for(label, Kokkos::RangePolicy<Space>(space, 0, 2, Kokkos::ChunkSize(1)), DoNothing());
    }
  });
}

TEST(Launches, AProductIsOneLabelledKernelAndAllocatesNoView) {
  const Model a = sampler(false);
  const auto rows = to_view(Numbers(a.rows()));
  const auto cols = to_view(Numbers(a.cols));
  for_each_format(a, [&](const Options& options) {
    const auto matrix = compress(to_crs(a), options);
    const auto multiply = [&] { spmv("N", 1, matrix, cols, 0, rows); };
    multiply();  // A back end may set itself up at the first launch.
    const Events events = events_of(multiply);
    const bool has_passes = matrix.format() == Format::domains || matrix.format() == Format::ranked;
    if (has_passes || !detail::runs_on_host<Kokkos::DefaultExecutionSpace>) {
      EXPECT_THAT(events.launches, testing::AllOf(testing::Contains("pyknos::spmv"), testing::SizeIs(testing::Le(3U))));
    } else {
      EXPECT_THAT(events.launches, ElementsAre("pyknos::spmv"));
    }
    EXPECT_THAT(events.views, ElementsAre());
  });
}

TEST(Launches, ProductsTakeNothingFromTheHeapOnceTheWorkspaceIsThere) {
  if (!detail::runs_on_host<Kokkos::DefaultExecutionSpace>) GTEST_SKIP() << "a GPU's runtime has a heap of its own";
  const Model a = sampler(false);
  const Kokkos::View<double**, Kokkos::LayoutLeft> rows("rows", a.rows(), 5);
  const Kokkos::View<double**, Kokkos::LayoutLeft> cols("cols", a.cols, 5);
  const auto first = [](const auto& all, int count) { return Kokkos::subview(all, Kokkos::ALL, std::pair(0, count)); };
  ASSERT_EQ(allocations_of([] { ::operator delete(::operator new(1)); }), 1);
  const Kokkos::DefaultExecutionSpace space;
  launch_nothing(space);
  for_each_format(a, [&](const Options& options) {
    if (options.values == ValueCoding::zfp) return;  // It is decoded into a buffer per thread.
    const auto used = compress(to_crs(a), options);
    const auto multiply = [&](const auto& matrix, const char* mode, double alpha, int vectors) {
      *mode == 'T' ? spmv(space, mode, alpha, matrix, first(rows, vectors), 2, first(cols, vectors))
                   : spmv(space, mode, alpha, matrix, first(cols, vectors), 2, first(rows, vectors));
    };
    const auto own_allocations = [&](const auto& matrix, const char* mode, double alpha, int vectors) {
      const std::function<void()> work = [&] { multiply(matrix, mode, alpha, vectors); };
      long count = allocations_of(work);
      // With alpha = 0, y is only scaled. Every other launch has one item for each thread.
      for (const std::string& label : events_of(work).launches)
        count -= allocations_of_kokkos(space, label, /*is_over_elements=*/alpha == 0);
      // A product asks the space once for its threads, for which Kokkos 4.6 allocates.
      return count - (alpha == 0 ? 0 : allocations_of([&] { static_cast<void>(space.concurrency()); }));
    };
    multiply(used, "T", 1, 1);
    multiply(used, "N", 1, 5);
    EXPECT_EQ(own_allocations(used, "T", 1, 1), 0);
    EXPECT_EQ(own_allocations(used, "N", 1, 5), 0);

    const auto fresh = compress(to_crs(a), options);  // These need no workspace.
    EXPECT_EQ(own_allocations(fresh, "N", 1, 1), 0);
    EXPECT_EQ(own_allocations(fresh, "C", 1, 2), 0);
    EXPECT_EQ(own_allocations(fresh, "N", 0, 1), 0);
  });
}

template <class Space>
void expect_all_work_on(const Space& space) {
  const std::uint32_t instance = events_of([&] { launch_nothing(space); }).instances.at(0);
  const std::uint32_t usual = events_of([] { launch_nothing(Kokkos::DefaultExecutionSpace()); }).instances.at(0);
  ASSERT_NE(instance, usual);
  const Model a = sampler(false);
  const Kokkos::View<double**, Kokkos::LayoutLeft> rows("rows", a.rows(), 5);
  const Kokkos::View<double**, Kokkos::LayoutLeft> cols("cols", a.cols, 5);
  const Problem<double> problem(a);
  for_each_format(a, [&](const Options& options) {
    const auto matrix = compress(to_crs(a), options);
    const auto x = to_view(problem.x);
    const auto y = to_view(problem.y);
    const Events events = events_of([&] {
      spmv(space, "N", problem.alpha, matrix, x, problem.beta, y);
      spmv(space, "N", 1, matrix, cols, 0, rows);
      spmv(space, "N", 0, matrix, cols, 2, rows);
      spmv(space, "T", 1, matrix, rows, 0, cols);
    });
    space.fence();
    EXPECT_GE(events.launches.size(), 4U);
    EXPECT_THAT(events.instances, testing::Each(instance));
    EXPECT_TRUE(problem.expected.matches(to_vector(y), epsilon<double>));
  });
}

TEST(Launches, AllGoToTheSpaceThatIsGiven) {
#if defined(KOKKOS_ENABLE_SERIAL) && defined(KOKKOS_ENABLE_OPENMP) && !defined(KOKKOS_ENABLE_CUDA) && \
    !defined(KOKKOS_ENABLE_HIP)
  expect_all_work_on(Kokkos::Serial());
#else
  GTEST_SKIP() << "needs a second back end that can reach the default one's memory";
#endif
}

TEST(Regions, CompressingAndUpdatingHaveTheirOwnAndAnErrorEndsThem) {
  const auto a = to_crs(sampler(false));
  const Events events = events_of([&] {
    update_values(compress(a), a);
    compress_rows<Matrix<double>>(1, 1, [](std::int64_t row, auto& sink) { sink.add(row, 1); });
    EXPECT_THROW(compress(a, {Format::csx, IndexCoding::gamma}), Error);
  });
  EXPECT_THAT(events.regions,
              ElementsAre("pyknos::compress", "pyknos::update_values", "pyknos::compress", "pyknos::compress"));
  EXPECT_EQ(events.open_regions, 0);
}

}  // namespace
}  // namespace pyknos::test
