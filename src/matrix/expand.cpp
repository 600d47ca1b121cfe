#include "core/row_sorter.hpp"
#include "scalar_decoders.hpp"

#include <pyknos/core/detail/bytes/bits.hpp>
#include <pyknos/core/detail/input/crs_arrays.hpp>
#include <pyknos/core/error.hpp>
#include <pyknos/formats/detail/chunk_shares.hpp>
#include <pyknos/matrix/detail/encoding/choice.hpp>
#include <pyknos/matrix/detail/encoding/expand.hpp>

#include <numeric>

namespace pyknos::detail {
namespace {

/// Whether each chunk is a range of the user's rows.
bool follows_users_rows(const Encoding& matrix) { return has_row_chunks(matrix) && !matrix.is_reordered(); }

using ExpandedArrays = CrsArrays<std::int64_t, std::int64_t>;

/// Takes the chunks in any order: one pass counts each row's entries, one puts them in their rows, and one sorts those.
template <class Scalar>
void fill_from_entries(const Encoding& matrix, Collector collect, const ExpandedArrays& arrays) {
  constexpr const char* label = "pyknos::expand";
  const HostArray<std::atomic<std::uint32_t>> counts(matrix.rows);
  const auto next = [&](std::int64_t row) { return counts[row].fetch_add(1, std::memory_order_relaxed); };
  const auto restart = [&](std::int64_t row) { counts[row].store(0, std::memory_order_relaxed); };
  for_each_index(label, matrix.rows, restart);
  for_each_chunk(matrix, collect, [&](Expander& expander, std::int64_t chunk) {
    for (const std::int64_t row : expander.entries(chunk).rows) next(row);
  });
  for_each_index(label, matrix.rows, [&](std::int64_t row) {
    arrays.row_map[row + 1] = counts[row];
    restart(row);
  });
  accumulate_in_place(arrays.row_map.data(), matrix.rows + 1);

  auto* values = reinterpret_cast<Scalar*>(arrays.values.data());
  for_each_chunk(matrix, collect, [&](Expander& expander, std::int64_t chunk) {
    const EntryList& entries = expander.entries(chunk);
    for (std::size_t i = 0; i < entries.rows.size(); ++i) {
      const std::int64_t place = arrays.row_map[entries.rows[i]] + next(entries.rows[i]);
      arrays.columns[place] = entries.columns[i];
      values[place] = read_as<Scalar>(entries.values.data(), i);
    }
  });
  for_ranges(label, matrix.rows, [&](int /*part*/, std::int64_t first_row, std::int64_t end_row) {
    RowSorter<Scalar> sort;
    for (const std::int64_t* start = &arrays.row_map[first_row]; start != &arrays.row_map[end_row]; ++start)
      sort(arrays.columns.data() + *start, values + *start, start[1] - *start);
  });
}

}  // namespace

void for_each_chunk(const Encoding& matrix, Collector collect, const std::function<void(Expander&, std::int64_t)>& f) {
  for_chunk_shares("pyknos::expand", matrix, [&](std::int64_t begin, std::int64_t end) {
    Expander expander(matrix, collect);
    for (std::int64_t chunk = begin; chunk < end; ++chunk) f(expander, chunk);
  });
}

void append_label(std::vector<Label>& labels, const Label& label) { labels.push_back(label); }

Collector library_collector(ScalarKind scalar) { return scalar_decoders(scalar).collect; }

const EntryList& Expander::entries(std::int64_t chunk) {
  entries_.labels.assign(1, {"entries", 0, 0});  // For a decoder that names nothing.
  if (with_format(matrix_.format, [&](auto format) { return format.list_entries(matrix_, chunk, entries_); }))
    return entries_;
  entries_.rows.resize(list(chunk, &entries_.labels).rows.size());
  std::transform(unsorted_.rows.begin(), unsorted_.rows.end(), entries_.rows.begin(),
                 [this, first = matrix_.first_row(chunk)](int row) { return matrix_.user_row(first + row); });
  entries_.columns.swap(unsorted_.columns);
  entries_.values.swap(unsorted_.values);
  return entries_;
}

const Expander::Unsorted& Expander::list(std::int64_t chunk, std::vector<Label>* labels, ValuePlace* places) {
  const std::int64_t entries = matrix_.first_entry(chunk + 1) - matrix_.first_entry(chunk);
  unsorted_.rows.resize(entries);
  unsorted_.columns.resize(entries);
  unsorted_.values.resize(entries * size_of(matrix_.scalar));
  collect_(matrix_, chunk, {unsorted_.rows.data(), unsorted_.columns.data(), unsorted_.values.data(), labels, places});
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
  if (!follows_users_rows(matrix)) {
    const CrsInput rows = expanded(matrix, collect);
    return scan_rows("pyknos::expand", rows, [&](int /*part*/, const RowBlock& block) {
      f(block, block.first_entry + block.size() == rows.row_map[block.first_row + block.rows()]);
    });
  }
  for_each_chunk(matrix, collect, [&](Expander& expander, std::int64_t chunk) {
    f(expander.expand(chunk), !matrix.is_continued(chunk));
  });
}

void copy_diagonal(const Encoding& matrix, Collector collect, void* diagonal) {
  const std::size_t size = size_of(matrix.scalar);
  for_each_chunk(matrix, collect, [&](Expander& expander, std::int64_t chunk) {
    if (with_format(matrix.format, [&](auto format) { return format.copy_diagonal(matrix, chunk, diagonal); })) return;
    const EntryList& entries = expander.entries(chunk);
    for (std::size_t i = 0; i < entries.rows.size(); ++i) {
      if (entries.columns[i] != entries.rows[i]) continue;
      std::memcpy(static_cast<char*>(diagonal) + entries.rows[i] * size, &entries.values[i * size], size);
    }
  });
}

CrsInput expanded(const Encoding& matrix, Collector collect) {
  ExpandedArrays arrays(matrix.rows, matrix.nnz, matrix.scalar);
  if (follows_users_rows(matrix)) {
    write_crs(matrix, collect, arrays.row_map.data(), arrays.columns.data(), arrays.values.data());
  } else {
    with_scalar(matrix.scalar, [&](auto zero) { fill_from_entries<decltype(zero)>(matrix, collect, arrays); });
  }
  return arrays.release(matrix.cols);
}

std::optional<Draft> with_row_chunks(const Encoding& matrix, Collector collect) {
  if (has_row_chunks(matrix)) return std::nullopt;
  return encode(canonical(expanded(matrix, collect), "pyknos"),
                {{usual_format(ValueCoding::plain, /*for_gpu=*/false)}});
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
