#include "scalar_decoders.hpp"

#include <pyknos/core/detail/bits.hpp>
#include <pyknos/core/detail/host_parallel.hpp>
#include <pyknos/core/detail/partition.hpp>
#include <pyknos/core/error.hpp>
#include <pyknos/matrix/detail/expand.hpp>

#include <numeric>

namespace pyknos::detail {
namespace {

void for_each_chunk(const Encoding& matrix, Collector collect, const std::function<void(Expander&, std::int64_t)>& f) {
  const int threads = host_threads();
  const auto work_before = [&](std::int64_t chunk) { return matrix.work_before(chunk); };
  host_parallel_for("pyknos::expand", threads, [&](std::int64_t thread) {
    Expander expander(matrix, collect);
    const std::int64_t end = share_start(thread + 1, threads, matrix.chunks, work_before);
    for (std::int64_t chunk = share_start(thread, threads, matrix.chunks, work_before); chunk < end; ++chunk)
      f(expander, chunk);
  });
}

/// Takes one pass to learn where each row starts in the user's order, and another to hand the rows over one by one.
void for_each_reordered_row(const Encoding& matrix, Collector collect,
                            const std::function<void(const RowBlock&, bool)>& f) {
  std::vector<std::int64_t> stored_map(matrix.rows + 1);
  for_each_chunk(matrix, collect, [&](Expander& expander, std::int64_t chunk) {
    if (matrix.is_continued(chunk)) return;
    const RowBlock& block = expander.expand(chunk);
    for (int i = 1; i <= block.rows(); ++i) stored_map[block.first_row + i] = block.first_entry + block.starts[i];
  });
  std::vector<std::int64_t> user_map(matrix.rows + 1);
  for (std::int64_t row = 0; row < matrix.rows; ++row)
    user_map[matrix.user_row(row) + 1] = stored_map[row + 1] - stored_map[row];
  std::partial_sum(user_map.begin(), user_map.end(), user_map.begin());

  for_each_chunk(matrix, collect, [&](Expander& expander, std::int64_t chunk) {
    const RowBlock& block = expander.expand(chunk);
    RowBlock one;
    one.scalar = block.scalar;
    for (int i = 0; i < block.rows(); ++i) {
      one.first_row = matrix.user_row(block.first_row + i);
      one.first_entry = user_map[one.first_row] + block.first_entry + block.starts[i] - stored_map[block.first_row + i];
      one.starts = {0, block.length(i)};
      one.columns.assign(block.row(i), block.row(i + 1));
      one.values = block.values + block.starts[i] * size_of(block.scalar);
      f(one, !matrix.is_continued(chunk));
    }
  });
}

}  // namespace

void append_label(std::vector<Label>& labels, const Label& label) { labels.push_back(label); }

Collector library_collector(ScalarKind scalar) { return scalar_decoders(scalar).collect; }

const Expander::Unsorted& Expander::list(std::int64_t chunk, std::vector<Label>* labels) {
  const std::int64_t entries = matrix_.first_entry(chunk + 1) - matrix_.first_entry(chunk);
  unsorted_.rows.resize(entries);
  unsorted_.columns.resize(entries);
  unsorted_.values.resize(entries * size_of(matrix_.scalar));
  collect_(matrix_, chunk, {unsorted_.rows.data(), unsorted_.columns.data(), unsorted_.values.data(), labels});
  return unsorted_;
}

const RowBlock& Expander::expand(std::int64_t chunk) {
  const std::size_t entries = list(chunk).columns.size();
  block_.first_row = matrix_.first_row(chunk);
  block_.first_entry = matrix_.first_entry(chunk);
  block_.scalar = matrix_.scalar;
  auto& starts = block_.starts;
  starts.assign(matrix_.rows_in(chunk) + 2, 0);
  for (const int row : unsorted_.rows) ++starts[row + 2];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  order_.resize(entries);
  for (std::size_t i = 0; i < entries; ++i) order_[starts[unsorted_.rows[i] + 1]++] = static_cast<std::int64_t>(i);
  starts.pop_back();

  const auto by_column = [&](std::int64_t a, std::int64_t b) { return unsorted_.columns[a] < unsorted_.columns[b]; };
  for (int row = 0; row < block_.rows(); ++row) {
    const auto begin = order_.begin() + starts[row];
    const auto end = order_.begin() + starts[row + 1];
    if (!std::is_sorted(begin, end, by_column)) std::sort(begin, end, by_column);
  }
  block_.columns.resize(entries);
  block_.own_values.resize(unsorted_.values.size());
  block_.values = block_.own_values.data();
  with_bits(matrix_.scalar, [&](auto bits) {
    auto* sorted = reinterpret_cast<decltype(bits)*>(block_.own_values.data());
    for (std::size_t i = 0; i < entries; ++i) {
      block_.columns[i] = unsorted_.columns[order_[i]];
      sorted[i] = read_as<decltype(bits)>(unsorted_.values.data(), order_[i]);
    }
  });
  return block_;
}

void for_each_block(const Encoding& matrix, Collector collect, const std::function<void(const RowBlock&, bool)>& f) {
  if (matrix.is_reordered()) return for_each_reordered_row(matrix, collect, f);
  for_each_chunk(matrix, collect, [&](Expander& expander, std::int64_t chunk) {
    f(expander.expand(chunk), !matrix.is_continued(chunk));
  });
}

void copy_diagonal(const Encoding& matrix, Collector collect, void* diagonal) {
  const std::size_t size = size_of(matrix.scalar);
  for_each_chunk(matrix, collect, [&](Expander& expander, std::int64_t chunk) {
    const auto& [rows, columns, values] = expander.list(chunk);
    const std::int64_t first_row = matrix.first_row(chunk);
    for (std::size_t i = 0; i < rows.size(); ++i) {
      if (columns[i] != matrix.user_row(first_row + rows[i])) continue;
      std::memcpy(static_cast<char*>(diagonal) + columns[i] * size, &values[i * size], size);
    }
  });
}

CrsInput expanded(const Encoding& matrix, Collector collect) {
  struct Arrays {
    std::vector<std::int64_t> row_map, columns;
    std::vector<std::uint8_t> values;
  };
  const int size = size_of(matrix.scalar);
  const auto arrays = std::make_shared<Arrays>();
  arrays->row_map.resize(matrix.rows + 1);
  arrays->columns.resize(matrix.nnz);
  arrays->values.resize(matrix.nnz * size);
  for_each_block(matrix, collect, [&](const RowBlock& block, bool ends_row) {
    for (int i = 1; i <= block.rows() && ends_row; ++i)
      arrays->row_map[block.first_row + i] = block.first_entry + block.starts[i];
    std::copy(block.columns.begin(), block.columns.end(), arrays->columns.begin() + block.first_entry);
    std::copy_n(block.values, block.size() * size, arrays->values.begin() + block.first_entry * size);
  });
  return {matrix.rows,
          matrix.cols,
          {arrays->row_map.data(), arrays->row_map.size()},
          {arrays->columns.data(), arrays->columns.size()},
          matrix.scalar,
          arrays->values.data(),
          matrix.nnz,
          arrays,
          nullptr};
}

void check_same_pattern(const Encoding& matrix, Collector collect, const CrsInput& input) {
  constexpr const char* advice = "; call pyknos::compress for a new pattern";
  if (input.rows != matrix.rows || input.cols != matrix.cols || input.nnz() != matrix.nnz) {
    fail("pyknos::update_values: the compressed matrix is ", matrix.rows, " x ", matrix.cols, " with ", matrix.nnz,
         " entries, but the new one is ", input.rows, " x ", input.cols, " with ", input.nnz(), advice);
  }
  for_each_block(matrix, collect, [&](const RowBlock& block, bool ends_row) {
    for (int i = 0; i < block.rows(); ++i) {
      const std::int64_t row = block.first_row + i;
      const std::int64_t begin = block.first_entry + block.starts[i];
      if (const std::int64_t end = begin + block.length(i); ends_row && input.row_map[row + 1] != end) {
        fail("pyknos::update_values: row ", row, " has ", end - input.row_map[row],
             " entries in the compressed matrix, but ", input.row_map[row + 1] - input.row_map[row], " in the new one",
             advice);
      }
      input.columns.visit([&](const auto* columns) {
        const auto [old_column, new_column] = std::mismatch(block.row(i), block.row(i + 1), columns + begin);
        if (old_column == block.row(i + 1)) return;
        fail("pyknos::update_values: row ", row, " has column ", *old_column, " in the compressed matrix, but ",
             *new_column, " in the new one", advice);
      });
    }
  });
}

}  // namespace pyknos::detail
