#include "order.hpp"

#include <pyknos/core/detail/bytes/bits.hpp>

#include <atomic>
#include <cmath>

namespace pyknos::detail::amg {
namespace {

constexpr int sampled_rows = 256;

std::int64_t sample(int number, std::int64_t count) {
  return static_cast<std::int64_t>((hash(hash(number + 1)) >> 24) % count);
}

/// Whether nearly all entries are as near to the diagonal as those of a grid in three dimensions are.
bool is_local(const Pattern& pattern, int block_size) {
  const double nodes = static_cast<double>(pattern.rows) / block_size;
  const double reach = block_size * (2 * std::pow(nodes, 2.0 / 3) + 64);
  double far = 0;
  for (int i = 0; i < sampled_rows; ++i) {
    const std::int64_t row = sample(i, pattern.rows);
    const auto is_far = [&](std::int64_t column) {
      return (column < pattern.rows) && (static_cast<double>(std::abs(column - row)) > reach);
    };
    far += static_cast<double>(std::count_if(pattern.begin(row), pattern.end(row), is_far)) /
           std::max(pattern.length(row), 1U);
  }
  return far < 0.02 * sampled_rows;
}

/// Lists the nodes as a serial breadth-first search would find them, but shares each wide front among the threads. A
/// node goes to the first of the front's nodes that reach it, so the threads' timing does not matter.
class Search {
 public:
  Search(const Pattern& pattern, int block_size, std::uint32_t* order)
      : pattern_(pattern),
        block_size_(block_size),
        order_(order),
        parents_(pattern.rows / block_size),
        found_(host_threads()) {
    for_each_index(label, parents_.size(), [&](std::int64_t node) { parents_[node].store(unreached, relaxed); });
    std::int64_t begin = 0;
    for (std::uint32_t seed = 0; count_ < parents_.size(); ++seed) {
      if (parents_[seed].load(relaxed) != unreached) continue;
      parents_[seed].store(0, relaxed);
      order_[count_++] = seed;
      while (begin < count_) advance(std::exchange(begin, count_), count_);
    }
  }

 private:
  static constexpr const char* label = "pyknos::amg::order";
  static constexpr auto relaxed = std::memory_order_relaxed;
  static constexpr std::uint32_t unreached = UINT32_MAX;

  struct alignas(64) Found {
    std::vector<std::pair<std::uint32_t, std::uint32_t>> nodes_and_parents;
  };

  /// Calls f(neighbour, place) for the nodes at some places of the order.
  template <class F>
  void for_neighbours(std::int64_t begin, std::int64_t end, const F& f) const {
    const auto row_at = [&](std::int64_t place) {
      return std::int64_t{order_[std::min(place, end - 1)]} * block_size_;
    };
    const auto rows = static_cast<std::uint32_t>(pattern_.rows);
    for (std::int64_t place = begin; place < end; ++place) {
      prefetch(pattern_.starts + row_at(place + 16));
      prefetch(pattern_.begin(row_at(place + 8)));
      prefetch(pattern_.end(row_at(place + 8)));
      const std::uint32_t* columns = pattern_.begin(row_at(place));
      for (std::uint32_t i = 0, length = pattern_.length(row_at(place)); i < length && columns[i] < rows;
           i += block_size_)
        f(block_size_ == 1 ? columns[i] : columns[i] / block_size_, static_cast<std::uint32_t>(place));
    }
  }

  void advance(std::int64_t begin, std::int64_t end) {
    if (found_.size() == 1 || end - begin < 256) {
      return for_neighbours(begin, end, [&](std::uint32_t node, std::uint32_t place) {
        if (parents_[node].load(relaxed) != unreached) return;
        parents_[node].store(place, relaxed);
        order_[count_++] = node;
      });
    }
    for_ranges(label, end - begin, [&](int part, std::int64_t first, std::int64_t last) {
      found_[part].nodes_and_parents.clear();
      for_neighbours(begin + first, begin + last, [&](std::uint32_t node, std::uint32_t place) {
        for (std::uint32_t parent = parents_[node].load(relaxed); place < parent;) {
          if (!parents_[node].compare_exchange_weak(parent, place, relaxed)) continue;
          found_[part].nodes_and_parents.emplace_back(node, place);
          return;
        }
      });
    });
    for (const Found& found : found_) {
      for (const auto& [node, parent] : found.nodes_and_parents) {
        if (parents_[node].load(relaxed) == parent) order_[count_++] = node;
      }
    }
  }

  const Pattern& pattern_;
  std::uint32_t block_size_;
  std::uint32_t* order_;
  std::int64_t count_ = 0;
  HostArray<std::atomic<std::uint32_t>> parents_;  ///< The place in the order of the node that reached each.
  std::vector<Found> found_;
};

}  // namespace

int find_block_size(const Pattern& pattern) {
  for (int size = 8; size > 1; --size) {
    if (pattern.rows % size != 0 || pattern.rows <= size) continue;
    int alike = 0;
    for (int i = 0; i < sampled_rows; ++i) {
      const std::int64_t first = sample(i, pattern.rows / size) * size;
      bool same = true, has_lone_row = false;
      for (std::int64_t row = first; row < first + size; ++row) {
        same = same && std::equal(pattern.begin(first), pattern.end(first), pattern.begin(row), pattern.end(row));
        has_lone_row = has_lone_row || pattern.length(row) == 1;
      }
      alike += same ? 1 : (has_lone_row ? 0 : -4);  // A Dirichlet row says nothing against a node.
    }
    if (alike > sampled_rows / 2) return size;
  }
  return 1;
}

Order::Order(const Pattern& pattern, int node_size) : block_size(node_size) {
  if (pattern.rows == 0 || is_local(pattern, block_size)) return;
  const std::int64_t nodes = pattern.rows / block_size;
  user_ = HostArray<std::uint32_t>(nodes);
  inner_ = HostArray<std::uint32_t>(nodes);
  const Search search(pattern, block_size, user_.data());
  for_each_index("pyknos::invert_order", nodes,
                 [&](std::int64_t node) { inner_[user_[node]] = static_cast<std::uint32_t>(node); });
}

HostArray<std::uint32_t> Order::user_rows() const {
  HostArray<std::uint32_t> rows(user_.size() * block_size);
  for_each_index("pyknos::amg::order", user_.size(), [&](std::int64_t node) {
    std::iota(&rows[node * block_size], &rows[node * block_size] + block_size, user_[node] * block_size);
  });
  return rows;
}

}  // namespace pyknos::detail::amg
