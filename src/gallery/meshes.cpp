/// Each edge of a mesh is a spring, which adds a positive semidefinite term to the matrix. A little mass on the
/// diagonal makes the sum definite.
#include "generators.hpp"
#include "mesh_graph.hpp"
#include "random.hpp"

#include <algorithm>

namespace pyknos::detail {
namespace {

constexpr double mass = 0.01;

template <int Unknowns>
class Springs : public MatrixSource {
 public:
  explicit Springs(std::int64_t nodes) : graph_(nodes) {}

  Shape shape() const override {
    const auto rows = static_cast<std::int64_t>(Unknowns * graph_.points.size());
    return {rows, rows, graph_.starts.back() * Unknowns * Unknowns};
  }

  std::int64_t length(std::int64_t row) const override {
    return Unknowns * (graph_.starts[row / Unknowns + 1] - graph_.starts[row / Unknowns]);
  }

  void copy(std::int64_t row, std::int64_t* columns, double* values) const override {
    const std::int64_t node = row / Unknowns;
    const auto a = static_cast<int>(row % Unknowns);
    const std::int64_t* others = &graph_.neighbours[graph_.starts[node]];
    const std::int64_t count = length(row) / Unknowns;
    double* diagonal = values + Unknowns * (std::find(others, others + count, node) - others);
    std::fill_n(diagonal, Unknowns, 0.0);
    diagonal[a] = mass;
    for (std::int64_t i = 0; i < count; ++i) {
      for (int b = 0; b < Unknowns; ++b) columns[Unknowns * i + b] = Unknowns * others[i] + b;
      if (others[i] == node) continue;
      const auto spring = stiffness(node, others[i], a);
      for (int b = 0; b < Unknowns; ++b) {
        values[Unknowns * i + b] = -spring[b];
        diagonal[b] += spring[b];
      }
    }
    // A spring's block is symmetric, and a finite element's is not. Giving each unknown a scale of its own removes
    // those repeated values, and keeps the whole symmetric and definite.
    if constexpr (Unknowns > 1) {
      for (std::int64_t i = 0; i < Unknowns * count; ++i) values[i] *= scale(row) * scale(columns[i]);
    }
  }

 private:
  static double scale(std::int64_t unknown) { return 0.75 + 0.5 * uniform(RandomStream::scales, unknown); }

  /// Row `a` of a spring's block, with the same bits from either end. It is stiffest along its length.
  std::array<double, Unknowns> stiffness(std::int64_t from, std::int64_t to, int a) const {
    Point d{};
    for (int axis = 0; axis < 3; ++axis) d[axis] = graph_.points[to][axis] - graph_.points[from][axis];
    const std::uint64_t edge = scramble(std::min(from, to)) + std::max(from, to);
    const double weight = (0.5 + uniform(RandomStream::edges, edge)) / (0.25 + d[0] * d[0] + d[1] * d[1] + d[2] * d[2]);
    std::array<double, Unknowns> spring{};
    for (int b = 0; b < Unknowns; ++b) {
      spring[b] = Unknowns == 1 ? weight : weight * (d[a] * d[b] + (a == b ? 0.25 : 0));
    }
    return spring;
  }

  MeshGraph graph_;
};

}  // namespace

std::unique_ptr<MatrixSource> mesh(std::int64_t nodes, int unknowns, const IndexRange& range) {
  range.check({unknowns * nodes, unknowns * nodes});
  if (unknowns == 1) return std::make_unique<Springs<1>>(nodes);
  return std::make_unique<Springs<3>>(nodes);
}

}  // namespace pyknos::detail
