#include "mesh_graph.hpp"

#include "generators.hpp"
#include "random.hpp"

#include <pyknos/core/detail/host/arrays.hpp>

#include <numeric>

namespace pyknos::detail {
namespace {

/// In lattice steps. A ball of this radius holds 15.9 nodes.
constexpr double radius = 1.56;

/// The place on the curve, at a quarter of the radius, so that the nodes of one bin are consecutive.
std::uint64_t z_order(const Point& point) {
  std::uint64_t code = 0;
  for (int axis = 0; axis < 3; ++axis) {
    auto digits = static_cast<std::uint64_t>(point[axis] / radius * 4);
    for (int bit = axis; digits != 0; bit += 3, digits >>= 1) code |= (digits & 1) << bit;
  }
  return code;
}

std::vector<Point> place_nodes(std::int64_t nodes, std::int64_t side) {
  const auto point_in = [side](std::int64_t cell) {
    const Grid corner{cell % side, cell / side % side, cell / side / side};
    Point point{};
    for (int axis = 0; axis < 3; ++axis) {
      point[axis] = static_cast<double>(corner[axis]) + uniform(RandomStream::points, 3 * cell + axis);
    }
    return point;
  };
  std::vector<std::pair<std::uint64_t, std::int64_t>> order(nodes);
  for_each_index("pyknos::order_nodes", nodes, [&](std::int64_t i) { order[i] = {z_order(point_in(i)), i}; });
  std::sort(order.begin(), order.end());
  std::vector<Point> points(nodes);
  for_each_index("pyknos::place_nodes", nodes, [&](std::int64_t i) { points[i] = point_in(order[i].second); });
  return points;
}

/// Cubes as wide as the radius, with an empty layer around them: a node's neighbours lie in the 27 nearest.
class Bins {
 public:
  Bins(const std::vector<Point>& points, std::int64_t lattice_side)
      : points_(points), side_(coordinate(static_cast<double>(lattice_side)) + 2), bins_(side_ * side_ * side_) {
    for (std::int64_t node = 0; node < static_cast<std::int64_t>(points.size()); ++node) {
      Range& bin = bins_[bin_of(points[node])];
      if (bin.end == 0) bin.begin = node;
      bin.end = node + 1;
    }
  }

  void append_neighbours(const Point& point, std::vector<std::int64_t>& found) const {
    const std::int64_t home = bin_of(point);
    for (int i = 0; i < 27; ++i) {
      const Range& bin = bins_[home + ((i / 9 - 1) * side_ + i / 3 % 3 - 1) * side_ + i % 3 - 1];
      for (std::int64_t other = bin.begin; other < bin.end; ++other) {
        const double x = points_[other][0] - point[0];
        const double y = points_[other][1] - point[1];
        const double z = points_[other][2] - point[2];
        if (x * x + y * y + z * z < radius * radius) found.push_back(other);
      }
    }
  }

 private:
  struct Range {
    std::int64_t begin = 0;
    std::int64_t end = 0;
  };

  static std::int64_t coordinate(double x) { return static_cast<std::int64_t>(x / radius) + 1; }
  std::int64_t bin_of(const Point& point) const {
    return (coordinate(point[2]) * side_ + coordinate(point[1])) * side_ + coordinate(point[0]);
  }

  const std::vector<Point>& points_;
  std::int64_t side_;
  std::vector<Range> bins_;
};

}  // namespace

MeshGraph::MeshGraph(std::int64_t nodes) {
  require_memory(300 * static_cast<double>(nodes));
  std::int64_t side = 1;
  while (side * side * side < nodes) ++side;
  points = place_nodes(nodes, side);

  const Bins bins(points, side);
  std::vector<std::vector<std::int64_t>> found(host_threads());
  starts.resize(nodes + 1);
  for_ranges("pyknos::join_nodes", nodes, [&](int part, std::int64_t begin, std::int64_t end) {
    std::vector<std::int64_t> list;
    list.reserve(17 * (end - begin));  // A node and those in its ball.
    for (std::int64_t node = begin; node < end; ++node) {
      const auto before = static_cast<std::int64_t>(list.size());
      bins.append_neighbours(points[node], list);
      std::sort(list.begin() + before, list.end());
      starts[node + 1] = static_cast<std::int64_t>(list.size()) - before;
    }
    found[part] = std::move(list);
  });
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  neighbours.reserve(starts.back());
  for (const auto& list : found) neighbours.insert(neighbours.end(), list.begin(), list.end());
}

}  // namespace pyknos::detail
