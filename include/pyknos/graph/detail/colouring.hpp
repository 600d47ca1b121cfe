#pragma once

#include <pyknos/core/detail/host/arrays.hpp>
#include <pyknos/core/detail/input/crs_input.hpp>

#include <algorithm>
#include <numeric>
#include <vector>

namespace pyknos::detail {

/// The vertices of each colour, in ascending order. No edge joins two of one colour.
using Colours = std::vector<std::vector<std::int64_t>>;

/// Greedy colouring: each vertex in turn takes the lowest colour that none of its earlier neighbours has. That gives
/// few colours, and the same ones each time. Kokkos Kernels' serial colouring does the same, but takes ten times as
/// long to compile. for_each_edge(f) must call f(a, b) for each edge, in either direction or in both.
template <class ForEachEdge>
Colours colour_graph(std::int64_t vertices, const ForEachEdge& for_each_edge) {
  // Counting two places ahead lets each start serve as the cursor of the vertex before it.
  std::vector<std::int64_t> starts(vertices + 2);
  for_each_edge([&](std::int64_t a, std::int64_t b) { starts[std::max(a, b) + 2] += a != b ? 1 : 0; });
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  std::vector<std::int64_t> earlier(starts.back());
  for_each_edge([&](std::int64_t a, std::int64_t b) {
    if (a != b) earlier[starts[std::max(a, b) + 1]++] = std::min(a, b);
  });

  Colours colours;
  std::vector<std::size_t> colour_of(vertices);
  std::vector<std::int64_t> barred_for;  // For each colour, the last vertex that could not have it.
  for (std::int64_t vertex = 0; vertex < vertices; ++vertex) {
    for (std::int64_t i = starts[vertex]; i < starts[vertex + 1]; ++i) barred_for[colour_of[earlier[i]]] = vertex;
    std::size_t colour = 0;
    while (colour < colours.size() && barred_for[colour] == vertex) ++colour;
    if (colour == colours.size()) {
      colours.emplace_back();
      barred_for.push_back(-1);
    }
    colour_of[vertex] = colour;
    colours[colour].push_back(vertex);
  }
  return colours;
}

/// For each of some groups of rows, the groups in whose columns it has entries.
using GroupGraph = std::vector<std::vector<std::int64_t>>;

/// list(group, f) must call f(other) for each such group, any number of times. Threads share the groups.
template <class List>
GroupGraph group_graph(std::int64_t groups, const List& list) {
  GroupGraph neighbours(groups);
  for_ranges("pyknos::group_graph", groups, [&](int /*part*/, std::int64_t begin, std::int64_t end) {
    std::vector<std::int64_t> seen_by(groups, -1);
    for (std::int64_t group = begin; group < end; ++group) {
      list(group, [&](std::int64_t other) {
        if (std::exchange(seen_by[other], group) != group) neighbours[group].push_back(other);
      });
    }
  });
  return neighbours;
}

/// Colours the unions of each `size` consecutive groups.
Colours colour_groups(const GroupGraph& graph, std::int64_t size = 1);

/// Colours the rows of a matrix, so that no two of one colour share an entry. Columns beyond the last row are ignored.
Colours colour_rows(const CrsInput& matrix);

}  // namespace pyknos::detail
