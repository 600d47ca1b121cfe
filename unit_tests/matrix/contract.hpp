/// The suite that every format and scalar type is held to.
#pragma once

#include "support/views.hpp"
#include "support/zoo.hpp"

#include <gmock/gmock.h>

namespace pyknos::test {

template <class Crs>
using ScalarOf = typename Crs::value_type;

template <class Crs>
class Contract : public testing::Test {
 protected:
  using Scalar = ScalarOf<Crs>;
  using Compressed = decltype(compress(Crs()));
  static constexpr bool complex = detail::is_complex<Scalar>;

  /// Runs a test on a matrix in each format.
  static void stored(const Crs& a, const std::function<void(const Compressed&)>& test) {
    for_each_format(to_model(a), [&](const Options& options) {
      const Compressed matrix = compress(a, options);
      EXPECT_TRUE(is_as_asked(detail::Access::storage(matrix).encoding, options));
      EXPECT_EQ(matrix.format(), detail::Access::storage(matrix).encoding.format);
      test(matrix);
    });
  }

  /// Runs a test on a matrix in each format, with each variant of the kernels.
  static void multiplied(const Model& a, const std::function<void(const Compressed&)>& test) {
    stored(to_crs<Crs>(a), [&](const Compressed& matrix) { for_each_kernel([&] { test(matrix); }); });
  }

  static void expect_solved(const Model& a, const std::vector<Problem<Scalar>>& problems) {
    multiplied(a, [&](const Compressed& matrix) {
      for (const auto& problem : problems) EXPECT_TRUE(problem.is_solved_by(matrix));
    });
  }

  static void expect_stored_and_solved(const Model& model) {
    const Crs a = to_crs<Crs>(model);
    const Problem<Scalar> plain(model);
    const Problem<Scalar> transposed(model, 'H');
    stored(a, [&](const Compressed& matrix) {
      EXPECT_TRUE(holds_exactly(matrix, a));
      EXPECT_TRUE(transposed.is_solved_by(matrix));
      for_each_kernel([&] { EXPECT_TRUE(plain.is_solved_by(matrix)); });
    });
  }
};

// clang-format off
using CrsTypes = testing::Types<CrsOf<double>
    PYKNOS_IF_FLOAT(, CrsOf<float, std::int64_t, std::size_t>)
    PYKNOS_IF_COMPLEX_DOUBLE(, CrsOf<Kokkos::complex<double>, int, std::size_t>)
    PYKNOS_IF_COMPLEX_FLOAT(, CrsOf<Kokkos::complex<float>, std::int64_t, unsigned>)>;
// clang-format on

struct ScalarName {
  template <class Crs>
  static std::string GetName(int /*index*/) {
    constexpr auto kind = static_cast<int>(detail::scalar_kind<ScalarOf<Crs>>);
    return std::array{"float", "double", "complex_float", "complex_double"}[kind];
  }
};

TYPED_TEST_SUITE(Contract, CrsTypes, ScalarName);

inline constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();
inline constexpr double infinity = std::numeric_limits<double>::infinity();

}  // namespace pyknos::test
