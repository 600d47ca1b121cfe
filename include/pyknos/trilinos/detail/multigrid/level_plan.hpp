/// What will be replaced on each level, which all ranks must agree on, and the order of each level's rows.
#pragma once

#include <pyknos/graph/detail/level_sets.hpp>
#include <pyknos/graph/detail/orderings.hpp>
#include <pyknos/trilinos/detail/multigrid/level_rows.hpp>
#include <pyknos/trilinos/detail/multigrid/plain_levels.hpp>

namespace pyknos::detail {

struct LevelPlan {
  std::optional<Pattern> a, p, r;  ///< The matrices that can be compressed.
  /// Why each smoother is kept, or nothing if it is replaced or there is none.
  std::string keeps_before, keeps_after;
  bool needs_a = true;  ///< The coarsest level does only for a smoother that is replaced.
  Permutation order;
  std::vector<std::int64_t> level_sets;  ///< The first inner row of each and the end, if the level is swept.
  Diagonal diagonal;

  std::int64_t rows() const { return static_cast<std::int64_t>(diagonal.entries.size()); }
};

/// Returns the rank's rows of a matrix if they are also its elements of the product.
template <class Crs>
std::optional<Pattern> own_rows(const PlainOperator<Crs>& plain, const char* caller) {
  if (plain.matrix.is_null()) return std::nullopt;
  const auto placement = placement_of(*plain.matrix);
  const CrsInput input = local_input(*plain.matrix, caller);
  if (!placement.exporter.is_null() || is_replicated(*placement.range_map) || input.nnz() >= UINT32_MAX)
    return std::nullopt;
  return Pattern(canonical(input, caller));
}

template <class Crs>
class LevelPlanner {
 public:
  /// This rank's own part of the work, which needs no communication. The finest level has no `finer`.
  LevelPlanner(const PlainLevel<Crs>& plain, const LevelPlanner* finer, const char* caller) : plain_(&plain) {
    plan_.p = own_rows(plain.p, caller);
    plan_.r = own_rows(plain.r, caller);
    if (const auto& a = plain.a.matrix; !a.is_null() && a->getRowMap()->locallySameAs(*a->getDomainMap()) &&
                                        begins_with(*a->getColMap(), *a->getRowMap()))
      plan_.a = own_rows(plain.a, caller);
    const std::int64_t rows = plain.a.apply ? local_size(*plain.a.to) : 0;
    if (finer != nullptr && finer->has_order_to_hand_down()) {
      plan_.order = inherited_order(*finer->plan_.p, finer->plan_.order, rows);
    } else if (plan_.a) {
      plan_.order = local_order(*plan_.a).rows();
    }
    plan_.diagonal = plan_.a ? diagonal_of(*plan_.a) : Diagonal{std::vector<double>(rows, 1)};
    constexpr std::int64_t batch_rows = 32768;  // Their x stays in cache as floats.
    if (plan_.a && on_cpu && (sweeps(plain.before) || sweeps(plain.after)))
      swept_ = find_level_sets(*plan_.a, {}, plan_.order, batch_rows);
  }

  /// For a rank that lacks the level.
  LevelPlanner() = default;

  /// Collective, over all ranks of the finest level.
  LevelPlan agree(const Teuchos::Comm<int>& comm) && {
    const PlainLevel<Crs> none;
    const PlainLevel<Crs>& plain = plain_ != nullptr ? *plain_ : none;
    const auto keep_unless_all_can = [&](std::optional<Pattern>& input, const PlainOperator<Crs>& own) {
      if (!on_all_ranks(comm, input || !own.apply)) input.reset();
    };
    keep_unless_all_can(plan_.a, plain.a);
    keep_unless_all_can(plan_.p, plain.p);
    keep_unless_all_can(plan_.r, plain.r);
    plan_.diagonal.least = reduce(comm, Teuchos::REDUCE_MIN, plan_.diagonal.least);
    plan_.diagonal.is_real = on_all_ranks(comm, plan_.diagonal.is_real);
    plan_.diagonal.suits_floats = on_all_ranks(comm, plan_.diagonal.suits_floats);
    // A level set costs about as much as this many entries do, which matters only on a large level.
    const bool has_wide_sets =
        on_all_ranks(comm, swept_.order.size() < 4096 || !plan_.a ||
                               plan_.a->input.nnz() >= 32 * static_cast<std::int64_t>(swept_.starts.size()));
    const auto reason_to_keep = [&](const PlainSmoother<Crs>& smoother) -> std::string {
      if (!smoother.relaxation) return smoother.reason_to_keep;
      if (!plan_.a) return "its matrix is kept";
      if (!plan_.diagonal.is_real) return "the diagonal is not real";
      if (plan_.diagonal.least < smoother.relaxation->least_diagonal) return "a diagonal entry is too small";
      if (sweeps(smoother) && !on_cpu) return "Pyknos's own sweeps need a CPU";
      return sweeps(smoother) && !has_wide_sets ? "nearly every row waits for the one before it" : "";
    };
    plan_.keeps_before = reason_to_keep(plain.before);
    plan_.keeps_after = reason_to_keep(plain.after);
    const bool takes_before = plain.before.apply && plan_.keeps_before.empty();
    const bool takes_after = plain.after.apply && plan_.keeps_after.empty();
    plan_.needs_a = plain.p.apply || takes_before || takes_after;
    if ((takes_before && sweeps(plain.before)) || (takes_after && sweeps(plain.after))) {
      plan_.order = swept_.order;
      plan_.level_sets = std::move(swept_.starts);
    }
    return std::move(plan_);
  }

 private:
  static constexpr bool on_cpu = std::is_same_v<typename Crs::device_type::memory_space, Kokkos::HostSpace>;

  static bool sweeps(const PlainSmoother<Crs>& smoother) { return smoother.relaxation && smoother.relaxation->sweep; }

  /// The order must be one of Pyknos's own, and the first columns of P must be the rows of the next level.
  bool has_order_to_hand_down() const {
    return plan_.p && !plan_.order.is_identity() && begins_with(*plain_->p.matrix->getColMap(), *plain_->p.from);
  }

  const PlainLevel<Crs>* plain_ = nullptr;
  LevelPlan plan_;
  LevelSets swept_;
};

/// Collective. The result has a plan for every level that any rank has.
template <class Crs>
std::vector<LevelPlan> plan_levels(const Teuchos::Comm<int>& comm, const std::vector<PlainLevel<Crs>>& plain,
                                   const char* caller) {
  std::vector<LevelPlanner<Crs>> planners;
  together(comm, [&] {
    for (const PlainLevel<Crs>& level : plain)
      planners.push_back(LevelPlanner<Crs>(level, planners.empty() ? nullptr : &planners.back(), caller));
  });
  planners.resize(reduce(comm, Teuchos::REDUCE_MAX, planners.size()));
  std::vector<LevelPlan> plans;
  plans.reserve(planners.size());
  for (LevelPlanner<Crs>& planner : planners) plans.push_back(std::move(planner).agree(comm));
  return plans;
}

}  // namespace pyknos::detail
