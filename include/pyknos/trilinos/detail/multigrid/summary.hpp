#pragma once

#include <pyknos/trilinos/detail/multigrid/level_plan.hpp>

#include <iomanip>
#include <sstream>

namespace pyknos::detail {

/// What became of a level's matrices and smoothers.
template <class Crs>
std::string fates(const PlainLevel<Crs>& plain, const LevelPlan& plan) {
  std::string text;
  const auto add_matrix = [&](const char* name, const PlainOperator<Crs>& own, bool is_compressed) {
    if (!own.apply) return;
    text += std::string("  ") + name + ": ";
    text += is_compressed          ? "compressed\n"
            : own.matrix.is_null() ? "kept, since it is no CrsMatrix\n"
                                   : "kept, because of its maps or its size\n";
  };
  const auto add_smoother = [&](const char* name, const PlainSmoother<Crs>& own, const std::string& reason) {
    if (own.apply)
      text += "  " + (name + own.name) + (reason.empty() ? ": replaced\n" : ": kept, since " + reason + "\n");
  };
  if (plan.needs_a) add_matrix("A", plain.a, plan.a.has_value());
  add_matrix("P", plain.p, plan.p.has_value());
  add_matrix("R", plain.r, plan.r.has_value());
  if (plain.before.name == plain.after.name && plan.keeps_before == plan.keeps_after) {
    add_smoother("", plain.before, plan.keeps_before);
  } else {
    add_smoother(plain.p.apply ? "before, " : "", plain.before, plan.keeps_before);
    add_smoother(plain.p.apply ? "after, " : "", plain.after, plan.keeps_after);
  }
  return text;
}

/// The bytes of a level's CRS arrays that are compressed.
template <class Crs>
std::size_t plain_bytes(const PlainLevel<Crs>& plain, const LevelPlan& plan) {
  const auto of = [](const std::optional<Pattern>& a) -> std::size_t {
    return a ? a->input.nnz() * (size_of(a->scalar) + a->input.columns.width()) + a->rows * a->input.row_map.width()
             : 0;
  };
  return (plan.needs_a ? of(plan.a) : 0) + of(plan.p) + (plain.r.is_stored ? of(plan.r) : 0);
}

/// A few lines for each level, which are the same on all ranks. Collective.
template <class Crs>
std::string summarise(const Teuchos::Comm<int>& comm, const std::vector<PlainLevel<Crs>>& plain,
                      const std::vector<LevelPlan>& plans, const std::vector<LevelInfo>& made, Precision precision) {
  std::ostringstream text;
  text << std::fixed << std::setprecision(3) << "Pyknos multigrid with " << plans.size()
       << (plans.size() == 1 ? " level, " : " levels, ");
  text << (precision == Precision::full ? "lossless" : std::string("in ") + to_string(precision) + " precision")
       << '\n';
  for (std::size_t depth = 0; depth < plans.size(); ++depth) {
    const bool takes_part = depth < plain.size() && plain[depth].a.apply;
    const auto sum = [&](std::size_t mine) { return reduce(comm, Teuchos::REDUCE_SUM, mine); };
    const std::size_t rows = sum(plans[depth].rows()), ranks = sum(takes_part ? 1 : 0);
    const std::size_t before = sum(takes_part ? plain_bytes(plain[depth], plans[depth]) : 0);
    const std::size_t after = sum(takes_part ? made[depth].bytes : 0);
    text << "level " << depth << ": " << rows << " rows on " << ranks << (ranks == 1 ? " rank" : " ranks");
    if (before != 0) text << ", " << before / 1e6 << " MB became " << after / 1e6 << " MB";
    text << '\n'
         << first_text(comm, takes_part ? std::optional(fates(plain[depth], plans[depth])) : std::nullopt).first;
  }
  return text.str();
}

}  // namespace pyknos::detail
