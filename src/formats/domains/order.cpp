#include "order.hpp"

#include <pyknos/core/detail/bytes/bits.hpp>

#include <algorithm>
#include <atomic>

namespace pyknos::detail::domains {
namespace {

/// A breadth-first search from all seeds at once, which gives each node to its nearest seed. Of equally near ones the
/// lowest wins, so the threads' timing does not matter.
class Cells {
 public:
  Cells(const Pattern& pattern, const Nodes& nodes, std::int64_t cell_rows)
      : pattern_(pattern),
        nodes_(nodes),
        seeds_(std::max<std::int64_t>(pattern.rows / cell_rows, 1)),
        owners_(pattern.rows),
        fronts_(host_threads()) {
    for_each_index(label, pattern.rows, [&](std::int64_t row) { set(row, unreached); });
    for_ranges(label, seeds_, [&](int part, std::int64_t begin, std::int64_t end) {
      for (std::int64_t seed = begin; seed < end; ++seed) plant(seed, fronts_[part].next);
    });
    const auto goes_on = [](const Front& front) { return !front.next.empty(); };
    // A cell could only be deeper than this if its graph were a path, which gains nothing from a longer search.
    for (std::int64_t depth = 0; depth < cell_rows && std::any_of(fronts_.begin(), fronts_.end(), goes_on); ++depth) {
      host_parallel_for(label, host_threads(), [&](std::int64_t part) { settle(fronts_[part]); });
      host_parallel_for(label, host_threads(), [&](std::int64_t part) { advance(fronts_[part]); });
    }
  }

  /// The last cell has the rows that no seed has reached.
  std::int64_t count() const { return seeds_ + 1; }
  std::int64_t cell_of(std::int64_t row) const {
    return std::min<std::int64_t>(get(nodes_.head_of(row)) & ~open, seeds_);
  }

 private:
  static constexpr const char* label = "pyknos::grow_cells";
  /// Marks an owner that a lower seed may still replace, as it arrives in the same step.
  static constexpr std::uint32_t open = 1U << 31;
  static constexpr std::uint32_t unreached = UINT32_MAX;

  /// The nodes that one thread has reached last, and those that it is reaching now.
  struct alignas(64) Front {
    std::vector<std::uint32_t> last, next;
  };

  std::uint32_t get(std::int64_t row) const { return owners_[row].load(std::memory_order_relaxed); }
  void set(std::int64_t row, std::uint32_t owner) const { owners_[row].store(owner, std::memory_order_relaxed); }

  void claim(std::int64_t row, std::uint32_t seed, std::vector<std::uint32_t>& reached) const {
    const std::int64_t head = nodes_.head_of(row);
    for (std::uint32_t owner = get(head); (seed | open) < owner;) {
      if (!owners_[head].compare_exchange_weak(owner, seed | open, std::memory_order_relaxed)) continue;
      if (owner == unreached) reached.push_back(static_cast<std::uint32_t>(head));
      return;
    }
  }

  /// One seed in each equal stretch of rows, at a place that is out of step with any grid.
  void plant(std::int64_t seed, std::vector<std::uint32_t>& reached) const {
    const std::int64_t stretch = pattern_.rows / seeds_;
    const auto place = static_cast<std::int64_t>((hash(hash(seed + 1)) >> 32) % stretch);
    claim(seed * pattern_.rows / seeds_ + place, static_cast<std::uint32_t>(seed), reached);
  }

  void settle(Front& front) const {
    front.last.swap(front.next);
    front.next.clear();
    for (const std::uint32_t row : front.last) set(row, get(row) & ~open);
  }

  void advance(Front& front) const {
    const std::vector<std::uint32_t>& rows = front.last;
    for (std::size_t i = 0; i < rows.size(); ++i) {
      if (i + 16 < rows.size()) {
        prefetch(pattern_.starts + rows[i + 16]);
        prefetch(pattern_.begin(rows[i + 8]));
        prefetch(pattern_.end(rows[i + 8]));
      }
      const std::uint32_t seed = get(rows[i]);
      const std::uint32_t* const end = pattern_.end(rows[i]);
      for (const std::uint32_t* column = pattern_.begin(rows[i]); column != end && *column < pattern_.rows;) {
        claim(*column, seed, front.next);
        column += nodes_.starts_block(column, end) ? nodes_.height() : 1;
      }
    }
  }

  const Pattern& pattern_;
  const Nodes& nodes_;
  std::int64_t seeds_;
  HostArray<std::atomic<std::uint32_t>> owners_;
  std::vector<Front> fronts_;
};

}  // namespace

Order::Order(const Pattern& pattern, const Nodes& nodes, std::int64_t cell_rows)
    : rows_(pattern.rows), table_(2 * pattern.rows) {
  const Cells cells(pattern, nodes, cell_rows);
  cell_starts_ = sort_by_key(
      rows_, cells.count(), [&](std::int64_t row) { return cells.cell_of(row); }, table_.data());
  for_each_index("pyknos::invert_order", rows_,
                 [&](std::int64_t row) { table_[rows_ + table_[row]] = static_cast<std::uint32_t>(row); });
}

}  // namespace pyknos::detail::domains
