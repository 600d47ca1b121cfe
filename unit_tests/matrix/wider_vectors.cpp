#include "contract.hpp"

namespace pyknos::test {
namespace {

// Its kernels are compiled here, so the lanes that leave out floats to save time leave this out too.
#ifndef PYKNOS_WITHOUT_FLOAT
TEST(WiderVectors, SumsAlphaAndBetaUseTheWiderType) {
  const auto a = to_crs<CrsOf<float>>(samplers(false).back());
  const Model rounded = to_model(a);
  const Number alpha(1.0 / 3, 0.1);
  const Number beta(0.7, 1e-3);
  const Numbers rows = inexact_numbers(rounded.rows(), true, 1);
  const Numbers cols = inexact_numbers(rounded.cols, true, 2);
  const Problem<Kokkos::complex<double>> plain(rounded, 'N', alpha, cols, beta, rows);
  const Problem<Kokkos::complex<double>> transposed(rounded, 'H', alpha, rows, beta, cols);
  for_each_format(rounded, [&](const Options& options) {
    const auto matrix = compress(a, options);
    EXPECT_TRUE(plain.is_solved_by(matrix));
    EXPECT_TRUE(transposed.is_solved_by(matrix));
  });
}
#endif

}  // namespace
}  // namespace pyknos::test
