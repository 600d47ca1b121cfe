#pragma once

#include <pyknos/solvers/detail/multigrid/cycle_preconditioner.hpp>

namespace pyknos {

/// One level of a multigrid. The coarsest has only `a`.
template <class Crs>
struct Level {
  Crs a;    ///< The level's matrix.
  Crs p{};  ///< From the next coarser level to this one.
  Crs r{};  ///< From this level to that one. Without it, the conjugate transpose of p is taken.
};

/// A V-cycle on levels that you have made. Each is ordered for locality and compressed, and the originals can be freed.
/// If the last is too large to be solved directly, smoothed aggregation adds more.
template <class Compressed>
class Hierarchy : public detail::CyclePreconditioner<Compressed> {
 public:
  /// Orders and compresses the levels.
  /// @param levels The finest comes first.
  /// @param options How they are stored and smoothed.
  /// @throws Error If the shapes do not fit together, if any `a` has a value that is not finite or a diagonal entry
  /// that is missing or zero, or if an option is out of range.
  template <class Crs>
  explicit Hierarchy(const std::vector<Level<Crs>>& levels, const HierarchyOptions& options = {})
      : Hierarchy::CyclePreconditioner("pyknos::Hierarchy") {
    const auto input = [this](const Crs& matrix) { return detail::input_for<Compressed>(matrix, this->caller_); };
    std::vector<detail::GivenLevel> given;
    given.reserve(levels.size());
    for (const Level<Crs>& level : levels) given.push_back({input(level.a), input(level.p), input(level.r)});
    this->adopt(given, options, detail::Below::aggregate);
  }
};

/// @cond
template <class Crs>
Hierarchy(const std::vector<Level<Crs>>&, const HierarchyOptions& = {}) -> Hierarchy<detail::CompressedOf<Crs>>;
/// @endcond

}  // namespace pyknos
