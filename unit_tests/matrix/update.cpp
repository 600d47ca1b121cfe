// That new values are written in place where they fit, and that nothing is lost where they do not.
#include "contract.hpp"
#include "support/meshes.hpp"
#include "support/tools.hpp"

namespace pyknos::test {
namespace {

template <class Compressed>
const void* address_of(const Compressed& matrix) {
  return detail::Access::storage(matrix).bytes.data();
}

Model scaled(Model a, double factor) {
  for (Number& value : a.values) value *= factor;
  return a;
}

TYPED_TEST(Contract, ScaledValuesAreWrittenInPlace) {
  std::vector<Model> models = samplers(this->complex);
  models.push_back(symmetric(1, 600, this->complex));
  models.push_back(symmetric(3, 200, this->complex));
  for (const Model& a : models) {
    const auto once = to_crs<TypeParam>(scaled(a, -2)), twice = to_crs<TypeParam>(scaled(a, 0.25));
    this->stored(to_crs<TypeParam>(a), [&](const auto& matrix) {
      const void* before = address_of(matrix);
      const bool has_places = encoding_of(matrix).value_coding < ValueCoding::one_bit;
      for (const auto& changed : {once, twice}) {
        update_values(matrix, changed);
        EXPECT_TRUE(holds_exactly(matrix, changed));
        EXPECT_TRUE(address_of(matrix) == before || !has_places);
      }
    });
  }
}

TEST(Update, OneValueThatNoLongerFitsIsKept) {
  for (const Model& a : {sampler(false), stencil(700, false), symmetric(1, 600, false), Mesh{15, 2}.assemble()}) {
    for_each_format(a, [&](const Options& options) {
      if (options.values == ValueCoding::single || options.values >= ValueCoding::one_bit) return;
      for (std::int64_t entry = 11; entry < a.nnz(); entry += a.nnz() / 7) {
        const auto matrix = compress(to_crs(a), options);
        Model changed = a;
        changed.values[entry] = 0.1234567;
        update_values(matrix, to_crs(changed));
        ASSERT_TRUE(holds_exactly(matrix, to_crs(changed))) << entry;
      }
    });
  }
}

TEST(Update, RoundingErrorsMayMoveFromCallToCall) {
  Mesh mesh{40, 3, Mirrors::rounded, true, true};
  const auto matrix = compress(to_crs(mesh.assemble()), {Format::domains});
  const void* before = address_of(matrix);
  for (mesh.seed = 1; mesh.seed < 4; ++mesh.seed) {
    const Model a = mesh.assemble();
    update_values(matrix, to_crs(a));
    EXPECT_EQ(address_of(matrix), before);
    EXPECT_TRUE(holds_exactly(matrix, to_crs(a)));
    EXPECT_TRUE(Problem<double>(a).is_solved_by(matrix));
  }
  mesh.mirrors = Mirrors::unrelated;
  update_values(matrix, to_crs(mesh.assemble()));
  EXPECT_TRUE(holds_exactly(matrix, to_crs(mesh.assemble())));
}

TEST(Update, ALaterCallStillRefusesAnotherPatternAndChangesNothing) {
  const Model a = Mesh{12}.assemble();
  Model moved = scaled(a, 2), regrouped = moved, outside = moved;
  const std::int64_t last = a.row_map[100] - 1;
  moved.columns[last] = moved.columns[last] + 1 == a.cols ? moved.columns[last] - 1 : moved.columns[last] + 1;
  --regrouped.row_map[100];
  outside.columns.back() = a.cols;
  for_each_format(a, [&](const Options& options) {
    const auto matrix = compress(to_crs(a), options);
    update_values(matrix, to_crs(a));
    for (const Model& other : {moved, regrouped, outside}) {
      EXPECT_THAT(error_of([&] { update_values(matrix, to_crs(other)); }),
                  testing::StartsWith("pyknos::update_values"));
    }
    EXPECT_TRUE(holds_exactly(matrix, to_crs(a)));
  });
}

/// Updates as a GPU does, on whatever the default back end is, and returns whether the host had no part in it.
template <class Compressed>
bool stays_on_device(const Compressed& matrix, const Model& a) {
  const auto crs = to_crs(a);
  const Events events = events_of([&] { detail::update</*OnDevice=*/true>(matrix, crs); });
  EXPECT_TRUE(holds_exactly(matrix, crs));
  return std::count(events.launches.begin(), events.launches.end(), "pyknos::fingerprint") == 0;
}

TEST(Update, StaysOnTheDeviceFromTheSecondCallWhileTheValuesFit) {
  const Model a = stencil(200, false);
  for (const char* name : {"interleaved", "interleaved+single", "csr", "bro-hyb", "tiled"}) {
    SCOPED_TRACE(name);
    const auto matrix = compress(to_crs(a), parse_format(name));
    EXPECT_FALSE(stays_on_device(matrix, scaled(a, 2)));
    EXPECT_TRUE(stays_on_device(matrix, scaled(a, -4)));

    const detail::Storage kept = detail::Access::storage(matrix);
    const auto bytes = [&] { return to_vector<int>(kept.bytes); };
    const std::vector<int> before = bytes();
    EXPECT_TRUE(stays_on_device(matrix, a));
    EXPECT_EQ(bytes(), before);

    Model moved = scaled(a, 8), regrouped = moved, uneven = a;
    ++moved.columns[a.row_map[100] - 1];
    --regrouped.row_map[100];
    for (const Model& other : {moved, regrouped})
      EXPECT_THAT(error_of([&] { stays_on_device(matrix, other); }), testing::StartsWith("pyknos::update_values"));
    EXPECT_TRUE(holds_exactly(matrix, to_crs(a)));

    uneven.values[a.row_map[70]] = 0.375;
    const bool shares_values = matrix.format() == Format::interleaved || matrix.format() == Format::tiled;
    EXPECT_EQ(stays_on_device(matrix, uneven), !shares_values);
  }
}

TEST(Update, UnsortedRowsAreNeverTakenAsTheyAreOnTheDevice) {
  const auto matrix = compress(to_crs(from_dense({{1, 2}, {0, 3}})), {Format::csr});
  for (const double value : {5, 6, 7}) {
    detail::update</*OnDevice=*/true>(matrix, to_crs(Model{2, {0, 2, 3}, {1, 0, 1}, {value, 4, 9}}));
    EXPECT_TRUE(holds_exactly(matrix, to_crs(from_dense({{4, value}, {0, 9}}))));
  }
}

TEST(Update, UnsortedRowsAreSortedOnEveryCall) {
  const auto matrix = compress(to_crs(from_dense({{1, 2}, {0, 3}})));
  for (const double value : {5, 7}) {
    update_values(matrix, to_crs(Model{2, {0, 3, 4}, {1, 0, 1, 1}, {value, 4, 1, 9}}));
    EXPECT_TRUE(holds_exactly(matrix, to_crs(from_dense({{4, value + 1}, {0, 9}}))));
  }
}

TEST(Update, SingleValuesAreRoundedInPlaceAndOverflowChangesNothing) {
  const Model a = Mesh{20, 1, Mirrors::unrelated}.assemble();
  const Options single = parse_format("tiled+single");
  const auto matrix = compress(to_crs(a), single);
  const void* before = address_of(matrix);
  Model changed = scaled(a, 1.0 / 3);
  const auto rounded = decompress<CrsOf<>>(compress(to_crs(changed), single));
  update_values(matrix, to_crs(changed));
  EXPECT_EQ(address_of(matrix), before);
  EXPECT_TRUE(holds_exactly(matrix, rounded));
  changed = scaled(a, 5);
  changed.values.back() = 1e300;
  EXPECT_THAT(error_of([&] { update_values(matrix, to_crs(changed)); }), testing::HasSubstr("too large for single"));
  EXPECT_TRUE(holds_exactly(matrix, rounded));

  Options unrounded = parse_format("auto+single");
  unrounded.multiplications = 1;
  const auto exact = compress(to_crs(a), unrounded);
  EXPECT_THAT(error_of([&] { update_values(exact, to_crs(changed)); }), testing::HasSubstr("too large for single"));
}

}  // namespace
}  // namespace pyknos::test
