// The entry points of a multigrid's set-up, which computes in double precision.
#include "balance.hpp"
#include "checks.hpp"
#include "coarsen.hpp"
#include "coordinates.hpp"

#include <pyknos/matrix/detail/update/update.hpp>

namespace pyknos::detail {

struct AmgPlan {
  AmgOptions options;
  NearNullInput near_null;
  Fingerprint pattern;
  NodeOrder order;
};

namespace amg {
namespace {

constexpr const char* amg_caller = "pyknos::Amg";

Fingerprint fingerprint(const Pattern& pattern) {
  return fingerprint_of({pattern.rows,
                         pattern.cols,
                         {pattern.starts, static_cast<std::size_t>(pattern.rows + 1)},
                         {pattern.columns, static_cast<std::size_t>(pattern.input.nnz())}});
}

Pattern planned_pattern(const CrsInput& a, const AmgPlan& plan) {
  check_size(a, amg_caller);
  Pattern pattern(a);
  if (fingerprint(pattern) != plan.pattern)
    fail(amg_caller, ": the new matrix has another pattern than the first; make a new Amg for it");
  return in_order(std::move(pattern), plan.order.unknowns);
}

/// A matrix that the user gave, checked and in blocks.
template <class T>
struct GivenMatrix {
  GivenMatrix(const Pattern& pattern, const NodeOrder& order, const char* caller, const TakeReordered& take = nullptr)
      : a(share(to_blocks<T>(pattern, order, order, Diagonal::first))), scalar(pattern.scalar) {
    check_values(*a, order, caller);
    is_hermitian = amg::is_hermitian(*a, scalar);
    if (take) take(to_rows(a, Part::all, scalar), is_hermitian);
  }

  /// Readies the matrix for a hierarchy, in which it counts as Hermitian only if the levels above it do.
  DiagonalScaling<T> find_scaling(bool may_be_hermitian) {
    const bool has_dirichlet_nodes = zero_dirichlet_columns(*a);
    is_hermitian = may_be_hermitian && (is_hermitian || (has_dirichlet_nodes && amg::is_hermitian(*a, scalar)));
    return {*a, is_hermitian, 0};
  }

  /// D right, which is the inverse of `left`. The matrix must not be scaled yet.
  HostArray<T> inverse_left(const DiagonalScaling<T>& scaling) const {
    HostArray<T> blocks(scaling.left.size());
    for_each_index("pyknos::amg::basis", a->rows, [&, side = a->height](std::int64_t node) {
      multiply(&blocks[node * side * side], (*a)[node].values, &scaling.right[node * side * side], side, side, side);
    });
    return blocks;
  }

  /// Scales the matrix, and hands it over.
  Shared<T> scaled(const DiagonalScaling<T>& scaling) {
    transform(*a, scaling.left.data(), scaling.right.data());
    return std::move(a);
  }

