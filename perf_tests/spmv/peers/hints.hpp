/// A peer gets every hint that Pyknos finds for itself, and the matrix in the form that goes with it.
#pragma once

#include "peer.hpp"

namespace pyknos::bench {

/// The symmetry that a matrix with sorted rows has, at least to rounding, and the size of the blocks that tile it.
Hints find_hints(const RawCrs& a);

/// A matrix with arrays of its own, as CRS or as BSR whose blocks are stored row by row.
struct OwnCrs {
  std::vector<int> starts, columns;
  std::vector<double> values;

  std::size_t bytes() const { return (starts.size() + columns.size()) * sizeof(int) + values.size() * sizeof(double); }
};

/// The blocks of a matrix, filled up with zeros. With a symmetry, only those on and above the diagonal.
std::shared_ptr<OwnCrs> rearranged(const RawCrs& a, const Hints& hints);

/// The values that a peer multiplies by if it takes the lower half from the upper one.
std::vector<double> mirrored_values(const RawCrs& a, Symmetry symmetry);

}  // namespace pyknos::bench
