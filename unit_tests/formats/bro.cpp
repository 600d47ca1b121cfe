#include "support/shared_data.hpp"
#include "support/views.hpp"
#include "support/zoo.hpp"

#include <pyknos/io/read.hpp>
#include <pyknos/matrix/detail/encoding/validate.hpp>

#include <gmock/gmock.h>

namespace pyknos::test {
namespace {

using detail::bro::IntervalHeader;
using detail::bro::SliceHeader;
using testing::ElementsAre;

const Model four_by_five = from_dense({{3, 0, 2, 0, 0}, {2, 6, 5, 4, 1}, {0, 1, 9, 0, 7}, {0, 0, 0, 8, 3}});

/// The first chunk of the paper's example, to be read field by field.
class Example {
 public:
  explicit Example(const char* format) : encoding_(encoding_of(multiplied(format))) {}

  template <class T>
  std::vector<T> next(int count, int of = 0) {
    const T* first = stream_.take<T>(std::max(count, of));
    return {first, first + count};
  }

 private:
  static decltype(compress(to_crs(four_by_five))) multiplied(const char* format) {
    auto matrix = compress(to_crs(four_by_five), parse_format(format));
    const auto y = to_view(Numbers(4));
    spmv("N", 1, matrix, to_view(Numbers{1, 2, 3, 4, 5}), 0, y);
    EXPECT_EQ(to_vector(y), (Numbers{9, 50, 64, 47}));
    return matrix;
  }

  detail::HostEncoding encoding_;
  detail::ChunkStream<true> stream_{encoding_.indices_of(0).begin, encoding_.indices_of(0).end};
};

TEST(BroEll, PacksThePapersExample) {
  Example bytes("bro-ell:2");  // The gaps are 1 2 and 1 1 1 1 1, then 2 1 2 and 4 1.
  EXPECT_EQ(bytes.next<SliceHeader>(1)[0].steps, 5);
  EXPECT_THAT(bytes.next<std::uint8_t>(5, 8), ElementsAre(1, 2, 1, 1, 1));
  EXPECT_THAT(bytes.next<std::uint32_t>(2, 8), ElementsAre(0b0'0'0'10'1, 0b1'1'1'01'1));
  EXPECT_EQ(bytes.next<SliceHeader>(1)[0].steps, 3);
  EXPECT_THAT(bytes.next<std::uint8_t>(3, 8), ElementsAre(3, 1, 2));
  EXPECT_THAT(bytes.next<std::uint32_t>(2, 8), ElementsAre(0b10'1'010, 0b00'1'100));
}

TEST(BroCoo, PacksThePapersExample) {
  Example bytes("bro-coo");  // The rows are 0 0 1 1 1 1 1 2, then 2 2 3 3 and padding in the last.
  const IntervalHeader interval = bytes.next<IntervalHeader>(1)[0];
  EXPECT_EQ(interval.entries, 12);
  EXPECT_EQ(interval.width, 2);
  EXPECT_THAT(bytes.next<std::uint32_t>(8),
              ElementsAre(0b10'00, 0b10'00, 0b10'01, 0b10'01, 0b10'01, 0b10'01, 0b10'01, 0b01'10));
  EXPECT_THAT(bytes.next<std::uint32_t>(12), ElementsAre(0, 2, 0, 1, 2, 3, 4, 1, 2, 4, 3, 4));
}

TEST(BroHyb, SplitsThePapersExampleAfterThreeColumns) {
  Example bytes("bro-hyb");
  EXPECT_EQ(bytes.next<SliceHeader>(1)[0].steps, 3);
  EXPECT_THAT(bytes.next<std::uint8_t>(3, 8 + 32), ElementsAre(3, 2, 2));
  const IntervalHeader interval = bytes.next<IntervalHeader>(1)[0];
  EXPECT_EQ(interval.first_row, 1);
  EXPECT_EQ(interval.last_row, 1);
  EXPECT_THAT(bytes.next<std::uint32_t>(interval.entries), ElementsAre(3, 4));
}

TEST(BroEll, SavesWhatThePaperReportsOnEpb3) {
  PYKNOS_NEED_SHARED_DATA();
  const auto a = read_matrix<CrsOf<>>(shared_matrix("epb3"));
  const double ellpack = 4.0 * a.numRows() * 6;
  const auto index_bytes = static_cast<double>(encoding_of(compress(a, parse_format("bro-ell:256"))).index_bytes());
  EXPECT_NEAR(100 * (1 - index_bytes / ellpack), 83.2, 1);
}

TEST(BroEll, RefusesPaddingThatWouldExplodeAndPointsToHyb) {
  Model arrow{50'000};
  for (int row = 0; row < arrow.cols; ++row) {
    for (int column = row; column < (row == 0 ? arrow.cols : row + 1); ++column) arrow.add(column, 1);
    arrow.end_row();
  }
  EXPECT_THAT(error_of([&] { compress(to_crs(arrow), parse_format("bro-ell:256")); }),
              testing::HasSubstr("use BRO-HYB"));
  EXPECT_TRUE(holds_exactly(compress(to_crs(arrow), parse_format("bro-hyb:256")), to_crs(arrow)));
}

TEST(Bro, ReorderingSavesOnSkewedRowsAndNeverCosts) {
  for (const char* format : {"bro-ell:8", "bro-ell:256", "bro-hyb:32", "bro-ell:1000"}) {
    for (int pattern = 0; pattern < static_cast<int>(Pattern::count); ++pattern) {
      SCOPED_TRACE(format + std::string(", pattern ") + std::to_string(pattern));
      const Model model = random_matrix(static_cast<Pattern>(pattern), Values::few, 4500, 5000, false, 5);
      const auto a = to_crs(model);
      Options options = parse_format(format);
      const std::size_t as_given = compress(a, options).bytes();
      options.bro.reorder = true;
      const auto matrix = compress(a, options);
      EXPECT_LE(matrix.bytes(), as_given);
      if (static_cast<Pattern>(pattern) != Pattern::skewed) continue;
      EXPECT_LT(matrix.bytes(), as_given);
      EXPECT_TRUE(holds_exactly(matrix, a));
      EXPECT_TRUE(Problem<double>(model).is_solved_by(matrix));
      EXPECT_TRUE(Problem<double>(model, 'T').is_solved_by(matrix));
    }
  }
}

TEST(BroEll, GapsThatAddUpToZeroAreRefused) {
  const Model a{4'000'000'000, {0, 2}, {2'499'999'999, 3'999'999'999}, {1, 2}};
  const auto matrix = copy_to<Kokkos::HostSpace>(compress(to_crs<CrsOf<double, std::int64_t>>(a), {Format::bro_ell}));
  const detail::Encoding& encoding = detail::Access::storage(matrix).encoding;
  detail::ChunkStream<false> indices(encoding.indices_of(0).begin, nullptr);
  auto* const symbols = const_cast<std::uint32_t*>(detail::bro::Slice(indices).symbols);
  ASSERT_EQ(symbols[0], 2'500'000'000);
  symbols[detail::pack_size] = 0 - symbols[0];
  EXPECT_THAT(error_of([&] { detail::validate_bytes(encoding); }), testing::HasSubstr("a column is out of range"));
}

}  // namespace
}  // namespace pyknos::test
