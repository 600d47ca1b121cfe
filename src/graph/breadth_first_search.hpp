#pragma once

#include <pyknos/graph/detail/blocks.hpp>
#include <pyknos/graph/detail/pattern.hpp>

#include <atomic>

namespace pyknos::detail {

/// Lists the nodes by their first rows, as a serial breadth-first search would find them, but shares each wide frontier
/// among the threads. A node's parent is the first of the frontier's nodes to reach it, so their timing does not
/// matter.
class BreadthFirstSearch {
 public:
  struct Visit {
    std::uint32_t row;
    std::uint32_t seed;  ///< The number of the seed that the node descends from.
  };

  BreadthFirstSearch(const Pattern& pattern, const Nodes& nodes)
      : pattern_(pattern), nodes_(nodes), visits_(pattern.rows), parents_(pattern.rows), claims_(host_threads()) {
    for_each_index(label, pattern.rows, [&](std::int64_t row) { parents_[row].store(unreached, relaxed); });
  }

  /// Adds the node of a row to the frontier, unless the search has reached it.
  void add_seed(std::int64_t row) { visit(static_cast<std::uint32_t>(nodes_.head_of(row)), seeds_++); }

  /// Goes on until the frontier is empty, or for so many steps.
  void run(std::int64_t steps = INT64_MAX) {
    for (; steps > 0 && frontier_ < size_; --steps) advance(std::exchange(frontier_, size_), size_);
  }

  std::int64_t size() const { return size_; }
  Visit operator[](std::int64_t place) const { return visits_[place]; }

 private:
  static constexpr const char* label = "pyknos::breadth_first_search";
  static constexpr auto relaxed = std::memory_order_relaxed;
  static constexpr std::uint32_t unreached = UINT32_MAX;
  static constexpr std::int64_t least_to_share = 256;  ///< A narrower frontier takes less time than a launch.

  /// The nodes that one thread has claimed in a step, each with its parent, and where they will be listed.
  struct alignas(64) Claims {
    std::vector<std::pair<std::uint32_t, std::uint32_t>> rows_and_parents;
    std::int64_t first_place = 0;
  };

  void visit(std::uint32_t row, std::uint32_t seed) {
    if (parents_[row].load(relaxed) != unreached) return;
    parents_[row].store(0, relaxed);  // No later claim can beat this.
    visits_[size_++] = {row, seed};
  }

  /// Calls f(neighbour, place) for the nodes at some places of the list.
  template <class F>
  void for_neighbours(std::int64_t begin, std::int64_t end, const F& f) const {
    const auto row_at = [&](std::int64_t place) { return visits_[std::min(place, end - 1)].row; };
    for (std::int64_t place = begin; place < end; ++place) {
      prefetch(pattern_.starts + row_at(place + 16));
      prefetch(pattern_.begin(row_at(place + 8)));
      prefetch(pattern_.end(row_at(place + 8)));
      const std::uint32_t* const stop = pattern_.end(row_at(place));
      for (const std::uint32_t* column = pattern_.begin(row_at(place)); column != stop && *column < pattern_.rows;) {
        const bool is_block = nodes_.starts_block(column, stop);
        f(is_block ? *column : static_cast<std::uint32_t>(nodes_.head_of(*column)), static_cast<std::uint32_t>(place));
        column += is_block ? nodes_.height() : 1;
      }
    }
  }

  void advance(std::int64_t begin, std::int64_t end) {
    if (claims_.size() == 1 || end - begin < least_to_share)
      return for_neighbours(begin, end,
                            [&](std::uint32_t row, std::uint32_t place) { visit(row, visits_[place].seed); });

    for_ranges(label, end - begin, [&](int part, std::int64_t first, std::int64_t last) {
      claims_[part].rows_and_parents.clear();
      for_neighbours(begin + first, begin + last, [&](std::uint32_t row, std::uint32_t place) {
        for (std::uint32_t parent = parents_[row].load(relaxed); place < parent;) {
          if (!parents_[row].compare_exchange_weak(parent, place, relaxed)) continue;
          claims_[part].rows_and_parents.emplace_back(row, place);
          return;
        }
      });
    });
    host_parallel_for(label, host_threads(), [&](std::int64_t part) {
      auto& claims = claims_[part].rows_and_parents;
      const auto is_beaten = [&](auto claim) { return parents_[claim.first].load(relaxed) != claim.second; };
      claims.erase(std::remove_if(claims.begin(), claims.end(), is_beaten), claims.end());
    });
    for (Claims& claims : claims_)
      claims.first_place = std::exchange(size_, size_ + static_cast<std::int64_t>(claims.rows_and_parents.size()));
    host_parallel_for(label, host_threads(), [&](std::int64_t part) {
      Visit* next = visits_.data() + claims_[part].first_place;
      for (const auto& [row, parent] : claims_[part].rows_and_parents) *next++ = {row, visits_[parent].seed};
    });
  }

  const Pattern& pattern_;
  const Nodes& nodes_;
  HostArray<Visit> visits_;
  std::int64_t frontier_ = 0, size_ = 0;  ///< The frontier is the end of the list.
  std::uint32_t seeds_ = 0;
  HostArray<std::atomic<std::uint32_t>> parents_;  ///< For each row, the place of the node that has claimed it.
  std::vector<Claims> claims_;
};

}  // namespace pyknos::detail
