// That each of the tiled format's encodings is chosen where it should be, and holds at the limits of its fields.
#include "tiled.hpp"

#include "support/several_vectors.hpp"
#include "support/zoo.hpp"

#include <pyknos/gallery/generate.hpp>

namespace pyknos::test {
namespace {

/// Rows of `length` scattered columns below `span`, which `height` neighbouring rows share.
template <class Value>
Model scattered(int rows, int length, int span, int height, const Value& value) {
  Model a{span};
  for (int row = 0; row < rows; ++row) {
    const std::int64_t gap = span / length;
    for (std::int64_t i = 0; i < length; ++i) a.add(i * gap + (row / height * 7919 + i * i) % gap, value(a.nnz()));
    a.end_row();
  }
  return a;
}

double distinct(std::int64_t i) { return 1.0 / static_cast<double>(i + 3); }

TEST(Tiled, AConstantStencilStoresAlmostNothing) {
  EXPECT_LT(tiled_bytes_per_entry(to_model(generate<CrsOf<>>("hpcg:64x8x8"))), 0.5);
}

template <class Compressed>
std::int64_t tiles_of(detail::tiled::PartKind kind, const Compressed& matrix) {
  const auto encoding = encoding_of(matrix);
  std::int64_t tiles = 0;
  for (std::int64_t tile = 0; tile < encoding.chunks; ++tile)
    tiles += detail::Tiled::is_all(kind, encoding, tile) ? 1 : 0;
  return tiles;
}

template <class Scalar>
void expect_stored_in_y(const char* spec, detail::tiled::PartKind kind) {
  SCOPED_TRACE(spec);
  Model a = to_model(generate<CrsOf<>>(spec));
  for (Number& value : a.values) value = static_cast<Scalar>(value.real());
  const auto matrix = compress(to_crs<CrsOf<Scalar>>(a), {Format::tiled});
  EXPECT_GT(tiles_of(kind, matrix), 0);
  const Numbers unknown(a.rows(), std::numeric_limits<double>::quiet_NaN());
  const Problem<Scalar> overwriting(a, 'N', -2, random_numbers(a.cols, false, 1), 0, unknown);
  for_each_kernel([&] {
    EXPECT_TRUE(overwriting.is_solved_by(matrix));
    EXPECT_TRUE(SeveralVectors<Scalar>(a, 'N', {3, false}).are_solved_by(matrix));
    EXPECT_TRUE(SeveralVectors<Scalar>(a, 'N', {13, true}).are_solved_by(matrix));
    EXPECT_TRUE(SeveralVectors<Scalar>(a, 'N', {2, false}, {2, false, 2}).are_solved_by(matrix));
  });
}

/// The left half of a grid, as the rank that owns it sees it: the columns across the cut come after its own.
Model left_half(const Model& grid, int width) {
  const int half = width / 2;
  const std::int64_t lines = grid.rows() / width;
  Model a{lines * (half + 1)};
  for (std::int64_t row = 0; row < grid.rows(); ++row) {
    if (row % width >= half) continue;
    for (const bool ghosts : {false, true}) {
      for (std::int64_t i = grid.row_map[row]; i < grid.row_map[row + 1]; ++i) {
        const std::int64_t line = grid.columns[i] / width, x = grid.columns[i] % width;
        if ((x == half) == ghosts) a.add(ghosts ? lines * half + line : line * half + x, grid.values[i]);
      }
    }
    a.end_row();
  }
  return a;
}

TEST(Tiled, AStencilSurvivesGhostColumns) {
  using detail::tiled::PartKind;
  const Model a = left_half(to_model(generate<CrsOf<>>("hpcg:90x24x3")), 90);
  const auto matrix = compress(to_crs(a), {Format::tiled});
  const auto encoding = encoding_of(matrix);
  std::int64_t stencils = 0;
  for (std::int64_t tile = 0; tile < encoding.chunks; ++tile)
    stencils += detail::Tiled::begins_with(PartKind::stencil, encoding, tile) ? 1 : 0;
  EXPECT_GT(2 * stencils, encoding.chunks);
  EXPECT_LT(tiled_bytes_per_entry(a), 0.6);
  EXPECT_TRUE(Problem<double>(a).is_solved_by<detail::TeamMapping>(matrix));
  EXPECT_TRUE(SeveralVectors<double>(a, 'N', {5, true}).are_solved_by(matrix));
}

TEST(Tiled, TilesThatGoStraightToYHonourAlphaBetaAndStrides) {
  using detail::tiled::PartKind;
  for (const auto& [spec, kind] : {std::pair{"hpcg:45x9x3", PartKind::stencil},
                                   {"laplace7:40x9x3", PartKind::diagonals},
                                   {"diffusion7:40x9x3", PartKind::diagonals}}) {
    for_precompiled<double, float>(
        [spec = spec, kind = kind](auto zero) { expect_stored_in_y<decltype(zero)>(spec, kind); });
  }
}

TEST(Tiled, OneOddEntryCostsAStencilOneTile) {
  const auto stencils_in = [](const Model& a) {
    tiled_bytes_per_entry(a);
    return tiles_of(detail::tiled::PartKind::stencil, compress(to_crs(a), {Format::tiled}));
  };
  const Model a = stencil(640, false);
  const std::int64_t all = stencils_in(a);
  EXPECT_EQ(all, 4);
  for (std::int64_t odd = a.row_map[200]; odd < a.row_map[201]; ++odd) {
    Model changed = a;
    changed.values[odd] = 3;
    EXPECT_EQ(stencils_in(changed), all - 1);
    Model shorter = a;
    shorter.columns.erase(shorter.columns.begin() + odd);
    shorter.values.erase(shorter.values.begin() + odd);
    for (std::int64_t row = 201; row <= a.rows(); ++row) --shorter.row_map[row];
    EXPECT_EQ(stencils_in(shorter), all - 1);
  }
}

TEST(Tiled, StencilsHoldAtTheirLimit) {
  for (const int points : {127, 128, 129}) {
    Model a{1200};
    for (int row = 0; row < 1024; ++row, a.end_row()) {
      for (int i = 0; i < points; ++i) a.add(row + i + 1, distinct(i));
    }
    tiled_bytes_per_entry(a);
    EXPECT_EQ(tiles_of(detail::tiled::PartKind::stencil, compress(to_crs(a), {Format::tiled})) > 0, points <= 128);
  }
}

TEST(Tiled, AnyNumberOfVectorsMayLieAnyWay) {
  Model cut = scattered(300, 5, 40'000, 1, distinct);  // The next row is in pieces.
  for (int column = 0; column < cut.cols; ++column) cut.add(column, distinct(column));
  cut.end_row();
  for (int row = 0; row < 4; ++row, cut.end_row()) {
    for (int column = row; column < cut.cols; column += 2 + column % 3) cut.add(column, distinct(column));
  }
  for (const Model& a : {sampler(false), samplers(false).back(), cut}) {
    const auto matrix = compress(to_crs(a), {Format::tiled});
    for (const int vectors : {3, 4, 7, 8, 9, 12}) {
      for (const bool by_rows : {false, true}) {
        EXPECT_TRUE(SeveralVectors<double>(a, 'N', {vectors, by_rows}).are_solved_by(matrix));
      }
    }
    EXPECT_TRUE(SeveralVectors<double>(a, 'N', {19, false, 2}, {19, true}).are_solved_by(matrix));
    EXPECT_TRUE(SeveralVectors<double>(a, 'N', {8, true}, {8, false, 2}).are_solved_by(matrix));
  }
}

TEST(Tiled, NearColumnsTakeTwoBytesAndFarOnesFour) {
  EXPECT_NEAR(tiled_bytes_per_entry(scattered(2048, 40, 60'000, 1, distinct)), 8 + 2, 0.15);
  EXPECT_NEAR(tiled_bytes_per_entry(scattered(2048, 40, 3'000'000, 1, distinct)), 8 + 4, 0.15);
}

TEST(Tiled, RowsWithTheSameColumnsShareThem) {
  EXPECT_LT(tiled_bytes_per_entry(scattered(2048, 64, 60'000, 4, distinct)), 8 + 0.7);
}

TEST(Tiled, ValuesTakeTheNarrowestExactForm) {
  const auto bytes_with = [](auto value) { return tiled_bytes_per_entry(scattered(4096, 40, 60'000, 1, value)) - 2; };
  EXPECT_NEAR(bytes_with([](std::int64_t) { return 0.1; }), 0, 0.15);
  EXPECT_NEAR(bytes_with([](std::int64_t i) { return distinct(i % 13); }), 1, 0.15);
  EXPECT_NEAR(bytes_with([](std::int64_t i) { return distinct(i % 257); }), 2.5, 0.3);
  EXPECT_NEAR(bytes_with([](std::int64_t i) { return static_cast<float>(distinct(i)); }), 4, 0.15);
}

TEST(Tiled, FieldsHoldAtTheirLimits) {
  for (const int length : {7, 8, 9, 127, 128, 255, 256}) {
    EXPECT_LT(tiled_bytes_per_entry(scattered(300, length, 4000, 1, distinct)), 12);
  }
  for (const int span : {65'535, 65'536, 65'537}) {
    Model a{span + 1};
    for (int row = 0; row < 64; ++row) {
      for (int i = 0; i < (row < 60 ? 1 : 200); ++i) a.add(i * 3 + 1, distinct(a.nnz()));
      a.add(span, 1);
      a.end_row();
    }
    EXPECT_LT(tiled_bytes_per_entry(a), 14);
  }
}

TEST(Tiled, AutomaticIsNeverLargerThanCrsAndAHeader) {
  for (const Model& a : {scattered(1, 1, 1, 1, distinct), scattered(5000, 3, 3'000'000, 1, distinct)}) {
    EXPECT_LE(compress(to_crs(a)).bytes(), 12 * a.nnz() + 4 * (a.rows() + 1) + 128);
  }
}

}  // namespace
}  // namespace pyknos::test
