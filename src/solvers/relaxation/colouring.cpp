#include <pyknos/solvers/detail/relaxation/schedules.hpp>

#include <numeric>

namespace pyknos::detail {

/// Each row in turn takes the lowest colour that none of its earlier neighbours has. That gives few colours, and the
/// same ones each time. Kokkos Kernels' serial colouring does the same, but takes ten times as long to compile.
std::vector<std::vector<std::int64_t>> colour_rows(const CrsInput& matrix) {
  // An entry couples its row and its column, whichever is the earlier.
  const auto for_each_pair = [&](const auto& f) {
    for (std::int64_t row = 0; row < matrix.rows; ++row) {
      for (std::int64_t i = matrix.row_map[row]; i < matrix.row_map[row + 1]; ++i) {
        const std::int64_t column = matrix.columns[i];
        if (column < matrix.rows && column != row) f(std::max(row, column), std::min(row, column));
      }
    }
  };
  // Counting two places ahead lets each start serve as the cursor of the row before it.
  std::vector<std::int64_t> starts(matrix.rows + 2);
  for_each_pair([&](std::int64_t later, std::int64_t /*earlier*/) { ++starts[later + 2]; });
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  std::vector<std::int64_t> neighbours(starts.back());
  for_each_pair([&](std::int64_t later, std::int64_t earlier) { neighbours[starts[later + 1]++] = earlier; });

  std::vector<std::vector<std::int64_t>> rows_of;
  std::vector<std::size_t> colours(matrix.rows);
  std::vector<std::int64_t> barred_for;  // For each colour, the last row that could not have it.
  for (std::int64_t row = 0; row < matrix.rows; ++row) {
    for (std::int64_t i = starts[row]; i < starts[row + 1]; ++i) barred_for[colours[neighbours[i]]] = row;
    std::size_t colour = 0;
    while (colour < rows_of.size() && barred_for[colour] == row) ++colour;
    if (colour == rows_of.size()) {
      rows_of.emplace_back();
      barred_for.push_back(-1);
    }
    colours[row] = colour;
    rows_of[colour].push_back(row);
  }
  return rows_of;
}

}  // namespace pyknos::detail
