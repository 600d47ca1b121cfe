/// A cycle over several ranks, made from plain levels and their plans. Its vectors have the type T.
#pragma once

#include <pyknos/solvers/detail/multigrid/cycle_level.hpp>
#include <pyknos/trilinos/detail/multigrid/kept_parts.hpp>
#include <pyknos/trilinos/detail/multigrid/level_matrix.hpp>
#include <pyknos/trilinos/detail/multigrid/level_plan.hpp>

namespace pyknos::detail {

/// A cycle in any precision.
template <class Crs>
class AnyCycle {
 public:
  using Value = typename Crs::impl_scalar_type;

  virtual ~AnyCycle() = default;

  /// y = alpha * cycle(x) + beta * y for one vector. With `may_reduce`, it brings x into the range of floats. Otherwise
  /// it returns false if this rank's part of x is too large for those.
  virtual bool apply(const MultiVectorOf<Crs>& x, MultiVectorOf<Crs>& y, Scaling<Value> scaling,
                     bool may_reduce) const = 0;

  /// For each level that this rank has: its compressed matrices and its change of basis.
  std::vector<std::size_t> bytes;
};

/// The place of each index of a plan's target among the source's elements, which are in some order, and the ghosts that
/// follow them. A null plan has the source as its target.
template <class Plan>
std::vector<std::uint32_t> places_of(const Plan* plan, const LevelOrder& order) {
  if (plan == nullptr) return order.inner_rows;
  std::vector<std::uint32_t> places(local_size(*plan->getTargetMap()));
  std::copy_n(order.inner_rows.begin(), plan->getNumSameIDs(), places.begin());
  const auto from = plan->getPermuteFromLIDs(), to = plan->getPermuteToLIDs(), ghosts = plan->getRemoteLIDs();
  for (std::int64_t i = 0; i < to.size(); ++i) places[to[i]] = order.inner_rows[from[i]];
  for (std::int64_t i = 0; i < ghosts.size(); ++i) places[ghosts[i]] = static_cast<std::uint32_t>(order.size() + i);
  return places;
}

/// Appends their ghosts to some numbers that are in an order. Collective.
template <class Plan>
std::vector<double> with_ghosts(std::vector<double> numbers, const Plan* plan, const LevelOrder& order) {
  Halo<double, Kokkos::DefaultHostExecutionSpace::device_type> halo(plan, order.inner_rows.data());
  numbers.resize(order.size() + halo.size());
  halo.begin({numbers.data(), order.size(), 1, 1, 0});
  halo.end({numbers.data() + order.size(), halo.size(), 1, 1, 0});
  return numbers;
}

template <class Crs, class T>
class DistributedCycle final : public AnyCycle<Crs> {
  using Device = typename Crs::device_type;
  using Level = CycleLevel<T, Device>;
  using Import = typename Crs::import_type;
  using Value = typename Crs::impl_scalar_type;

 public:
  /// Collective. It keeps nothing of the parts that it replaces.
  DistributedCycle(const Teuchos::Comm<int>& comm, const std::vector<PlainLevel<Crs>>& plain,
                   const std::vector<LevelPlan>& plans, Precision precision)
      : levels_(plain.size()) {
    Builder builder{*this, plain, plans, precision};
    builder.build(comm);
  }

  bool apply(const MultiVectorOf<Crs>& x, MultiVectorOf<Crs>& y, Scaling<Value> scaling,
             bool may_reduce) const override {
    constexpr bool is_narrow = !std::is_same_v<T, Value>;
    const double largest = finest_->to_inner(Role::right_side, x, levels_[0].b.data());
    if (is_narrow && may_reduce) {
      const double of_all = reduce(*x.getMap()->getComm(), Teuchos::REDUCE_MAX, largest);
      if (std::isnormal(of_all) && std::abs(std::ilogb(of_all)) > 24) {
        const double factor = std::ldexp(1.0, -std::ilogb(of_all));
        finest_->to_inner(Role::right_side, x, levels_[0].b.data(), factor);
        scaling.alpha /= factor;
      }
    }
    finest_->to_user(Role::solution, run_cycle(levels_), y, scaling);
    return !is_narrow || may_reduce || largest <= 0x1p100 || std::isinf(largest);
  }

 private:
  /// A level's scales, in the user's order.
  struct Scales {
    std::vector<double> left, right;
  };

  /// One end of a matrix: a level, and the kind of its vectors.
  struct End {
    std::size_t depth;
    Role role;
  };

