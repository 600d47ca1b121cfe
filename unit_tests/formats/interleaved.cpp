// What the interleaved format saves, and what it refuses to load.
#include "support/views.hpp"
#include "support/zoo.hpp"

#include <pyknos/gallery/generate.hpp>
#include <pyknos/matrix/detail/encoding/validate.hpp>

#include <gmock/gmock.h>

namespace pyknos::test {
namespace {

double bytes_per_entry(const CrsOf<>& a, const char* format = "interleaved") {
  const auto matrix = compress(a, parse_format(format));
  EXPECT_TRUE(matrix.is_lossy() || holds_exactly(matrix, a));
  return static_cast<double>(matrix.bytes()) / a.nnz();
}

TEST(Interleaved, AConstantStencilStoresEachDiagonalOnce) {
  EXPECT_LT(bytes_per_entry(generate<CrsOf<>>("hpcg:64x8x8")), 0.35);
}

TEST(Interleaved, AVaryingStencilStoresLittleButItsValues) {
  const auto a = generate<CrsOf<>>("diffusion7:32");
  EXPECT_LT(bytes_per_entry(a), 8.5);
  EXPECT_LT(bytes_per_entry(a, "interleaved+single"), 4.5);
  EXPECT_LT(bytes_per_entry(a, "interleaved+half"), 2.7);
}

TEST(Interleaved, RowsOfAnyLengthAreNotPaddedAndBlocksShareAnIndex) {
  EXPECT_LT(bytes_per_entry(generate<CrsOf<>>("mesh:4000")), 8 + 2 + 0.4);
  EXPECT_LT(bytes_per_entry(generate<CrsOf<>>("elasticity:1000")), 8 + 2.0 / 3 + 0.2);
}

TEST(Interleaved, RepeatedValuesBecomeCodesOfOneOrTwoBytes) {
  const auto bytes_with = [](int distinct) {
    Model a = to_model(generate<CrsOf<>>("mesh:4000"));
    for (std::int64_t i = 0; i < a.nnz(); ++i) a.values[i] = 1.0 / static_cast<double>(1 + i % distinct);
    return bytes_per_entry(to_crs(a));
  };
  EXPECT_LT(bytes_with(20), 1 + 2 + 0.5);
  EXPECT_LT(bytes_with(300), 2 + 2 + 1.2);
}

TEST(Interleaved, DoublesThatAreFloatsTakeFourBytes) {
  Model a = to_model(generate<CrsOf<>>("mesh:4000"));
  for (Number& value : a.values) value = static_cast<float>(value.real());
  EXPECT_LT(bytes_per_entry(to_crs(a)), 4 + 2 + 0.4);
}

TEST(Interleaved, AGraphWithOneValueStoresItOncePerSlice) {
  EXPECT_LT(bytes_per_entry(to_crs(random_matrix(Pattern::skewed, Values::constant, 3000, 3000, false, 1))), 3);
}

TEST(Interleaved, LanesThatWouldRaceOrLeaveARowOutAreRefused) {
  namespace format = detail::interleaved;
  Model a{200};
  for (const int length : {3, 150, 1}) {
    for (int i = 0; i < length; ++i) a.add(i, i + 1);
    a.end_row();
  }
  const auto whole = compress(to_crs(a), {Format::interleaved});
  const auto error_after = [&](const std::function<void(std::uint8_t*, format::ChunkHeader&)>& damage) {
    const auto matrix = copy_to<Kokkos::HostSpace>(whole);
    const auto& storage = detail::Access::storage(matrix);
    std::uint8_t* chunk = storage.bytes.data() + storage.encoding.indices.offset;
    damage(chunk, *reinterpret_cast<format::ChunkHeader*>(chunk));
    return error_of([&] { detail::validate_bytes(storage.encoding); });
  };
  using testing::HasSubstr;
  EXPECT_THAT(error_after([](auto*, auto&) {}), HasSubstr("nothing was thrown"));
  EXPECT_THAT(error_after([](auto*, auto& header) { header.followers = 0; }), HasSubstr("impossible row"));
  EXPECT_THAT(error_after([](auto* chunk, auto& header) { chunk[header.followers + 1] = 200; }),
              HasSubstr("impossible row"));
  EXPECT_THAT(error_after([](auto*, auto& header) { --header.lanes; }), HasSubstr("a row has no lane"));
  EXPECT_THAT(error_after([](auto*, auto& header) { header.exponents = 60'000; }), HasSubstr("a stream ends early"));
}

}  // namespace
}  // namespace pyknos::test
