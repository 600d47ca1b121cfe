#pragma once

#include "coarsest.hpp"
#include "diagonal_scaling.hpp"
#include "smoother.hpp"

#include <cfloat>

namespace pyknos::detail::amg {

/// Collects the levels of a multigrid, and then gives each its precision and its smoother or inverse.
template <class T>
class HierarchyBuilder {
 public:
  HierarchyBuilder(const HierarchyOptions& options, ScalarKind scalar, bool is_hermitian)
      : options_(options), scalar_(scalar), is_hermitian_(is_hermitian) {}

  /// Adds a level whose diagonal blocks are the identity.
  void add(const Shared<T>& a) { levels_.emplace_back(a, is_hermitian_); }

  Level<T>& last() { return levels_.back(); }
  bool is_small_enough() const { return levels_.back().a->rows * levels_.back().a->height <= options_.direct_rows; }

  /// The size below which an eigenvalue is rounding, so many levels below the last. The errors grow from level to
  /// level, and with the mass of an unknown.
  double negligible(int below, double mass = 0) const {
    const double epsilon = scalar_ == scalar_kind<T> ? DBL_EPSILON : FLT_EPSILON;
    return std::min(64 * epsilon * std::max(std::pow(8.0, levels_.size() - 1 + below), 16 * mass), 1e-4);
  }

  /// The most entries that the next level may have, so that all stay within three times those of the first.
  double room_for_entries() const {
    double room = 3 * entries_of(0);
    for (std::size_t depth = 0; depth < levels_.size(); ++depth) room -= entries_of(depth);
    return 0.75 * room;
  }

  /// Takes the scaling of the finest level.
  HostLevels finish(DiagonalScaling<T> scaling) && {
    if (is_small_enough()) {
      const HostArray<double> bounds = masses_from(levels_, 0, [](const HostArray<double>& /*masses*/) {});
      for (std::int64_t i = 0; i < bounds.size(); ++i) bounds[i] = negligible(/*below=*/0, bounds[i]);
      inverse_ = dense_inverse(*last().a, bounds);
    }
    const std::vector<Precision> precisions = choose_precisions();
    HostLevels result;
    result.is_narrow = std::find(precisions.begin(), precisions.end(), Precision::full) == precisions.end();
    for (std::size_t depth = 0; depth < levels_.size(); ++depth)
      result.levels.push_back(finish_level(depth, precisions[depth], result.is_narrow));
    const auto shared = [](HostArray<T>& blocks) {
      const auto owner = std::make_shared<const HostArray<T>>(std::move(blocks));
      return std::shared_ptr<const void>(owner, owner->data());
    };
    result.left = shared(scaling.left);
    if (scaling.sign == 0) result.right = shared(scaling.right);
    result.sign = scaling.sign;
    levels_.clear();
    return result;
  }

 private:
  double entries_of(std::size_t depth) const {
    return static_cast<double>(levels_[depth].a->blocks() * levels_[depth].a->area());
  }

  /// A second visit keeps the iterations from growing with the number of levels. It is made where it costs little.
  bool is_visited_twice(std::size_t depth) const {
    return (depth == 2 || depth == 3) && depth + 1 < levels_.size() && levels_[depth - 1].is_galerkin &&
           4 * entries_of(depth) < entries_of(depth - 1);
  }

  /// Takes the least eigenvalue of each level.
  Precision automatic_precision(std::size_t depth, const std::vector<double>& least) const {
    // Rounding a smooth result to floats would leave a larger residual than there was. A full level widens the vectors.
    if (depth > 0 && least[0] < FLT_EPSILON / 2) return Precision::full;
    // A second visit multiplies by the smooth result of the first, and hands the errors to the coarser levels, which
    // amplify them. So they count in full and not squared, as do those of an inverse. Halves would save few bytes.
    if (is_visited_twice(depth) || (inverse_ && !levels_[depth].p))
      return std::max(narrowest_precision(least[depth] * least[depth]), Precision::single);
    // A scalar problem has few distinct entries in a row, so that their rounding errors cancel less.
    return narrowest_precision(least[depth] / (levels_[0].a->area() == 1 ? 4 : 1));
  }

  std::vector<Precision> choose_precisions() const {
    const std::vector<Precision>& asked = options_.precisions;
    std::vector<Precision> chosen(levels_.size(), Precision::full);
    std::vector<double> least;
    for (std::size_t depth = 0; depth < chosen.size() && !options_.format; ++depth) {
      chosen[depth] = asked.empty() ? Precision::automatic : asked[std::min(depth, asked.size() - 1)];
      if (chosen[depth] == Precision::automatic) {
        if (least.empty()) least = least_eigenvalues(levels_, inverse_);
        chosen[depth] = automatic_precision(depth, least);
      }
      if (chosen[depth] == Precision::full && scalar_ != scalar_kind<T>) chosen[depth] = Precision::single;
    }
    return chosen;
  }

  HostLevel finish_level(std::size_t depth, Precision precision, bool is_narrow) {
    Level<T>& level = levels_[depth];
    const auto stored = [&](const Shared<T>& matrix, Part part) {
      return LevelMatrix{to_rows(matrix, part, is_narrow ? scalar_kind<Narrow<T>> : scalar_), precision,
                         options_.format};
    };
    const BlockMatrix<T>& a = *level.a;
    HostLevel result;
    result.info = {a.rows * a.height, a.blocks() * a.area(), a.height, precision, 0, inverse_ && !level.p};
    if (result.info.is_direct) {
      result.a = stored(inverse_, Part::all);
      return result;
    }
    choose_smoother(level, options_, result);
    result.a = stored(level.a, Part::off_diagonal);
    if (is_narrow && precision == Precision::half) result.a.encoded = level.in_halves;
    if (!level.p) return result;
    result.p = stored(level.p, Part::all);
    result.r = stored(level.r, Part::all);
    if (is_visited_twice(depth + 1)) result.cycle_index = 2;
    return result;
  }

  HierarchyOptions options_;
  ScalarKind scalar_;
  bool is_hermitian_;
  std::vector<Level<T>> levels_;
  Shared<T> inverse_;  ///< Of the last level, if it is small enough.
};

}  // namespace pyknos::detail::amg
