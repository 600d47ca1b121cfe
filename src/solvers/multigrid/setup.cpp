// The entry points of a multigrid's set-up, which computes in double precision.
#include "checks.hpp"
#include "coarsen.hpp"

#include <pyknos/core/detail/input/produced_rows.hpp>
#include <pyknos/formats/detail/sliced/sliced.hpp>
#include <pyknos/matrix/detail/update/update.hpp>

namespace pyknos {

const char* to_string(Precision precision) {
  constexpr const char* names[] = {"auto", "half", "single", "full"};
  return names[static_cast<int>(precision)];
}

namespace detail {

struct AmgPlan {
  AmgOptions options;
  NearNullInput near_null;
  Fingerprint pattern;
  amg::Order order{};
  std::deque<amg::Aggregates> aggregates{};  ///< Of each level but the coarsest.
};

namespace amg {
namespace {

constexpr const char* amg_caller = "pyknos::Amg";

bool has_complex_values(const CrsInput& a) { return a.scalar >= ScalarKind::complex32; }

Fingerprint fingerprint(const Pattern& pattern) {
  CrsInput graph;
  graph.rows = pattern.rows;
  graph.cols = pattern.cols;
  graph.row_map = IndexArray(pattern.starts, pattern.rows + 1);
  graph.columns = IndexArray(pattern.columns, graph.nnz());
  return fingerprint_of(graph);
}

Pattern planned_pattern(const CrsInput& a, const AmgPlan& plan) {
  check_size(a, amg_caller);
  Pattern pattern(a);
  if (fingerprint(pattern) != plan.pattern)
    fail(amg_caller, ": the new matrix has another pattern than the first; make a new Amg for it");
  return pattern;
}

template <class T>
Shared<T> checked_blocks(const Pattern& pattern, const Order& order, const char* caller) {
  Shared<T> matrix = share(to_blocks<T>(pattern, order, order, Diagonal::first));
  check_values(*matrix, order, caller);
  return matrix;
}

/// A matrix that the user gave, in its order and its basis.
template <class T>
struct Given {
  /// It counts as Hermitian only if the levels above it do.
  Given(const Pattern& pattern, const Order& order, bool may_be_hermitian, const char* caller,
        const TakeOrdered& take = nullptr)
      : a(prepared(pattern, order, caller, take)),
        is_hermitian(may_be_hermitian && seems_hermitian(*a, pattern.scalar)),
        basis(*a, is_hermitian, 0) {}

  static Shared<T> prepared(const Pattern& pattern, const Order& order, const char* caller, const TakeOrdered& take) {
    Shared<T> matrix = checked_blocks<T>(pattern, order, caller);
    if (take) take(to_rows(matrix, Part::all, pattern.scalar));
    drop_held_columns(*matrix);
    return matrix;
  }

  /// D right, which is the inverse of `left`. It must come before `enter_basis`.
  HostArray<T> inverse_left() const {
    HostArray<T> blocks(basis.left.size());
    for_each_index("pyknos::amg::basis", a->rows, [&, side = a->height](std::int64_t node) {
      multiply(&blocks[node * side * side], (*a)[node].values, &basis.right[node * side * side], side, side, side);
    });
    return blocks;
  }

  /// Hands the matrix over.
  Shared<T> enter_basis() {
    transform(*a, basis.left.data(), basis.right.data());
    return std::move(a);
  }

