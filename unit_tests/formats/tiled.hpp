#pragma once

#include "support/views.hpp"

namespace pyknos::test {

/// Checks the matrix on the way.
template <class Scalar = double>
double tiled_bytes_per_entry(const Model& model, Goal goal = Goal::speed) {
  const auto a = to_crs<CrsOf<Scalar>>(model);
  Options options{Format::tiled};
  options.goal = goal;
  const auto matrix = compress(a, options);
  EXPECT_TRUE(holds_exactly(matrix, a));
  const Problem<Scalar> problem(model);
  for_each_kernel([&] { EXPECT_TRUE(problem.is_solved_by(matrix)); });
  EXPECT_TRUE(Problem<Scalar>(model, 'H').is_solved_by(matrix));
  return static_cast<double>(matrix.bytes()) / static_cast<double>(model.nnz());
}

}  // namespace pyknos::test
