#include "contract.hpp"
#include "support/meshes.hpp"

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

TEST(WiderVectors, FloatValuesTakeDoubleVectorsWithEveryKernel) {
  std::vector<Model> models = samplers(false);
  for (const int unknowns : {1, 3, 5})
    models.push_back(Mesh{12, unknowns, Mirrors::rounded, true, true, false, 0x1p-23}.assemble());
  for (const Model& model : models) {
    const auto a = to_crs<CrsOf<float>>(model);
    const Problem<double> problem(to_model(a), 'N', 1.0 / 3, inexact_numbers(model.cols, false, 1), 0.7,
                                  inexact_numbers(model.rows(), false, 2));
    for (const Format format : {Format::csr, Format::tiled, Format::domains}) {
      const auto matrix = compress(a, {format});
      for_each_kernel([&] { EXPECT_TRUE(problem.is_solved_by(matrix)) << to_string(format); });
    }
  }
}
#endif

}  // namespace
}  // namespace pyknos::test
