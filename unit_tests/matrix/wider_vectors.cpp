#include "contract.hpp"

namespace pyknos::test {
namespace {

TEST(WiderVectors, SumsAlphaAndBetaUseTheWiderType) {
  const auto a = to_crs<CrsOf<float>>(samplers(false).back());
  const Model rounded = to_model(a);
  const Number alpha(1.0 / 3, 0.1);
  const Number beta(0.7, 1e-3);
  const Problem<Kokkos::complex<double>> plain(rounded, 'N', alpha, beta);
  const Problem<Kokkos::complex<double>> transposed(rounded, 'H', alpha, beta);
  for_each_format(rounded, [&](const Options& options) {
    const auto matrix = compress(a, options);
    EXPECT_TRUE(plain.is_solved_by(matrix));
    EXPECT_TRUE(transposed.is_solved_by(matrix));
  });
}

}  // namespace
}  // namespace pyknos::test