  /// All communication comes first. The encoding, which may run out of memory, is put off until after it.
  struct Builder {
    DistributedCycle& cycle;
    const std::vector<PlainLevel<Crs>>& plain;
    const std::vector<LevelPlan>& plans;
    Precision precision;
    std::vector<Scales> scales{};
    std::vector<LevelBasis<Device>> bases{};
    std::vector<std::int64_t> room = std::vector<std::int64_t>(plain.size(), 1);  ///< No vector may be null.
    std::vector<std::function<void()>> encodings{};

    void build(const Teuchos::Comm<int>& comm) {
      cycle.bytes.resize(plain.size());
      together(comm, [&] {
        for (std::size_t depth = 0; depth < plain.size(); ++depth) add_basis(plans[depth]);
      });
      cycle.finest_.emplace(bases[0]);
      cycle.bytes[0] = bases[0].bytes();
      for (std::size_t depth = 0; depth < plain.size() && plain[depth].a.apply; ++depth) {
        add_matrix_and_smoothers(depth);
        if (depth + 1 < plain.size()) add_transfers(depth);
      }
      together(comm, [&] {
        for (auto& encode : encodings) std::exchange(encode, nullptr)();
        for (std::size_t depth = 0; depth < plain.size(); ++depth)
          cycle.levels_[depth].allocate(plans[depth].order.size(), room[depth]);
      });
    }

    void add_basis(const LevelPlan& plan) {
      const std::vector<double>& diagonal = plan.diagonal.entries;
      Scales& own =
          scales.emplace_back(Scales{std::vector<double>(diagonal.size(), 1), std::vector<double>(diagonal.size(), 1)});
      for (std::size_t row = 0; row < diagonal.size() && precision != Precision::full; ++row) {
        own.right[row] = 1 / std::sqrt(std::abs(diagonal[row]));
        own.left[row] = std::copysign(own.right[row], diagonal[row]);
      }
      bases.emplace_back(plan.order, own.left, own.right);
    }

    /// What turns the inner elements of a vector into the user's, times a factor, in the inner order. With `inverse`,
    /// it is the way back.
    std::vector<double> scales_to_user(End end, bool inverse, double factor = 1) const {
      const Scales& own = scales[end.depth];
      std::vector<double> result =
          picked(end.role == Role::solution ? own.right : own.left, plans[end.depth].order.user_rows);
      for (double& scale : result) scale = (end.role == Role::solution) != inverse ? factor * scale : factor / scale;
      return result;
    }

    /// Lossless levels are not scaled, so their smoothers divide by the diagonal.
    std::vector<Real<T>> weights_of(const LevelPlan& plan) const {
      std::vector<Real<T>> weights(precision == Precision::full ? plan.order.size() : 0);
      for (std::size_t i = 0; i < weights.size(); ++i)
        weights[i] = static_cast<Real<T>>(1 / plan.diagonal.entries[plan.order.user_rows[i]]);
      return weights;
    }

    /// `columns` brings the elements of x to the matrix's column map, and the rows are given.
    std::shared_ptr<HaloMatrix<T, Device>> compressed(const CrsInput& input, const Import* columns, End from,
                                                      const LevelOrder& rows, std::vector<double> row_scales,
                                                      std::size_t& bytes,
                                                      const std::vector<std::int64_t>& fronts = {}) {
      const LevelOrder& order = plans[from.depth].order;
      auto matrix =
          std::make_shared<HaloMatrix<T, Device>>(Halo<T, Device>(columns, order.inner_rows.data()), order.size());
      room[from.depth] = std::max(room[from.depth], matrix->ghosts());
      Renumbering how{rows.user_rows,
                      std::move(row_scales),
                      places_of(columns, order),
                      with_ghosts(scales_to_user(from, false), columns, order),
                      order.size(),
                      scalar_kind<T>};
      encodings.emplace_back([this, matrix, input, fronts, &bytes, how = std::move(how)]() mutable {
        matrix->encode(renumbered(input, std::move(how), /*may_split=*/fronts.empty()), precision, fronts);
        bytes += matrix->bytes();
      });
      return matrix;
    }

    static typename Level::Operator as_operator(const std::shared_ptr<HaloMatrix<T, Device>>& matrix) {
      return [matrix](const FusedStep<T>& step) { (*matrix)(step); };
    }

    typename Level::Operator kept(const PlainOperator<Crs>& own, End from, End to, double factor = 1) const {
      return kept_operator<T, Crs>(own, {bases[from.depth], from.role}, {bases[to.depth], to.role}, factor);
    }

