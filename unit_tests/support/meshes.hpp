/// Matrices as a finite-element code assembles them.
#pragma once

#include "model.hpp"

namespace pyknos::test {

/// How an entry of the lower half relates to its mirror image.
enum class Mirrors { equal, rounded, conjugate, unrelated };

/// A square of triangles, with a heavy diagonal and many distinct values. A saved file holds one, so the matrix of a
/// recipe must never change.
struct Mesh {
  int side;
  int unknowns = 1;
  Mirrors mirrors = Mirrors::equal;
  bool is_scattered = true;
  /// Some rows keep only their diagonal, some have their other values zeroed, some lose an entry, and the last nodes
  /// have ghost columns.
  bool has_boundaries = false;
  bool is_complex = false;
  double epsilon = 0x1p-52;  ///< Of the scalar type that it is for.
  int seed = 0;              ///< Changes the values and the places of their rounding errors, but not the pattern.

  Model assemble() const;
};

}  // namespace pyknos::test
