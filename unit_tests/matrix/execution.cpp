// How products run on threads, and what memory they touch.
#include "contract.hpp"

#include <pyknos/core/detail/host/partition.hpp>

#include <sys/mman.h>
#include <unistd.h>

#include <thread>

namespace pyknos::test {
namespace {

constexpr bool on_host = detail::runs_on_host<Kokkos::DefaultExecutionSpace>;

TEST(Execution, NothingIsReadOutsideX) {
  if (!on_host) GTEST_SKIP() << "needs guard pages";
  const auto page = static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
  auto* pages = static_cast<char*>(mmap(nullptr, 3 * page, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0));
  ASSERT_EQ(mprotect(pages + page, page, PROT_READ | PROT_WRITE), 0);
  const Kokkos::View<double*> x(reinterpret_cast<double*>(pages + page), page / sizeof(double));
  const auto n = static_cast<std::int64_t>(x.size());
  Kokkos::deep_copy(x, 1);
  std::vector<Model> models{Model{n}};  // Nine points, whose first and last lines touch the ends of x.
  for (std::int64_t row = 0; row < n - 32; ++row, models[0].end_row()) {
    for (const int line : {0, 16, 32}) {
      for (int side = row % 16 == 0 ? 0 : -1; side <= (row % 16 == 15 ? 0 : 1); ++side)
        models[0].add(row + line + side, side + 2);
    }
  }
  for (int seed = 0; seed < 2 * static_cast<int>(Pattern::empty); ++seed) {
    models.push_back(random_matrix(static_cast<Pattern>(seed / 2), Values::by_diagonal, n + 3, n, false, seed));
  }
  for (const Model& a : models) {
    const Expected expected('N', 1, a, Numbers(n, 1), 0, Numbers(a.rows()));
    const Kokkos::View<double*> y("y", a.rows());
    for_each_format(a, [&](const Options& options) {
      const auto matrix = compress(to_crs(a), options);
      for_each_kernel([&] {
        spmv("N", 1, matrix, x, 0, y);
        EXPECT_TRUE(expected.matches(to_vector(y), epsilon<double>));
      });
    });
  }
  munmap(pages, 3 * page);
}

/// Threads that Kokkos did not start run its OpenMP kernels alone, so they also stand for another thread count.
TEST(Execution, TwoThreadsApplyingOneMatrixGetTheSameBitsAsAllCores) {
  Model a = random_matrix(Pattern::skewed, Values::distinct, 5000, 90'000, false, 1);
  for (int column = 0; column < a.cols; ++column) a.add(column, 1.0 / (column + 1));
  a.end_row();
  const auto x = to_view(random_numbers(a.cols, false, 1));
  for_each_format(a, [&](const Options& options) {
    const auto matrix = compress(to_crs(a), options);
    const Kokkos::View<double*> y[] = {to_view(Numbers(a.rows())), to_view(Numbers(a.rows())),
                                       to_view(Numbers(a.rows()))};
    const auto multiply = [&](int i) {
      for (int repeat = 0; repeat < 3; ++repeat) spmv("N", 1, matrix, x, 0, y[i]);
    };
    multiply(0);
    std::thread first(multiply, 1);
    std::thread second(multiply, 2);
    first.join();
    second.join();
    EXPECT_TRUE(same_bits(y[0], y[1]) && same_bits(y[0], y[2]));
  });
}

TEST(Execution, TwoThreadsCanMultiplyOneMatrixBySeveralVectors) {
  const Model a = random_matrix(Pattern::skewed, Values::distinct, 5000, 3000, false, 1);
  const auto matrix = compress(to_crs(a));
  using ByColumns = Kokkos::View<double**, Kokkos::LayoutLeft>;
  const auto x = to_view(random_numbers(a.cols * 10, false, 1));
  const auto products = [&] {
    return std::array{Kokkos::View<double*>("y", a.rows() * 5), Kokkos::View<double*>("y", a.rows() * 5)};
  };
  const auto multiply = [&](int half, const Kokkos::View<double*>& y) {
    for (int repeat = 0; repeat < 50; ++repeat) {
      spmv("N", 1, matrix, ByColumns(x.data() + a.cols * 5 * half, a.cols, 5), 0, ByColumns(y.data(), a.rows(), 5));
    }
  };
  const auto alone = products();
  const auto together = products();
  for (const int half : {0, 1}) multiply(half, alone[half]);
  std::thread first(multiply, 0, together[0]);
  std::thread second(multiply, 1, together[1]);
  first.join();
  second.join();
  EXPECT_TRUE(same_bits(alone[0], together[0]) && same_bits(alone[1], together[1]));
}

TEST(Execution, AYThatOutgrowsTheCacheIsWrittenWhole) {
  constexpr int rows = 3'200'003;
  const auto matrix =
      compress_rows<Matrix<double>>(rows, 1, [](std::int64_t row, auto& sink) { sink.add(0, row % 3 + 1); });
  const Kokkos::View<double*> memory("y", rows + 2);
  spmv("N", 2, matrix, to_view(Numbers{5}), 0, Kokkos::subview(memory, std::pair(1, rows + 1)));
  const auto y = detail::on_host(memory);
  for (int i = 0; i < rows + 2; ++i) ASSERT_EQ(y(i), i == 0 || i > rows ? 0 : 10 * ((i - 1) % 3 + 1)) << i;
}

TEST(Execution, AnyNumberOfWorkersVisitsEachItemOnce) {
  for (const int workers : {1, 2, 7, 300}) {
    detail::SharedRanges ranges(workers, 1000, [](std::int64_t i) { return i * i; });
    std::vector<int> visits(1000);
    for (int worker = workers; worker-- > 0;) {
      ranges.work(worker, [&](std::int64_t begin, std::int64_t end) {
        while (begin < end) ++visits[begin++];
      });
    }
    EXPECT_THAT(visits, testing::Each(1));
  }
}

TEST(Execution, ARowOfMillionsOfEntriesIsSharedEvenly) {
  Model a{4'000'000};
  for (int i = 0; i < 2'000'000; ++i) a.add(2 * i + i % 5 / 4, i % 7);
  a.end_row();
  const auto matrix = compress(to_crs(a));
  EXPECT_TRUE(Problem<double>(a).is_solved_by(matrix));
  const detail::HostEncoding encoding(detail::Access::storage(matrix));
  const auto work_before = [&](std::int64_t chunk) { return encoding.work_before(chunk); };
  EXPECT_NEAR(encoding.first_entry(detail::share_start(1, 4, encoding.chunks, work_before)), 500'000, 33'000);
}

}  // namespace
}  // namespace pyknos::test
