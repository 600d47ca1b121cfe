// How the ranked format numbers the columns, when it is chosen, and what it refuses to load.
#include "support/several_vectors.hpp"
#include "support/views.hpp"

#include <pyknos/gallery/generate.hpp>
#include <pyknos/matrix/detail/encoding/validate.hpp>

#include <gmock/gmock.h>

#include <random>
#include <set>

namespace pyknos::test {
namespace {

using testing::HasSubstr;

/// Its five columns have 1, 0, 20, 2 and 5 entries.
Model unequal_columns() {
  Model a{5};
  for (int row = 0; row < 20; ++row) {
    for (const auto& [column, entries] : {std::pair{0, 1}, {2, 20}, {3, 2}, {4, 5}}) {
      if (row < entries) a.add(column, 1 + row + 0.25 * column);
    }
    a.end_row();
  }
  return a;
}

/// The automatic choice on a CPU for a matrix whose x is 1.2 MB. Each row has up to eight columns from a function.
Format choice_for(const std::function<std::int64_t(std::int64_t row, std::int64_t cols)>& next_column) {
  Model a{150'000};
  for (std::int64_t row = 0; row < a.cols; ++row) {
    std::set<std::int64_t> columns;
    for (int i = 0; i < 8; ++i) columns.insert(next_column(row, a.cols));
    for (const std::int64_t column : columns) a.add(column, 1);
    a.end_row();
  }
  const auto crs = to_crs(a);
  return detail::choose_format(detail::canonical_input(crs, "test"), {}).ranking.front().request.format;
}

TEST(Ranked, TheMostUsedColumnsComeFirstAndEmptyOnesAreLeftOut) {
  const auto matrix = copy_to<Kokkos::HostSpace>(compress(to_crs(unequal_columns()), {Format::ranked}));
  const detail::Encoding& encoding = encoding_of(matrix);
  const auto* table = encoding.at<std::uint32_t>(encoding.index_table);
  EXPECT_THAT(std::vector(table, table + encoding.index_table.bytes / 4), testing::ElementsAre(2, 4, 0, 3));
}

TEST(Ranked, AnyNumberOfVectorsGoesThroughTheRanks) {
  const Model a = to_model(generate<CrsOf<>>("rmat:8"));
  const auto matrix = compress(to_crs(a), {Format::ranked});
  for (const int vectors : {1, 2, 5, 9}) {
    for (const char mode : {'N', 'H'})
      EXPECT_TRUE(SeveralVectors<double>(a, mode, {vectors, true}).are_solved_by(matrix)) << mode << vectors;
  }
}

TEST(Ranked, ItIsChosenOnlyIfScatteredColumnsDifferInUse) {
  std::mt19937_64 random(1);
  const auto any = [&](std::int64_t /*row*/, std::int64_t cols) { return static_cast<std::int64_t>(random() % cols); };
  const auto mostly_every_50th = [&](std::int64_t row, std::int64_t cols) {
    return random() % 4 == 0 ? any(row, cols) : any(row, cols) / 50 * 50;
  };
  const auto band_or_first = [&](std::int64_t row, std::int64_t cols) {
    return random() % 2 == 0 ? any(row, 4) : (row + any(row, 100)) % cols;
  };
  EXPECT_EQ(choice_for(mostly_every_50th), Format::ranked);
  EXPECT_NE(choice_for(any), Format::ranked);
  EXPECT_NE(choice_for(band_or_first), Format::ranked);
}

TEST(Ranked, ADamagedTableIsRefused) {
  const auto whole = compress(to_crs(unequal_columns()), {Format::ranked});
  const auto error_with = [&](std::uint32_t first_column, std::int64_t ranks) {
    const auto matrix = copy_to<Kokkos::HostSpace>(whole);
    auto& storage = detail::Access::storage(matrix);
    std::memcpy(storage.bytes.data() + storage.encoding.index_table.offset, &first_column, 4);
    storage.encoding.index_table.bytes = 4 * ranks;
    return error_of([&] { detail::validate_bytes(storage.encoding); });
  };
  EXPECT_EQ(error_with(1, 4), "(nothing was thrown)");
  EXPECT_THAT(error_with(4, 4), HasSubstr("a column has two ranks"));
  EXPECT_THAT(error_with(5, 4), HasSubstr("a column is out of range"));
  EXPECT_THAT(error_with(2, 3), HasSubstr("a column is out of range"));
}

}  // namespace
}  // namespace pyknos::test
