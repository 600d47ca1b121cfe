#pragma once

#include "block_matrix.hpp"

#include <pyknos/graph/detail/sample.hpp>

#include <atomic>

namespace pyknos::detail::amg {

/// The aggregate of a node that the smoother alone can solve for, such as one with a Dirichlet condition.
inline constexpr std::uint32_t no_aggregate = UINT32_MAX;

struct Aggregates {
  HostArray<std::uint32_t> of_node;
  std::int64_t count = 0;
  bool has_stretched_nodes = false;  ///< Whether positive entries have raised the threshold of any node.
};

/// Groups the nodes of a matrix with a unit diagonal, by the usual greedy method.
/// A node whose strong neighbours are all free becomes a root, and takes them. The nodes that are left then join the
/// aggregate to which they are coupled most.
///
/// A stretched element has positive entries along its long side, and negative ones across its corners that only cancel
/// those. So a node's threshold rises to its largest positive entry.
///
/// Threads work on windows of neighbouring nodes, and a root must have all its strong neighbours in its window. A
/// second round, with the windows shifted by half, closes the seams. The windows depend on the matrix alone, and so
/// does the result.
template <class T, class Area>
class Aggregation {
 public:
  Aggregation(const BlockMatrix<T>& a, Area area, double threshold, bool may_be_stretched)
      : a_(a), area_(area), least_(a.rows), roots_(a.rows) {
    for_each_index(label, a.rows, [&](std::int64_t node) {
      const BlockRow<T> row = a[node];
      double most = 0, most_positive = 0;
      for (std::size_t i = 1; i < row.length; ++i) {
        most = std::max(most, strength(row, i));
        most_positive = std::max(most_positive, -strength(row, i));
      }
      const double usual = threshold * threshold * most;
      const double cancelled = may_be_stretched ? std::min(most_positive, most_raised * most_raised * most) : 0;
      if (cancelled > usual && !has_stretched_nodes_) has_stretched_nodes_ = true;
      // It is a little less than the bound, so that rounding cannot make an equal coupling weak.
      least_[node] = static_cast<float>(0.999 * std::max(usual, cancelled));
      roots_[node] = most > negligible ? free : no_aggregate;
    });
    window_ = window_size();
    plant_roots(0, Seams::avoid);
    plant_roots(window_ / 2, Seams::avoid);
    join_neighbours();
    plant_roots(0, Seams::ignore);
  }

  /// The aggregates are numbered in the order of their roots, which keeps the locality.
  Aggregates result() && {
    const HostArray<std::uint32_t> numbers(a_.rows);
    for_each_index(label, a_.rows, [&](std::int64_t node) { numbers[node] = roots_[node] == node ? 1 : 0; });
    accumulate_in_place(numbers.data(), a_.rows);
    for_each_index(label, a_.rows, [&](std::int64_t node) {
      if (roots_[node] != no_aggregate) roots_[node] = numbers[roots_[node]] - 1;
    });
    return {std::move(roots_), numbers[a_.rows - 1], has_stretched_nodes_};
  }

 private:
  static constexpr const char* label = "pyknos::amg::aggregate";
  static constexpr std::uint32_t free = no_aggregate - 1;
  static constexpr double negligible = 1e-6;
  static constexpr double most_raised = 0.55;  ///< Just over the share that those negative entries can reach.

  enum class Seams { avoid, ignore };

  /// The square of a coupling. A positive entry of a real scalar matrix does not make its smooth vectors alike, and
  /// gets a negative one.
  double strength(const BlockRow<T>& row, std::size_t i) const {
    if constexpr (std::is_same_v<Area, Constant<1>>) return -row.values[i] * std::abs(row.values[i]);
    return sum_of_squares(row.values + i * area_, area_);
  }

  /// A coupling must be strong for both of its nodes.
  bool is_strong(std::int64_t node, const BlockRow<T>& row, std::size_t i) const {
    return strength(row, i) > std::max(least_[node], least_[row.columns()[i]]);
  }

  /// Several times the usual distance between neighbours.
  std::int64_t window_size() const {
    std::vector<std::int64_t> reaches;
    for (const std::int64_t node : sample_places(64, a_.rows)) {
      const auto [first, last] = std::minmax_element(a_[node].columns(), a_[node].columns() + a_[node].length);
      reaches.push_back(std::max(node - *first, *last - node));
    }
    std::sort(reaches.begin(), reaches.end());
    return std::max<std::int64_t>(4096, 6 * reaches[reaches.size() * 3 / 4]);
  }

  void plant_roots(std::int64_t shift, Seams seams) const {
    host_parallel_for(label, (a_.rows + shift + window_ - 1) / window_, [&](std::int64_t number) {
      const std::int64_t begin = std::max<std::int64_t>(number * window_ - shift, 0);
      const std::int64_t end = std::min((number + 1) * window_ - shift, a_.rows);
      const auto is_inside = [&](std::int64_t node) { return node >= begin && node < end; };
      for (std::int64_t node = begin; node < end; ++node) {
        if (roots_[node] != free) continue;
        const BlockRow<T> row = a_[node];
        bool is_blocked = false, has_neighbours = false;
        for (std::size_t i = 1; i < row.length && !is_blocked && seams == Seams::avoid; ++i) {
          const std::int64_t other = row.columns()[i];
          const bool counts = is_strong(node, row, i);
          has_neighbours |= counts;
          is_blocked = counts & (!is_inside(other) || roots_[other] < free);
        }
        if (seams == Seams::avoid && (is_blocked || !has_neighbours)) continue;
        roots_[node] = static_cast<std::uint32_t>(node);
        for (std::size_t i = 1; i < row.length; ++i) {
          const std::uint32_t other = row.columns()[i];
          if (is_inside(other) && roots_[other] == free && is_strong(node, row, i)) roots_[other] = roots_[node];
        }
      }
    });
  }

  void join_neighbours() {
    HostArray<std::uint32_t> joined(a_.rows);
    for_each_index(label, a_.rows, [&](std::int64_t node) {
      joined[node] = roots_[node];
      if (roots_[node] != free) return;
      const BlockRow<T> row = a_[node];
      double most = least_[node];
      std::uint32_t best = free;
      for (std::size_t i = 1; i < row.length; ++i) {
        const std::uint32_t root = roots_[row.columns()[i]];
        const double size = strength(row, i) * (root < free ? 1 : 0);
        best = size > most ? root : best;
        most = std::max(most, size);
      }
      joined[node] = best;
    });
    roots_ = std::move(joined);
  }

  const BlockMatrix<T>& a_;
  Area area_;
  std::int64_t window_ = 0;
  std::atomic<bool> has_stretched_nodes_{false};
  HostArray<float> least_;  ///< For each node, the strength that a strong coupling exceeds.
  HostArray<std::uint32_t> roots_;
};

template <class T>
Aggregates aggregate(const BlockMatrix<T>& a, double threshold, bool may_be_stretched = false) {
  if constexpr (!is_complex<T>) {
    if (a.area() == 1) return Aggregation(a, Constant<1>(), threshold, may_be_stretched).result();
  }
  return Aggregation(a, a.area(), threshold, may_be_stretched).result();
}

}  // namespace pyknos::detail::amg
