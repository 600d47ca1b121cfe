#pragma once

#include <pyknos/formats/options.hpp>

namespace pyknos {

/// How the matrices of a level are stored. If no level is `full`, the cycle's vectors are floats.
enum class Precision {
  automatic,  ///< The narrowest whose rounding is small beside the level's least eigenvalue.
  half,       ///< 16 bits, with a scale for each row.
  single,     ///< Floats.
  full,       ///< The matrix's own scalar type.
};

/// @param precision Any of them.
/// @return Its name, such as "half".
const char* to_string(Precision precision);

/// How a multigrid smooths.
enum class Smoothing {
  chebyshev,  ///< A polynomial in the inverse of the block diagonal times the matrix.
  l1_jacobi,  ///< Jacobi's method, with each row damped by the sum of its magnitudes. It needs no eigenvalue.
};

/// What Chebyshev, L1Jacobi, Hierarchy and Amg have in common.
struct SmootherOptions {
  /// The smoother's steps, up to 16. A multigrid takes them before the coarser level, and again after it. 0 means 2, or
  /// 6 if the matrix is not Hermitian.
  int steps = 0;
  /// The unknowns per node, up to 32, which are neighbouring rows and are smoothed together. 1 smooths pointwise, and
  /// 0 finds the number from the pattern.
  int block_size = 0;
  /// How each level is stored, the finest first. The last holds for all coarser levels too.
  std::vector<Precision> precisions{};
  /// Compresses every level with these options in the matrix's own scalar type, in place of any precision.
  std::optional<Options> format{};
};

/// The options of a Hierarchy.
struct HierarchyOptions : SmootherOptions {
  Smoothing smoothing = Smoothing::chebyshev;  ///< The smoother of every level.
  int direct_rows = 128;  ///< Levels are added until one has at most this many rows, and that is solved directly.
};

/// The options of an Amg.
struct AmgOptions : HierarchyOptions {
  /// From 0 to 1. A coupling is strong if it is over this share of the strongest of each of its nodes, once the
  /// diagonal is scaled to 1. An aggregate is a node and its strong neighbours. A higher threshold gives smaller
  /// aggregates. Positive entries raise it for their nodes.
  double strength = 0.2;
};

/// What a multigrid made of one level.
struct LevelInfo {
  std::int64_t rows;    ///< Of its matrix.
  std::int64_t nnz;     ///< Of its matrix.
  int block_size;       ///< The unknowns per node.
  Precision precision;  ///< How its values are stored.
  std::size_t bytes;    ///< Of its matrix, its transfers to and from the next level, and its smoother.
  bool is_direct;       ///< Whether it is solved directly, by an inverse.
};

}  // namespace pyknos
