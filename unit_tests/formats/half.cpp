/// Half values, and the sliced format that is made for them.
#include "support/problems.hpp"
#include "support/views.hpp"

#include <pyknos/matrix/detail/encoding/validate.hpp>

#include <gmock/gmock.h>

namespace pyknos::test {
namespace {

TEST(Half, RoundsToTheNearestBinary16) {
  EXPECT_EQ(detail::to_half(1), 0x3C00);
  EXPECT_EQ(detail::to_half(-0.333333F), 0xB555);
  EXPECT_EQ(detail::to_half(0x1p-24F), 1);
  for (std::uint16_t bits = 0; bits < 0x3FFF; ++bits) {
    const float low = detail::from_half(bits), high = detail::from_half(bits + 1), middle = (low + high) / 2;
    ASSERT_EQ(low, std::ldexp(bits < 1024 ? bits : 1024 + bits % 1024, std::max(bits / 1024, 1) - 25));
    ASSERT_EQ(detail::to_half(std::nextafter(middle, low)), bits);
    ASSERT_EQ(detail::to_half(middle), bits + bits % 2);
    ASSERT_EQ(detail::to_half(-std::nextafter(middle, high)), 0x8001 + bits);
  }
}

TEST(Half, KeepsItsBoundInRowsOfEveryScale) {
  for_precompiled<double, float, Kokkos::complex<double>>([](auto zero) {
    using Scalar = decltype(zero);
    using Limits = std::numeric_limits<detail::Real<Scalar>>;
    Model given{40};
    for (int power = Limits::min_exponent - Limits::digits + 2; power < Limits::max_exponent;
         ++power, given.end_row()) {
      const Numbers numbers = inexact_numbers(30, detail::is_complex<Scalar>, given.rows());
      for (int i = 0; i < 30; ++i) given.add(i, numbers[i] * std::ldexp(1, power - i));
    }
    for (const double edge : {double{Limits::max()}, double{Limits::denorm_min()}, -0.0}) {
      given.add(0, edge);
      given.end_row();
    }
    const auto crs = to_crs<CrsOf<Scalar>>(given);
    const Model a = to_model(crs);
    for (const char* name : {"auto+half", "interleaved+half", "gamma+half"}) {
      const auto matrix = compress(crs, parse_format(name));
      EXPECT_TRUE(matrix.is_lossy());
      const Model b = to_model(decompress(matrix));
      ASSERT_EQ(b.columns, a.columns);
      for (std::int64_t row = 0; row < a.rows(); ++row) {
        const auto* parts = reinterpret_cast<const double*>(&a.values[a.row_map[row]]);
        const auto* kept = reinterpret_cast<const double*>(&b.values[a.row_map[row]]);
        const std::int64_t count = 2 * (a.row_map[row + 1] - a.row_map[row]);
        double largest = 0;
        for (std::int64_t i = 0; i < count; ++i) largest = std::max(largest, std::abs(parts[i]));
        for (std::int64_t i = 0; i < count; ++i)
          ASSERT_LE(std::abs(kept[i] - parts[i]), std::max(0x1p-11 * std::abs(parts[i]), 0x1p-20 * largest))
              << name << ", row " << row;
      }
    }
  });
}

TEST(Half, KeepsInfinitiesAndNaNsApartFromTheScale) {
  const auto crs = to_crs(from_dense({{-HUGE_VAL, 0x1p-90, NAN}}));
  for (const char* name : {"sliced+half", "interleaved+half", "plain+half"}) {
    const Numbers values = to_model(decompress(compress(crs, parse_format(name)))).values;
    EXPECT_EQ(values[0], -HUGE_VAL);
    EXPECT_EQ(values[1], 0x1p-90);
    EXPECT_TRUE(std::isnan(values[2].real()));
  }
}

TEST(Sliced, SharesIndicesAlongDiagonalsAndInBlocks) {
  const auto bytes_per_entry = [](const Model& a) {
    const auto matrix = compress(to_crs(times(a, 0.25)), parse_format("sliced+half"));
    EXPECT_TRUE(Problem<double>(times(a, 0.25)).is_solved_by(matrix));
    return static_cast<double>(matrix.bytes()) / static_cast<double>(a.nnz());
  };
  const Model grid = Diffusion{200, 20}.assemble();
  EXPECT_LT(bytes_per_entry(scattered(grid)), 5.2);  // Four per entry, and four per row of five.
  EXPECT_LT(bytes_per_entry(grid), 3.7);
  EXPECT_LT(bytes_per_entry(Truss{200, 20}.assemble()), 3.2);
}

TEST(Sliced, PaddingThatIsNotZeroIsRefused) {
  Model a{4};
  for (const int length : {2, 1}) {
    for (int i = 0; i < length; ++i) a.add(i, 1);
    a.end_row();
  }
  // The values of one slice come step by step, eight lanes each.
  const auto error_with_one_at = [&](int step, int lane) {
    const auto matrix = copy_to<Kokkos::HostSpace>(compress(to_crs(a), {Format::sliced}));
    const auto& storage = detail::Access::storage(matrix);
    reinterpret_cast<double*>(storage.bytes.data() + storage.encoding.values.offset)[step * 8 + lane] = 1;
    return error_of([&] { detail::validate_bytes(storage.encoding); });
  };
  EXPECT_EQ(error_with_one_at(1, 0), "(nothing was thrown)");
  EXPECT_THAT(error_with_one_at(1, 1), testing::HasSubstr("its padding is not zero"));
  EXPECT_THAT(error_with_one_at(0, 7), testing::HasSubstr("its padding is not zero"));
}

}  // namespace
}  // namespace pyknos::test
