#pragma once

#include "problems.hpp"

namespace example {

struct Problem {
  RCP<Crs> a;
  int unknowns_per_node = 1;
  RCP<MultiVector> near_null{};  ///< Null for the constants.
};

/// `name` is N for HPCG's stencil with N^3 rows per rank, or a file or "gen:" matrix. With a file of coordinates it is
/// taken to be elasticity in space. Each rank gets an equal share of the nodes, in the file's own order. They are
/// neighbours in a breadth-first search if `partition` is set, and otherwise consecutive.
Problem make_problem(const Comm& comm, const std::string& name, const std::string& coordinates, bool partition);

}  // namespace example
