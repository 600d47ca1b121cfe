#include "breadth_first_search.hpp"

#include <pyknos/core/detail/input/produced_rows.hpp>
#include <pyknos/graph/detail/orderings.hpp>
#include <pyknos/graph/detail/sample.hpp>

#include <cmath>

namespace pyknos::detail {
namespace {

constexpr const char* ordering_label = "pyknos::order";

/// Whether nearly all entries are as near to the diagonal as those of a grid in three dimensions are.
bool is_local(const Pattern& pattern, int block_size) {
  const double nodes = static_cast<double>(pattern.rows) / block_size;
  const double reach = block_size * (2 * std::pow(nodes, 2.0 / 3) + 64);
  const std::vector<std::int64_t> rows = sample_places(256, pattern.rows);
  double far = 0;
  for (const std::int64_t row : rows) {
    const auto is_far = [&](std::int64_t column) {
      return (column < pattern.rows) && (static_cast<double>(std::abs(column - row)) > reach);
    };
    far += static_cast<double>(std::count_if(pattern.begin(row), pattern.end(row), is_far)) /
           std::max(pattern.length(row), 1U);
  }
  return far <= 0.02 * static_cast<double>(rows.size());
}

}  // namespace

Permutation NodeOrder::rows() const {
  if (block_size == 1) return nodes;
  const std::int64_t count = std::max(nodes.size() * block_size, unknowns.size());
  return {count, [&](std::uint32_t* users) {
            for_each_index(ordering_label, count, [&](std::int64_t row) { users[row] = user_row(row); });
          }};
}

Permutation interleaving(std::int64_t rows, int block_size) {
  return {rows, [&](std::uint32_t* users) {
            for_each_index(ordering_label, rows, [&](std::int64_t row) {
              users[row] = static_cast<std::uint32_t>(row % block_size * (rows / block_size) + row / block_size);
            });
          }};
}

Pattern in_order(Pattern pattern, const Permutation& order) {
  if (order.is_identity()) return pattern;
  const auto given = std::make_shared<const Pattern>(std::move(pattern));
  const auto generate = [given, order](std::int64_t row, std::vector<std::int64_t>& columns,
                                       std::vector<std::uint8_t>& values) {
    const std::int64_t user = order.user(row), size = size_of(given->scalar);
    for (const std::uint32_t* column = given->begin(user); column != given->end(user); ++column)
      columns.push_back(order.inner(*column));
    const auto* bytes = static_cast<const std::uint8_t*>(given->values);
    values.insert(values.end(), bytes + given->starts[user] * size, bytes + given->starts[user + 1] * size);
  };
  return Pattern(generated_rows(given->rows, given->cols, given->scalar, generate, ordering_label,
                                [&](std::int64_t row) { return given->length(order.user(row)); }));
}

NodeOrder local_order(const Pattern& pattern, int block_size) {
  constexpr int max_found_size = 8;  // Larger runs of equal rows are rarely the unknowns of one node.
  if (block_size == 0) block_size = find_block_size(pattern.input, max_found_size, Alignment::strict).size;
  if (is_local(pattern, block_size)) return {block_size};
  const Nodes nodes(block_size, pattern.rows);
  const std::int64_t count = pattern.rows / block_size;
  BreadthFirstSearch search(pattern, nodes);
  for (std::int64_t row = 0; search.size() < count; row += block_size) {
    search.add_seed(row);
    search.run();
  }
  return {block_size, {count, [&](std::uint32_t* users) {
                         for_each_index(ordering_label, count,
                                        [&](std::int64_t i) { users[i] = search[i].row / block_size; });
                       }}};
}

Cells grow_cells(const Pattern& pattern, const Nodes& nodes, std::int64_t cell_rows) {
  const auto seeds = static_cast<std::uint32_t>(std::max<std::int64_t>(pattern.rows / cell_rows, 1));
  BreadthFirstSearch search(pattern, nodes);
  for (const std::int64_t row : sample_places(seeds, pattern.rows)) search.add_seed(row);
  search.run(cell_rows);  // A cell could only be deeper if its graph were a path, which gains nothing from an order.

  const HostArray<std::uint32_t> cells(pattern.rows);
  for_each_index(ordering_label, pattern.rows, [&](std::int64_t row) { cells[row] = seeds; });
  for_each_index(ordering_label, search.size(), [&](std::int64_t i) { cells[search[i].row] = search[i].seed; });
  Cells result;
  result.order = {pattern.rows, [&](std::uint32_t* users) {
                    const auto cell_of = [&](std::int64_t row) { return cells[nodes.head_of(row)]; };
                    result.starts = sort_by_key(pattern.rows, seeds + 1, cell_of, users);
                  }};
  return result;
}

}  // namespace pyknos::detail
