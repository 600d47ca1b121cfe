// Matrices that come from a function, go to another space, or are read through cursors.
#include "contract.hpp"

#include <sys/resource.h>

namespace pyknos::test {
namespace {

using Generated = Matrix<double, int>;

TEST(CompressRows, GivesWhatCompressGivesFromRowsInAnyOrder) {
  Model a = sampler(false);
  a.cols = 80'000;
  for (int column = 0; column < a.cols; column += 2) a.add(column, column % 9);
  a.end_row();
  const auto backwards_in_halves = [&](std::int64_t row, RowSink<double>& sink) {
    for (int half = 0; half < 2; ++half) {
      for (std::int64_t i = a.row_map[row + 1]; i-- > a.row_map[row];) sink.add(a.columns[i], a.values[i].real() / 2);
    }
  };
  for_each_format(a, [&](const Options& options) {
    EXPECT_TRUE(holds_exactly(compress_rows<Generated>(a.rows(), a.cols, backwards_in_halves, options), to_crs(a)));
  });
}

TEST(CompressRows, BadRowsAreNamed) {
  const auto error_with = [](std::int64_t rows, const std::function<void(std::int64_t, RowSink<double>&)>& generate) {
    return error_of([&] { compress_rows<Generated>(rows, 5, generate); });
  };
  EXPECT_THAT(error_with(9, [](std::int64_t row, auto& sink) { sink.add(row, 1); }),
              testing::HasSubstr("row 5 has column 5"));
  EXPECT_THAT(error_with(std::int64_t{1} << 31, nullptr), testing::HasSubstr("too large for ordinals"));
  int calls = 0;
  EXPECT_THAT(error_with(1,
                         [&](std::int64_t, auto& sink) {
                           if (calls++ == 0) sink.add(0, 1);
                         }),
              testing::HasSubstr("the same row each time"));
}

TEST(CompressRows, ALongRowIsNotGeneratedAnewForEachPiece) {
  constexpr std::int64_t length = 40 * detail::max_chunk_entries;
  std::atomic<int> calls = 0;
  const auto generate = [&](std::int64_t /*row*/, RowSink<double>& sink) {
    ++calls;
    for (std::int64_t column = 0; column < length; ++column) sink.add(column, static_cast<double>(column % 3));
  };
  const auto matrix = compress_rows<Generated>(1, length, generate);
  EXPECT_LE(calls, 8 * Kokkos::DefaultHostExecutionSpace().concurrency());  // Once a thread for each pass.
  const Kokkos::View<double*> y("y", 1);
  spmv("N", 1, matrix, to_view(Numbers(length, 1)), 0, y);
  EXPECT_EQ(to_vector(y), Numbers{length - 1.0});
}

TEST(CompressRows, MoreThanTwoToThe31EntriesFitInSixGigabytes) {
  if (std::getenv("PYKNOS_TEST_HUGE") == nullptr) GTEST_SKIP() << "set PYKNOS_TEST_HUGE to run this";
  constexpr std::int64_t n = 432;
  const auto for_each_neighbour = [](std::int64_t row, const auto& f) {
    const auto near = [](std::int64_t i) {
      return std::pair(std::max<std::int64_t>(i - 1, 0), std::min(i + 1, n - 1));
    };
    for (auto [z, last_z] = near(row / n / n); z <= last_z; ++z) {
      for (auto [y, last_y] = near(row / n % n); y <= last_y; ++y) {
        for (auto [x, last_x] = near(row % n); x <= last_x; ++x) f((z * n + y) * n + x);
      }
    }
  };
  const auto matrix = compress_rows<Generated>(n * n * n, n * n * n, [&](std::int64_t row, RowSink<double>& sink) {
    for_each_neighbour(row, [&](std::int64_t column) { sink.add(column, column == row ? 26 : -1); });
  });
  EXPECT_EQ(matrix.nnz(), (3 * n - 2) * (3 * n - 2) * (3 * n - 2));
  EXPECT_GT(matrix.nnz(), std::size_t{1} << 31);

  const Kokkos::View<double*> x("x", n * n * n);
  const Kokkos::View<double*> y("y", n * n * n);
  const auto host_x = Kokkos::create_mirror_view(x);
  for (std::size_t i = 0; i < x.size(); ++i) host_x(i) = static_cast<double>(i % 1009);
  Kokkos::deep_copy(x, host_x);
  spmv("N", 1, matrix, x, 0, y);
  const auto host_y = detail::on_host(y);
  for (std::int64_t row = n * n * n - 1; row >= 0; row -= 7) {
    double expected = 27 * host_x(row);
    for_each_neighbour(row, [&](std::int64_t column) { expected -= host_x(column); });
    ASSERT_EQ(host_y(row), expected) << row;
  }
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  std::cout << "Peak memory: " << usage.ru_maxrss / 1024 << " MiB, of which the matrix has " << (matrix.bytes() >> 20)
            << '\n';
  EXPECT_LT(usage.ru_maxrss, 6'000'000'000 / 1024);
}

TEST(CopyTo, MakesAMatrixOfItsOwnInAnotherSpace) {
  Model a = sampler(false);
  const auto original = compress(to_crs(a), {Format::bro_hyb});
  const auto copy = copy_to<Kokkos::DefaultExecutionSpace>(copy_to<Kokkos::HostSpace>(original));
  const Problem<double> problem(a);
  a.values.assign(a.nnz(), 1);
  update_values(original, to_crs(a));
  EXPECT_TRUE(problem.is_solved_by(copy));
}

using Units = CodedRows<DeltaUnits, IndexedValues>;

struct ReadRows {
  RowCursors<decltype(compress<Units>(CrsOf<>()))> cursors;
  Kokkos::View<double*> sums;

  KOKKOS_FUNCTION void operator()(int block) const {
    const std::int64_t end = detail::lesser<std::int64_t>(100 * (block + 1), sums.size());
    for (auto cursor = cursors.at(100 * block); cursor.row() < end;) {
      double& sum = sums(cursor.row());
      cursor.read([&](std::int64_t column, double value) { sum += static_cast<double>(column) * value; });
    }
  }
};

TEST(RowCursor, ReadsAcrossChunksAndThePiecesOfLongRows) {
  Model a = random_matrix(Pattern::scattered, Values::few, 600, 70'000, false, 1);
  for (int row = 0; row < 2; ++row, a.end_row()) {
    for (int column = 0; column < a.cols; ++column) a.add(column, column % 5);
  }
  a.end_row();
  Numbers columns(a.cols);
  for (int column = 0; column < a.cols; ++column) columns[column] = column;
  const Kokkos::View<double*> sums("sums", a.rows());
  Kokkos::parallel_for(7, ReadRows{RowCursors(compress<Units>(to_crs(a))), sums});
  EXPECT_TRUE(Expected('N', 1, a, columns, 0, Numbers(a.rows())).matches(to_vector(sums), epsilon<double>));
}

}  // namespace
}  // namespace pyknos::test