  Shared<T> a;
  bool is_hermitian;
  Basis<T> basis;
};

/// With `found` it finds the aggregates, and otherwise it takes the plan's.
template <class T>
HostLevels aggregate_levels(const Pattern& pattern, const AmgPlan& plan, std::deque<Aggregates>* found,
                            const TakeOrdered& take) {
  Given<T> finest(pattern, plan.order, /*may_be_hermitian=*/true, amg_caller, take);
  Ladder<T> ladder(plan.options, pattern.scalar, finest.is_hermitian);
  ladder.add(finest.enter_basis());
  coarsen(ladder, plan.order, finest.basis, plan.near_null,
          found != nullptr ? find_aggregates<T>(plan.options.strength, *found) : repeat_aggregates<T>(plan.aggregates));
  return std::move(ladder).finish(plan.order, std::move(finest.basis));
}

Order order_of(const Pattern& pattern, int block_size) {
  return {pattern, block_size > 0 ? block_size : find_block_size(pattern)};
}

template <class T>
HostLevels adopt(const std::vector<GivenLevel>& given, const HierarchyOptions& options, Below below,
                 const char* caller) {
  std::deque<Order> orders;
  std::deque<Given<T>> levels;
  const auto add_level = [&](int block_size, const std::string& name) {
    const Pattern pattern(given[levels.size()].a);
    orders.push_back(order_of(pattern, block_size));
    levels.emplace_back(pattern, orders.back(), levels.empty() || levels[0].is_hermitian, name.c_str());
  };
  add_level(options.block_size, caller);
  Ladder<T> ladder(options, given[0].a.scalar, levels[0].is_hermitian);
  for (std::size_t fine = 0, coarse = 1; coarse < given.size(); ++fine, ++coarse) {
    add_level(options.block_size == 1 ? 1 : 0, caller + (", level " + std::to_string(coarse)));
    BlockMatrix<T> p = to_blocks<T>(Pattern(given[fine].p), orders[fine], orders[coarse], Diagonal::anywhere);
    BlockMatrix<T> r = given[fine].r.rows == 0
                           ? adjoint(p)
                           : to_blocks<T>(Pattern(given[fine].r), orders[coarse], orders[fine], Diagonal::anywhere);
    transform(p, levels[fine].basis.inverse_right.data(), levels[coarse].basis.right.data());
    transform(r, levels[coarse].basis.left.data(), levels[fine].inverse_left().data());
    ladder.add(levels[fine].enter_basis());
    ladder.connect(share(std::move(p)), share(std::move(r)), /*is_galerkin=*/false);
  }
  ladder.add(levels.back().enter_basis());
  std::deque<Aggregates> aggregates;
  if (below == Below::aggregate)
    coarsen(ladder, orders.back(), levels.back().basis, {}, find_aggregates<T>(AmgOptions().strength, aggregates));
  return std::move(ladder).finish(orders[0], std::move(levels[0].basis));
}

}  // namespace
}  // namespace amg

std::shared_ptr<const AmgPlan> plan_amg(const CrsInput& a, const NearNullInput& near_null, const AmgOptions& options,
                                        HostLevels& result, const TakeOrdered& take) {
  using namespace amg;
  amg::check_options(options, amg_caller);
  if (!(options.strength >= 0 && options.strength <= 1))
    fail(amg_caller, ": the option strength is ", options.strength, ", but must be from 0 to 1");
  check_level_shape(a, options.block_size, amg_caller);
  const int implied = check_near_null(near_null, a.rows, options.block_size, has_complex_values(a), amg_caller);
  const Pattern pattern(a);
  const auto plan = std::make_shared<AmgPlan>(AmgPlan{options, near_null, fingerprint(pattern)});
  plan->order = order_of(pattern, std::max(implied, options.block_size));
  result = (has_complex_values(a) ? aggregate_levels<Complex<double>>
                                  : aggregate_levels<double>)(pattern, *plan, &plan->aggregates, take);
  return plan;
}

HostLevels repeat_amg(const CrsInput& a, const AmgPlan& plan, const TakeOrdered& take) {
  using namespace amg;
  const Pattern pattern = planned_pattern(a, plan);
  return (has_complex_values(a) ? aggregate_levels<Complex<double>> : aggregate_levels<double>)(pattern, plan, nullptr,
                                                                                                take);
}

void put_in_order(const CrsInput& a, const AmgPlan& plan, const TakeOrdered& take) {
  using namespace amg;
  const auto hand_over = [&](auto zero) {
    take(
        to_rows(checked_blocks<decltype(zero)>(planned_pattern(a, plan), plan.order, amg_caller), Part::all, a.scalar));
  };
  has_complex_values(a) ? hand_over(Complex<double>()) : hand_over(double());
}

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
  return (has_complex_values(levels[0].a) ? adopt<Complex<double>> : adopt<double>)(levels, options, below, caller);
}

SlicedMatrix in_slices(const CrsInput& rows, bool in_halves, const std::vector<std::int64_t>& first_rows) {
  Request request;
  request.values = in_halves ? ValueCoding::half : ValueCoding::plain;
  const Draft draft = Sliced::encode(rows, request, first_rows);
  struct alignas(64) Line {
    std::uint8_t bytes[64];
  };
  const auto lines = std::make_shared<HostArray<Line>>(draft.layout.bytes() / sizeof(Line) + 1);
  auto* bytes = reinterpret_cast<std::uint8_t*>(lines->data());
  draft.write(bytes);
  return {{draft.layout, bytes}, lines};
}

CrsInput sorted_rows(const CrsInput& unsorted) {
  const auto append = [unsorted](std::int64_t row, auto& columns, auto& values) {
    thread_local RowBlock block;
    block.assign(unsorted, row, 1);
    columns.insert(columns.end(), block.columns.begin(), block.columns.end());
    values.insert(values.end(), block.values, block.values + block.size() * size_of(block.scalar));
  };
  CrsInput sorted = generated_rows(unsorted.rows, unsorted.cols, unsorted.scalar, append, amg::amg_caller,
                                   [&](std::int64_t row) { return unsorted.row_map[row + 1] - unsorted.row_map[row]; });
  // Whole rows that happen to be sorted need not go through that one by one.
  sorted.produce = [unsorted, one_by_one = sorted.produce](RowBlock& block) {
    if (block.size() == unsorted.row_map[block.first_row + block.rows()] - unsorted.row_map[block.first_row]) {
      unsorted.produce(block);
      int row = 0;
      while (row < block.rows() && std::is_sorted(block.row(row), block.row(row + 1))) ++row;
      if (row == block.rows()) return;
      block.columns.clear();
      block.own_values.clear();
    }
    one_by_one(block);
  };
  return sorted;
}

}  // namespace detail
}  // namespace pyknos
