/// Discretised equations, for the solvers' tests.
#pragma once

#include "model.hpp"

#include <functional>
#include <map>

namespace pyknos::test {

using SparseRows = std::vector<std::map<std::int64_t, Number>>;

/// A square matrix.
Model from_rows(const SparseRows& rows);

/// Finite differences on a grid of nx x ny nodes, which is held at zero beyond its left edge.
struct Diffusion {
  int nx, ny;
  /// Of the link from a node to the right (axis 0) or upwards (axis 1).
  std::function<double(int x, int y, int axis)> conductivity = nullptr;
  double wind = 0;   ///< To the right, and half as much upwards, by upwind differences.
  double twist = 0;  ///< An angle by which each horizontal link turns a complex unknown. The matrix stays Hermitian.
  bool is_held = true;

  Model assemble() const;
};

/// A strip of triangles whose edges are springs, which is held at its left end. Each node has two unknowns.
struct Truss {
  int nx, ny;

  Model assemble() const;
  /// x and y of one node after another.
  std::vector<double> places() const;
};

/// Row and column i become number numbers[i].
Model renumbered(const Model& a, const std::vector<std::int64_t>& numbers);

/// The same system with its rows and columns numbered at random.
Model scattered(const Model& a);

/// With each entry changed to f(row, column, value). Zeros stay stored unless `keeps_zeros` is false.
Model changed(const Model& a, const std::function<Number(std::int64_t, std::int64_t, Number)>& f,
              bool keeps_zeros = true);

/// With each entry multiplied by a factor.
Model times(Model a, double factor);

}  // namespace pyknos::test