    void add_matrix_and_smoothers(std::size_t depth) {
      const PlainLevel<Crs>& given = plain[depth];
      const LevelPlan& plan = plans[depth];
      Level& level = cycle.levels_[depth];
      const End x{depth, Role::solution}, b{depth, Role::right_side};
      level.omits_identity = false;
      std::shared_ptr<HaloMatrix<T, Device>> a;
      if (plan.needs_a && plan.a) {
        a = compressed(*plan.a, placement_of(*given.a.matrix).importer.get(), x, plan.order, scales_to_user(b, true),
                       cycle.bytes[depth], plan.order.fronts);
        level.a = as_operator(a);
        level.weights = on_device<Device>(weights_of(plan), "pyknos::cycle");
        cycle.bytes[depth] += level.weights.size() * sizeof(Real<T>);
      } else if (plan.needs_a) {
        level.a = kept(given.a, x, b);
      }
      const auto smoother = [&](const PlainSmoother<Crs>& own, bool is_kept) -> typename Level::Smoother {
        if (!own.apply) return nullptr;
        if (is_kept) return kept_smoother<T>(own, given.a, bases[depth]);
        if (!own.relaxation->sweep) return Level::richardson(own.relaxation->factors);
        return [a, how = *own.relaxation](const Level& on, Multiple<T> guess) {
          return a->sweep(on, guess, how.factors, *how.sweep);
        };
      };
      level.before = smoother(given.before, !plan.keeps_before.empty());
      level.after = smoother(given.after, !plan.keeps_after.empty());
    }

    void add_transfers(std::size_t depth) {
      const PlainLevel<Crs>& given = plain[depth];
      const LevelPlan& plan = plans[depth];
      Level& level = cycle.levels_[depth];
      const End x{depth, Role::solution}, coarse_x{depth + 1, Role::solution};
      const End b{depth, Role::right_side}, coarse_b{depth + 1, Role::right_side};
      level.visits = given.visits;
      if (plan.p) {
        auto columns = placement_of(*given.p.matrix).importer;
        if (!given.rebalance.is_null()) columns = Teuchos::rcp(new Import(given.p.from, given.p.matrix->getColMap()));
        level.p = as_operator(compressed(*plan.p, columns.get(), coarse_x, plan.order,
                                         scales_to_user(x, true, given.p_factor), cycle.bytes[depth]));
      } else {
        level.p = kept(given.p, coarse_x, x, given.p_factor);
      }
      if (!plan.r) {
        level.r = kept(given.r, b, coarse_b);
      } else if (given.rebalance.is_null()) {
        level.r = as_operator(compressed(*plan.r, placement_of(*given.r.matrix).importer.get(), b,
                                         plans[depth + 1].order, scales_to_user(coarse_b, true), cycle.bytes[depth]));
      } else {
        level.r = rebalancing_restriction(depth);
      }
    }

    /// Multiplies where the rows of R are, and then moves the short result.
    typename Level::Operator rebalancing_restriction(std::size_t depth) {
      const Import& forth = *plain[depth].rebalance;
      const typename Crs::export_type back(forth);
      const LevelOrder& coarse = plans[depth + 1].order;
      const LevelOrder rows(plans[depth].r->rows);
      const std::vector<double> all_scales =
          with_ghosts(scales_to_user({depth + 1, Role::right_side}, true), &back, coarse);
      const auto r =
          compressed(*plans[depth].r, placement_of(*plain[depth].r.matrix).importer.get(), {depth, Role::right_side},
                     rows, picked(all_scales, places_of(&back, coarse)), cycle.bytes[depth]);

      const auto halo = std::make_shared<Halo<T, Device>>(&forth);
      const Kokkos::View<T*, Device> product("pyknos::cycle", rows.size() + halo->size());
      const auto places = on_device<Device>(picked(places_of(&forth, rows), coarse.user_rows), "pyknos::order");
      return [r, halo, product, places, own = rows.size()](const FusedStep<T>& step) {
        (*r)({product.data(), step.x});
        halo->begin({product.data(), own, 1, 1, 0});
        halo->end({product.data() + own, halo->size(), 1, 1, 0});
        gather<Device, T>(
            {{step.y, static_cast<std::int64_t>(places.size()), 1, 1, 0}, {product.data(), 0, 1, 1, 0}, places.data()});
      };
    }

    template <class Number>
    static std::vector<Number> picked(const std::vector<Number>& from, const std::vector<std::uint32_t>& places) {
      std::vector<Number> result(places.size());
      std::transform(places.begin(), places.end(), result.begin(), [&](std::uint32_t place) { return from[place]; });
      return result;
    }
  };

  std::vector<Level> levels_;
  std::optional<LevelBasis<Device>> finest_;
};

}  // namespace pyknos::detail
