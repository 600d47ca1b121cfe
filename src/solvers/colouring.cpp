#include <pyknos/core/error.hpp>
#include <pyknos/solvers/detail/orderings.hpp>

#include <KokkosGraph_Distance1Color.hpp>
#include <KokkosKernels_Handle.hpp>

#include <numeric>

namespace pyknos::detail {

std::vector<std::vector<std::int64_t>> colour_rows(const CrsInput& matrix) {
  if (matrix.rows == 0) return {};
  if (matrix.rows > INT32_MAX) fail("pyknos::GaussSeidel: ", matrix.rows, " rows are too many to colour");
  const auto for_each_edge = [&](const auto& f) {  // Both ways, since the colouring needs a symmetric graph.
    for (int row = 0; row < matrix.rows; ++row) {
      for (std::int64_t i = matrix.row_map[row]; i < matrix.row_map[row + 1]; ++i) {
        if (const std::int64_t column = matrix.columns[i]; column < matrix.rows && column != row) {
          f(row, static_cast<int>(column));
          f(static_cast<int>(column), row);
        }
      }
    }
  };
  using Host = Kokkos::HostSpace;
  const Kokkos::View<std::size_t*, Host> row_map("pyknos::graph", matrix.rows + 1);
  for_each_edge([&](int from, int /*to*/) { ++row_map(from + 1); });
  std::partial_sum(row_map.data(), row_map.data() + row_map.size(), row_map.data());
  const Kokkos::View<int*, Host> neighbours("pyknos::graph", row_map(matrix.rows));
  std::vector<std::size_t> next(row_map.data(), row_map.data() + matrix.rows);
  for_each_edge([&](int from, int to) { neighbours(next[from]++) = to; });

  // The serial algorithm gives few colours, and the same ones each time.
  KokkosKernels::Experimental::KokkosKernelsHandle<std::size_t, int, double, Kokkos::DefaultHostExecutionSpace, Host,
                                                   Host>
      handle;
  handle.create_graph_coloring_handle(KokkosGraph::COLORING_SERIAL);
  const auto rows = static_cast<int>(matrix.rows);
  KokkosGraph::Experimental::graph_color(&handle, rows, rows, row_map, neighbours);
  const auto colours = handle.get_graph_coloring_handle()->get_vertex_colors();

  std::vector<std::vector<std::int64_t>> rows_of(handle.get_graph_coloring_handle()->get_num_colors());
  for (int row = 0; row < rows; ++row) rows_of.at(colours(row) - 1).push_back(row);
  return rows_of;
}

}  // namespace pyknos::detail
