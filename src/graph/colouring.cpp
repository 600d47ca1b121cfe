#include <pyknos/graph/detail/colouring.hpp>

namespace pyknos::detail {

Colours colour_groups(const GroupGraph& graph, std::int64_t size) {
  const auto groups = static_cast<std::int64_t>(graph.size());
  return colour_graph(groups / size, [&](const auto& edge) {
    for (std::int64_t group = 0; group < groups; ++group) {
      for (const std::int64_t other : graph[group]) edge(group / size, other / size);
    }
  });
}

Colours colour_rows(const CrsInput& matrix) {
  return colour_graph(matrix.rows, [&](const auto& edge) {
    for (std::int64_t row = 0; row < matrix.rows; ++row) {
      for (std::int64_t i = matrix.row_map[row]; i < matrix.row_map[row + 1]; ++i) {
        if (matrix.columns[i] < matrix.rows) edge(row, matrix.columns[i]);
      }
    }
  });
}

}  // namespace pyknos::detail
