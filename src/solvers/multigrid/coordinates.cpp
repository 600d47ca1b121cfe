#include "coordinates.hpp"

#include "dense.hpp"

#include <pyknos/core/error.hpp>
#include <pyknos/graph/detail/sample.hpp>

namespace pyknos::detail::amg {
namespace {

constexpr int most_per_node = max_side - 3;  // The rotations need room too.

/// The rows that are a multiple of `step`, up to so many, and without the axis `dropped`.
NearNullInput part_of(const NearNullInput& places, std::int64_t rows, std::int64_t step, std::int64_t dropped = -1) {
  NearNullInput part{rows, places.count - (dropped < 0 ? 0 : 1), /*are_coordinates=*/true};
  for (std::int64_t i = 0; i < rows * places.count; ++i) {
    if (i % places.count != dropped)
      part.numbers.push_back(places.numbers[i / places.count * step * places.count + i % places.count]);
  }
  return part;
}

/// Coordinates for each unknown repeat those of a node, either at once or after all nodes. Keeps one row for each node.
/// `block_size` is the only number of unknowns per node that is tried, unless it is 0.
NearNullInput without_repeats(const NearNullInput& places, int block_size) {
  const auto all_rows_repeat = [&](const auto& original_of) {
    for (std::int64_t row = 0; row < places.rows; ++row) {
      const double* const place = &places.numbers[row * places.count];
      if (!std::equal(place, place + places.count, &places.numbers[original_of(row) * places.count])) return false;
    }
    return true;
  };
  // Places that are all the same tell nothing about nodes.
  if (block_size == 0 && all_rows_repeat([](std::int64_t /*row*/) { return 0; })) return places;
  for (int size = most_per_node; size > 1; --size) {
    if (places.rows % size != 0 || (block_size > 0 && size != block_size)) continue;
    const std::int64_t nodes = places.rows / size;
    if (all_rows_repeat([&](std::int64_t row) { return row - row % size; })) return part_of(places, nodes, size);
    if (all_rows_repeat([&](std::int64_t row) { return row % nodes; })) return part_of(places, nodes, 1);
  }
  return places;
}

/// Drops the first axis along which all nodes have the same place, to the rounding of a mesh file.
NearNullInput without_flat_axis(const NearNullInput& places) {
  std::vector<double> extents(places.count);
  for (std::size_t i = 0; i < places.numbers.size(); ++i) {
    double& extent = extents[i % places.count];
    extent = std::max(extent, std::abs(places.numbers[i] - places.numbers[i % places.count]));
  }
  const auto [least, most] = std::minmax_element(extents.begin(), extents.end());
  return *least < 1e-6 * *most ? part_of(places, places.rows, 1, least - extents.begin()) : places;
}

/// The distance between two coupled unknowns over that between any two, along each axis in a sample.
struct Distances {
  double sum = 0;
  double least = 1;  ///< In a thin body only the long axes can tell neighbours from strangers.
};

template <class NodeOf>
Distances coupled_distances(const NearNullInput& places, const Pattern& pattern, const NodeOf& node_of) {
  const std::vector<std::int64_t> rows = sample_places(256, pattern.rows);
  Distances distances;
  for (std::int64_t axis = 0; axis < places.count; ++axis) {
    const auto distance = [&](std::int64_t a, std::int64_t b) {
      return std::abs(places.numbers[node_of(a) * places.count + axis] -
                      places.numbers[node_of(b) * places.count + axis]);
    };
    double coupled = 0, any = 0;
    for (const std::int64_t row : rows) {
      for (const std::uint32_t* column = pattern.begin(row); column != pattern.end(row); ++column)
        coupled += distance(row, *column) / pattern.length(row);
      for (const std::int64_t other : rows) any += distance(row, other) / static_cast<double>(rows.size());
    }
    if (any > 0) distances = {distances.sum + coupled / any, std::min(distances.least, coupled / any)};
  }
  return distances;
}

}  // namespace

NodeLayout match_coordinates(const NearNullInput& input, const Pattern& pattern, int block_size, const char* caller) {
  if (!input.are_coordinates || (input.rows == 0 && input.count == 0)) return {input, block_size};
  const std::int64_t rows = pattern.rows;
  const bool has_axes = input.count >= 1 && input.count <= 3;
  NearNullInput places = has_axes && input.rows == rows ? without_repeats(input, block_size) : input;
  const std::int64_t size = places.rows > 0 && rows % places.rows == 0 ? rows / places.rows : 0;
  if (!has_axes || size < 1 || size > most_per_node || (block_size > 0 && size != block_size)) {
    fail(caller, ": the coordinates are ", input.rows, " x ", input.count,
         ", but must have from 1 to 3 columns, and a row for each node of the ", rows, " unknowns",
         block_size > 0 ? " in blocks of " + std::to_string(block_size) : "",
         "; if single unknowns were removed, give the near-null vectors instead");
  }
  if (size == 2 && places.count == 3) places = without_flat_axis(places);
  NodeLayout layout{places, static_cast<int>(size)};
  if (size == 1) return layout;

  const Distances by_node = coupled_distances(places, pattern, [&](std::int64_t row) { return row / size; });
  const Distances by_component =
      coupled_distances(places, pattern, [&](std::int64_t row) { return row % places.rows; });
  // In a small mesh every node is near every other.
  const double mean_length = static_cast<double>(pattern.input.nnz()) / static_cast<double>(rows);
  const bool can_tell = static_cast<double>(rows) > 16 * mean_length,
             has_rotations = size >= places.count && places.count > 1;
  const bool has_nodes = find_block_size(pattern.input, layout.block_size, Alignment::strict).size == size;
  const bool is_by_component = !has_nodes && by_component.sum < 0.75 * by_node.sum;
  if (is_by_component) layout.unknowns = interleaving(rows, layout.block_size);
  if (can_tell && has_rotations && by_node.sum > 0 && (is_by_component ? by_component : by_node).least > 0.7) {
    fail(caller, ": the coordinates do not match the matrix, whose coupled unknowns would lie far apart, whether they ",
         "are ordered by node or by component; list the nodes in the order of the unknowns, or give the near-null ",
         "vectors instead");
  }
  return layout;
}

}  // namespace pyknos::detail::amg
