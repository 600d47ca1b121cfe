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
  /// level.
  double negligible(int below) const {
    const double epsilon = scalar_ == scalar_kind<T> ? DBL_EPSILON : FLT_EPSILON;
    return std::min(64 * epsilon * std::pow(8.0, levels_.size() - 1 + below), 1e-4);
  }

  /// Takes the scaling of the finest level.
  HostLevels finish(DiagonalScaling<T> scaling) && {
    if (is_small_enough()) inverse_ = dense_inverse(*last().a, negligible(/*below=*/0));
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
  std::vector<Precision> choose_precisions() const {
    const std::vector<Precision>& asked = options_.precisions;
    std::vector<Precision> chosen(levels_.size(), Precision::full);
    std::vector<double> least;
    for (std::size_t depth = 0; depth < chosen.size() && !options_.format; ++depth) {
      chosen[depth] = asked.empty() ? Precision::automatic : asked[std::min(depth, asked.size() - 1)];
      if (chosen[depth] == Precision::automatic) {
        if (least.empty()) least = least_eigenvalues(levels_, inverse_);
        // The errors of an inverse count in full and not squared, and halves would save it few bytes.
        chosen[depth] = inverse_ && !levels_[depth].p
                            ? std::max(narrowest_precision(least[depth] * least[depth]), Precision::single)
                            : narrowest_precision(least[depth]);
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
    // A second visit keeps the iterations from growing with the number of levels. Here it costs little.
    const BlockMatrix<T>& next = *levels_[depth + 1].a;
    const bool next_is_cheap = 4 * next.blocks() * next.area() < result.info.nnz;
    if (level.is_galerkin && (depth == 1 || depth == 2) && depth + 2 < levels_.size() && next_is_cheap)
      result.cycle_index = 2;
    return result;
  }

  HierarchyOptions options_;
  ScalarKind scalar_;
  bool is_hermitian_;
  std::vector<Level<T>> levels_;
  Shared<T> inverse_;  ///< Of the last level, if it is small enough.
};

}  // namespace pyknos::detail::amg
