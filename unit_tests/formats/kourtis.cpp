// The worked examples and figures of Kourtis's paper and thesis.
#include "formats/csx/detection.hpp"
#include "support/shared_data.hpp"
#include "support/views.hpp"
#include "support/zoo.hpp"

#include <pyknos/gallery/generate.hpp>
#include <pyknos/io/read.hpp>

#include <gmock/gmock.h>

#include <map>

namespace pyknos::test {
namespace {

using Bytes = std::vector<int>;

const Model six_by_six{6,
                       {0, 2, 5, 6, 9, 12, 16},
                       {0, 1, 1, 3, 5, 2, 2, 4, 5, 0, 3, 4, 0, 2, 3, 5},
                       {5.4, 1.1, 6.3, 7.7, 8.8, 1.1, 2.9, 3.7, 2.9, 9.0, 1.1, 4.5, 1.1, 2.9, 3.7, 1.1}};

Model one_row(const std::vector<std::int64_t>& columns) {
  return {columns.back() + 1, {0, static_cast<std::int64_t>(columns.size())}, columns, Numbers(columns.size(), 1)};
}

Bytes first_index_bytes(const Model& a, const Options& options, std::size_t count) {
  const auto encoding = encoding_of(compress(to_crs(a), options));
  return {encoding.at(encoding.indices), encoding.at(encoding.indices) + count};
}

constexpr int new_row = 4;
constexpr int last = 0x80;  // Of a varint's bytes.

TEST(CsrDu, GivesTheUnitsOfThePapersExample) {
  // Flags, size less one, jump and deltas. The paper misprints the fifth unit's deltas as 2, 1.
  const Bytes units{new_row, 1,        last | 0, 1, new_row,  2, last | 1, 2,       2, new_row,
                    0,       last | 2, new_row,  2, last | 2, 2, 1,        new_row, 2, last | 0,
                    3,       1,        new_row,  3, last | 0, 2, 1,        2};
  EXPECT_EQ(first_index_bytes(six_by_six, {Format::csr_du}, units.size()), units);
}

TEST(CsrDu, GivesTheDeltasOfTable51) {
  Bytes unit{new_row | 1, 9, last | 40, 0};
  for (const int delta : {1, 409, 1362, 28, 1363, 30, 2, 6, 4}) unit.insert(unit.end(), {delta % 256, delta / 256});
  const Model row = one_row({40, 41, 450, 1812, 1840, 3203, 3233, 3235, 3241, 3245});
  EXPECT_EQ(first_index_bytes(row, {Format::csr_du}, unit.size()), unit);
}

TEST(CsrDu, SequentialUnitsAndSplitsEndAUnitEarly) {
  const Model row = one_row({1, 3, 4, 5, 6, 1000});
  EXPECT_EQ(first_index_bytes(row, parse_format("csr-du:4"), 10),
            (Bytes{new_row, 0, last | 1, 8, 3, last | 2, 0, 0, 994 % 128, last | 994 / 128}));
  Options split{Format::csr_du};
  split.delta_units.split = 4;
  EXPECT_EQ(first_index_bytes(row, split, 11), (Bytes{new_row, 4, last | 1, 2, 1, 1, 1, 0, 0, 994 % 128, last | 7}));
}

TEST(CsrVi, GivesTheValueTableOfThePapersExample) {
  const auto encoding = encoding_of(compress(to_crs(six_by_six), {Format::csr_vi}));
  const auto* table = encoding.at<double>(encoding.value_table);
  EXPECT_THAT(std::vector(table, table + encoding.value_table.bytes / 8),
              testing::ElementsAre(5.4, 1.1, 6.3, 7.7, 8.8, 2.9, 3.7, 9.0, 4.5));
  EXPECT_EQ(Bytes(encoding.at(encoding.values), encoding.at(encoding.values) + 16),
            (Bytes{0, 1, 2, 3, 4, 1, 5, 6, 5, 7, 1, 8, 1, 5, 6, 1}));
}

TEST(CsrVi, CodesWidenAtTheLimitsOfEachWidth) {
  for (const auto& [distinct, width] : {std::pair{256, 1}, {257, 2}, {65'536, 2}, {65'537, 4}}) {
    Model a = random_matrix(Pattern::empty, Values::constant, 0, 100, false, 0);
    while (a.nnz() < 70'000) {
      for (int column = 0; column < 100; ++column) a.add(column, a.nnz() % distinct);
      a.end_row();
    }
    const auto matrix = compress(to_crs(a), {Format::csr_vi});
    EXPECT_EQ(encoding_of(matrix).values.bytes / a.nnz(), width);
    EXPECT_TRUE(holds_exactly(matrix, to_crs(a)));
    EXPECT_TRUE(Problem<double>(a).is_solved_by(matrix));
  }
}

TEST(CsrVi, CountsTheDistinctValuesOfThePapersTable) {
  PYKNOS_NEED_SHARED_DATA();
  const std::map<std::string, int> published{
      {"gemat11", 32524},  {"orani678", 49455}, {"rdist1", 94104},   {"bayer10", 35815},
      {"coater2", 168772}, {"lns_3937", 4176},  {"sherman3", 11027}, {"sherman5", 15096},
      {"orsreg_1", 111},   {"saylr4", 11},      {"mcfe", 24381},     {"jpwh_991", 14},
      {"lp_cre_b", 217},   {"lp_cre_d", 199},   {"lp_fit2p", 560},   {"SiNa", 24317}};
  for (const auto& [name, distinct] : published) {
    const auto matrix = compress(read_matrix<CrsOf<>>(shared_matrix(name)), {Format::csr_vi});
    EXPECT_EQ(encoding_of(matrix).value_table.bytes / 8, distinct) << name;
  }
}

TEST(Kourtis, SizeReductionsAreThoseOfTheThesis) {
  const auto reduction = [](const CrsOf<>& a, const char* format) {
    const double crs = 12.0 * a.nnz() + 4.0 * (a.numRows() + 1);
    return 100 * (1 - static_cast<double>(compress(a, parse_format(format)).bytes()) / crs);
  };
  const auto grid = generate<CrsOf<>>("laplace7:200x200x100");
  EXPECT_NEAR(reduction(grid, "csr-du"), 15.9, 0.5);
  EXPECT_NEAR(reduction(grid, "csr-vi"), 55.7, 0.5);
  EXPECT_NEAR(reduction(grid, "csr-duvi"), 71.6, 0.5);
  const auto dense = generate<CrsOf<>>("dense:2000");
  EXPECT_NEAR(reduction(dense, "csr-du"), 24.9, 0.5);
  EXPECT_NEAR(reduction(dense, "csr-du:8"), 33.2, 0.5);
}

/// Each as its first index, its delta and its length.
std::vector<std::array<std::int64_t, 3>> delta_runs(const std::vector<std::int64_t>& indices, int limit) {
  std::vector<std::array<std::int64_t, 3>> runs;
  detail::csx::for_each_delta_run(
      static_cast<int>(indices.size()), [&](int i) { return indices[i]; }, limit,
      [&](int first, int count, std::int64_t delta) {
        runs.push_back({indices[first], delta, count});
      });
  return runs;
}

TEST(Csx, GivesTheRunLengthsOfTable71) {
  using Runs = std::vector<std::array<std::int64_t, 3>>;
  EXPECT_EQ(delta_runs({2, 3, 5, 7, 8, 9, 10, 11, 12, 13, 17}, 1),
            (Runs{{2, 2, 1}, {3, 1, 1}, {5, 2, 2}, {8, 1, 6}, {17, 4, 1}}));
}

TEST(Csx, DetectsOnlyTheOneRunOfFigure71) {
  using Runs = std::vector<std::array<std::int64_t, 3>>;
  EXPECT_EQ(delta_runs({1, 10, 11, 12, 13, 14, 21, 41, 61, 81}, 4), (Runs{{11, 1, 4}}));
}

TEST(Csx, FindsEveryDirectionAtAnyStride) {
  for (const auto& [down, right] :
       {std::pair{0, 1}, {0, 2}, {0, 3}, {0, 9}, {1, 0}, {2, 0}, {1, 1}, {3, 3}, {1, -1}, {9, -9}}) {
    SCOPED_TRACE(std::to_string(down) + " down, " + std::to_string(right) + " right");
    std::vector<Numbers> rows(250, Numbers(3000));
    for (int line = 0; line < 8; ++line) {
      for (int i = 0; i < 27; ++i)
        rows[line + i * down][300 + line * line * 41 + i * right] = 1.0 / (1 + i + 30 * line);
    }
    const Model a = from_dense(rows);
    const auto index_bytes = [&](const char* format) {
      const auto matrix = compress(to_crs(a), parse_format(format));
      EXPECT_TRUE(holds_exactly(matrix, to_crs(a)));
      for_each_kernel([&] { EXPECT_TRUE(Problem<double>(a).is_solved_by(matrix)); });
      return encoding_of(matrix).indices.bytes;
    };
    EXPECT_LE(index_bytes("csx"), 8 + 8 * 6);
    EXPECT_EQ(index_bytes("csx:horiz") <= 8 + 8 * 6, down == 0);
    EXPECT_GE(index_bytes("csx:delta"), a.nnz());
  }
}

TEST(Csx, LeavesOutASubstructureWithUnderATenthOfTheEntries) {
  const auto saving = [](int run) {
    Model a{100'000};
    for (std::int64_t row = 0; row < 16; ++row) {
      for (int i = 0; i < run; ++i) a.add(row * 150 + i, 1);
      for (std::int64_t i = 0; i < 100 - run; ++i) a.add(3000 + row * row * 7 + i * (i + row), 1);
      a.end_row();
    }
    return compress(to_crs(a), parse_format("csx:delta")).bytes() -
           compress(to_crs(a), parse_format("csx:horiz")).bytes();
  };
  EXPECT_EQ(saving(9), 0);
  EXPECT_GT(saving(11), 0);
}

}  // namespace
}  // namespace pyknos::test