  Shared<T> a;
  ScalarKind scalar;
  bool is_hermitian = false;
};

/// Calls f with a zero of the type in which the set-up computes.
template <class F>
auto in_doubles(const CrsInput& a, const F& f) {
  return is_complex_kind(a.scalar) ? f(Complex<double>()) : f(double());
}

template <class T>
HostLevels aggregate_levels(const Pattern& pattern, const AmgPlan& plan, const TakeReordered& take) {
  GivenMatrix<T> finest(pattern, plan.order, amg_caller, take);
  DiagonalScaling<T> scaling = finest.find_scaling(/*may_be_hermitian=*/true);
  HierarchyBuilder<T> builder(plan.options, pattern.scalar, finest.is_hermitian);
  Shared<T> a = finest.scaled(scaling);
  if (!finest.is_hermitian) balance(*a, scaling);
  builder.add(std::exchange(a, nullptr));
  coarsen(builder, plan.order, scaling, plan.near_null, plan.options.strength);
  HostLevels levels = std::move(builder).finish(std::move(scaling));
  if (!take) levels.order = plan.order.rows();
  return levels;
}

template <class T>
HostLevels adopt(const std::vector<GivenLevel>& given, const HierarchyOptions& options, Below below,
                 const char* caller) {
  std::vector<NodeOrder> orders;
  std::vector<GivenMatrix<T>> levels;
  std::vector<DiagonalScaling<T>> scalings;
  for (std::size_t depth = 0; depth < given.size(); ++depth) {
    const Pattern pattern(given[depth].a);
    orders.push_back(local_order(pattern, depth == 0 || options.block_size == 1 ? options.block_size : 0));
    levels.emplace_back(pattern, orders.back(),
                        (caller + (depth == 0 ? "" : ", level " + std::to_string(depth))).c_str());
    scalings.push_back(levels.back().find_scaling(depth == 0 || levels[0].is_hermitian));
  }
  HierarchyBuilder<T> builder(options, given[0].a.scalar, levels[0].is_hermitian);
  for (std::size_t fine = 0, coarse = 1; coarse < given.size(); ++fine, ++coarse) {
    BlockMatrix<T> p = to_blocks<T>(Pattern(given[fine].p), orders[fine], orders[coarse], Diagonal::anywhere);
    BlockMatrix<T> r = given[fine].r.rows == 0
                           ? adjoint(p)
                           : to_blocks<T>(Pattern(given[fine].r), orders[coarse], orders[fine], Diagonal::anywhere);
    transform(p, scalings[fine].inverse_right.data(), scalings[coarse].right.data());
    transform(r, scalings[coarse].left.data(), levels[fine].inverse_left(scalings[fine]).data());
    builder.add(levels[fine].scaled(scalings[fine]));
    builder.last().p = share(std::move(p));
    builder.last().r = share(std::move(r));
  }
  builder.add(levels.back().scaled(scalings.back()));
  if (below == Below::aggregate) coarsen(builder, orders.back(), scalings.back(), {}, AmgOptions().strength);
  HostLevels result = std::move(builder).finish(std::move(scalings[0]));
  result.order = orders[0].rows();
  return result;
}

}  // namespace
}  // namespace amg

std::shared_ptr<const AmgPlan> plan_amg(const CrsInput& a, const NearNullInput& near_null, const AmgOptions& options,
                                        HostLevels& result, const TakeReordered& take) {
  using namespace amg;
  amg::check_options(options, amg_caller);
  if (!(options.strength >= 0 && options.strength <= 1))
    fail(amg_caller, ": the option strength is ", options.strength, ", but must be from 0 to 1");
  check_level_shape(a, options.block_size, amg_caller);
  check_near_null(near_null, a.rows, is_complex_kind(a.scalar), amg_caller);
  Pattern given(a);
  const Fingerprint print = fingerprint(given);
  NodeLayout layout = match_coordinates(near_null, given, options.block_size, amg_caller);
  const Pattern pattern = in_order(std::move(given), layout.unknowns);
  NodeOrder order = local_order(pattern, layout.block_size);
  order.unknowns = layout.unknowns;
  const auto plan = std::make_shared<const AmgPlan>(AmgPlan{options, std::move(layout.near_null), print, order});
  result = in_doubles(a, [&](auto zero) { return aggregate_levels<decltype(zero)>(pattern, *plan, take); });
  return plan;
}

HostLevels repeat_amg(const CrsInput& a, const AmgPlan& plan, const TakeReordered& take) {
  using namespace amg;
  return in_doubles(a,
                    [&](auto zero) { return aggregate_levels<decltype(zero)>(planned_pattern(a, plan), plan, take); });
}

void reorder_matrix(const CrsInput& a, const AmgPlan& plan, const TakeReordered& take) {
  using namespace amg;
  in_doubles(a, [&](auto zero) {
    const GivenMatrix<decltype(zero)> given(planned_pattern(a, plan), plan.order, amg_caller, take);
  });
}

Permutation planned_order(const AmgPlan& plan) { return plan.order.rows(); }

HostLevels adopt_levels(const std::vector<GivenLevel>& levels, const HierarchyOptions& options, Below below,
                        const char* caller) {
  using namespace amg;
  amg::check_options(options, caller);
  if (levels.empty()) fail(caller, ": there are no levels");
  for (std::size_t depth = 0; depth < levels.size(); ++depth) {
    const auto& [a, p, r] = levels[depth];
    check_level_shape(a, depth == 0 ? options.block_size : 0, caller);
    check_size(p, caller);
    check_size(r, caller);
    const std::int64_t coarse = depth + 1 < levels.size() ? levels[depth + 1].a.rows : 0;
    if (depth + 1 == levels.size()) {
      if (p.rows != 0 || r.rows != 0) fail(caller, ": level ", depth, " has a transfer, but no level follows it");
    } else if (p.rows != a.rows || p.cols != coarse) {
      fail(caller, ": P of level ", depth, " is ", p.rows, " x ", p.cols, ", but must be ", a.rows, " x ", coarse);
    } else if (r.rows != 0 && (r.rows != coarse || r.cols != a.rows)) {
      fail(caller, ": R of level ", depth, " is ", r.rows, " x ", r.cols, ", but must be ", coarse, " x ", a.rows);
    }
  }
  return in_doubles(levels[0].a, [&](auto zero) { return adopt<decltype(zero)>(levels, options, below, caller); });
}

}  // namespace pyknos::detail
