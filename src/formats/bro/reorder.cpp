// Tang et al.'s BAR. Rows are dealt to slices so as to minimise the symbols that a slice loads plus the cache lines
// of x that each of its steps touches. Their greedy method tries every slice for every row; here it runs on a few
// slices at a time, which makes it linear.
#include "shape.hpp"

#include <pyknos/core/detail/bytes/dictionary.hpp>
#include <pyknos/core/detail/host/parallel.hpp>

#include <numeric>

namespace pyknos::detail::bro {
namespace {

/// One bit for each slice that is being filled.
using Slices = std::uint32_t;
constexpr int max_slices = 32;
constexpr int line_bytes = 128;

/// Beyond its first entries a row counts only by its length, which bounds the cost of very long ones.
constexpr std::int64_t max_entries_compared = 512;

class Clustering {
 public:
  /// The first slice may have begun before the block, and the last may go on after it.
  Clustering(const RowBlock& block, const Shape& shape) : block_(block), shape_(shape) {
    for (std::int64_t row = 0; row < block.rows(); row += slices_.back().room) {
      slices_.push_back({std::min(block.rows() - row, shape.height - (block.first_row + row) % shape.height)});
    }
  }

  /// The block's rows in their new order, or in the old one if that is no larger.
  std::vector<int> order() {
    std::vector<int> given(block_.rows());
    std::iota(given.begin(), given.end(), 0);
    std::vector<int> by_length = given;
    std::stable_sort(by_length.begin(), by_length.end(), [&](int a, int b) { return length(a) > length(b); });
    std::vector<bool> is_seed(by_length.size());
    for (std::size_t slice = 0, rank = 0; slice < slices_.size(); rank += slices_[slice++].room) {
      describe(by_length[rank]);
      place(by_length[rank], slice);
      is_seed[rank] = true;
    }
    for (std::size_t rank = 0; rank < by_length.size(); ++rank) {
      if (is_seed[rank]) continue;
      describe(by_length[rank]);
      place(by_length[rank], cheapest_slice());
    }
    std::vector<int> clustered;
    for (const Slice& slice : slices_) clustered.insert(clustered.end(), slice.rows.begin(), slice.rows.end());
    // The objective does not count padded values, so the order that it started from can be the smaller one.
    return std::min({given, clustered, by_length}, [&](const auto& a, const auto& b) { return bytes(a) < bytes(b); });
  }

 private:
  struct Slice {
    std::int64_t room;
    std::vector<int> rows{};
    std::vector<std::uint8_t> widths{};
    std::int64_t bits = 0;
  };

  std::int64_t length(int row) const { return shape_.length_in_slice(block_.length(row)); }
  std::int64_t symbols(std::int64_t bits) const { return Multiplex{1, shape_.wide}.words(bits) >> shape_.wide; }

  /// Notes the widths of a row, and the cache line that it needs in each step.
  void describe(int row) {
    const std::int64_t count = std::min(length(row), max_entries_compared);
    widths_.clear();
    shape_.widen(widths_, block_.row(row), count);
    row_lines_.clear();
    for (std::int64_t i = 0; i < count; ++i) {
      const std::uint64_t line = block_.row(row)[i] * shape_.value_bytes / line_bytes;
      row_lines_.push_back(lines_.insert(line * max_entries_compared + (i >> shape_.shift)));
    }
    slices_of_line_.resize(lines_.size());
  }

  std::size_t cheapest_slice() const {
    int shared_lines[max_slices] = {};
    for (const std::uint32_t line : row_lines_) {
      for (Slices left = slices_of_line_[line]; left != 0; left &= left - 1) ++shared_lines[__builtin_ctz(left)];
    }
    std::size_t best = 0;
    std::pair<std::int64_t, std::int64_t> least{INT64_MAX, 0};  // Transactions, and bits to break ties.
    for (std::size_t i = 0; i < slices_.size(); ++i) {
      const Slice& slice = slices_[i];
      if (static_cast<std::int64_t>(slice.rows.size()) == slice.room) continue;
      int more_bits = 0;
      for (std::size_t step = 0; step < widths_.size(); ++step) {
        more_bits += std::max(0, widths_[step] - (step < slice.widths.size() ? slice.widths[step] : 0));
      }
      const decltype(least) cost{symbols(slice.bits + more_bits) - symbols(slice.bits) - shared_lines[i], more_bits};
      if (cost < least) std::tie(least, best) = std::pair(cost, i);
    }
    return best;
  }

  void place(int row, std::size_t i) {
    Slice& slice = slices_[i];
    slice.rows.push_back(row);
    shape_.widen(slice.widths, block_.row(row), std::min(length(row), max_entries_compared));
    slice.bits = std::accumulate(slice.widths.begin(), slice.widths.end(), std::int64_t{0});
    for (const std::uint32_t line : row_lines_) slices_of_line_[line] |= Slices{1} << i;
  }

  std::int64_t bytes(const std::vector<int>& order) const {
    std::int64_t total = 0;
    auto row = order.begin();
    for (const Slice& slice : slices_) {
      std::vector<std::uint8_t> widths;
      for (const auto end = row + slice.room; row != end; ++row) shape_.widen(widths, block_.row(*row), length(*row));
      const Multiplex multiplex{round_up(slice.room << shape_.shift, pack_size), shape_.wide};
      total += 4 * multiplex.words(std::accumulate(widths.begin(), widths.end(), std::int64_t{0})) +
               multiplex.lanes * static_cast<std::int64_t>(widths.size()) * shape_.value_bytes;
    }
    return total;
  }

  const RowBlock& block_;
  const Shape& shape_;
  std::vector<Slice> slices_;
  Dictionary<std::uint64_t> lines_;
  std::vector<Slices> slices_of_line_;
  std::vector<std::uint8_t> widths_;
  std::vector<std::uint32_t> row_lines_;
};

}  // namespace

std::vector<std::int64_t> reorder_rows(const CrsInput& input, const Shape& shape) {
  std::vector<std::int64_t> rows(input.rows);
  host_parallel_for(
      "pyknos::bro::reorder", (input.rows + reorder_window - 1) / reorder_window, [&](std::int64_t window) {
        const std::int64_t end = std::min(input.rows, (window + 1) * reorder_window);
        RowBlock block;
        for (std::int64_t first = window * reorder_window; first < end; first += block.rows()) {
          block.assign(input, first,
                       static_cast<int>(std::min(end - first, max_slices * shape.height - first % shape.height)));
          const std::vector<int> order = Clustering(block, shape).order();
          std::transform(order.begin(), order.end(), rows.begin() + first, [&](int row) { return first + row; });
        }
      });
  return rows;
}

}  // namespace pyknos::detail::bro
