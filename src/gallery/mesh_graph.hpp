#pragma once

#include <array>
#include <cstdint>
#include <vector>

namespace pyknos::detail {

using Point = std::array<double, 3>;

/// A stand-in for a tetrahedral mesh of a box. Each cell of a lattice holds one node at a random place, and nodes
/// are joined to all others within a distance that gives them 14 or 15 neighbours on average, as tetrahedra do. They
/// are numbered along a Z-order curve that is out of step with the lattice, so no two rows look alike.
struct MeshGraph {
  explicit MeshGraph(std::int64_t nodes);

  std::vector<Point> points;
  std::vector<std::int64_t> starts;
  std::vector<std::int64_t> neighbours;  ///< Of each node, itself included, in rising order.
};

}  // namespace pyknos::detail
