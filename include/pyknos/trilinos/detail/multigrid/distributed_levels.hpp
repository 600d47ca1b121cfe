/// Gives a CycleBuilder the levels of a cycle over several ranks, from plain levels and their plans.
#pragma once

#include <pyknos/solvers/detail/multigrid/cycle.hpp>
#include <pyknos/trilinos/detail/multigrid/halo_matrix.hpp>
#include <pyknos/trilinos/detail/multigrid/kept_parts.hpp>
#include <pyknos/trilinos/detail/multigrid/level_basis.hpp>

namespace pyknos::detail {

/// The cycle's vectors have the type T. It keeps nothing of the parts that are replaced.
template <class Crs, class T>
class DistributedLevels {
  using Device = typename Crs::device_type;
  using Value = typename Crs::impl_scalar_type;
  using Level = CycleLevel<T, Device>;
  using Import = typename Crs::import_type;

 public:
  DistributedLevels(const CycleBuilder<Value, T, Device>& builder, const std::vector<PlainLevel<Crs>>& plain,
                    const std::vector<LevelPlan>& plans, Precision precision)
      : builder_(builder), plain_(plain), plans_(plans), precision_(precision) {}

  /// Collective. All communication comes first. The encoding, which may run out of memory, is put off until after it.
  void build(const Teuchos::Comm<int>& comm) {
    for (std::size_t depth = 0; depth < plain_.size() && plain_[depth].a.apply; ++depth) {
      add_matrix_and_smoothers(depth);
      if (depth + 1 < plain_.size()) add_transfers(depth);
    }
    together(comm, [&] {
      for (auto& encode : encodings_) std::exchange(encode, nullptr)();
      for (std::size_t depth = 0; depth < plain_.size(); ++depth)
        builder_.levels[depth].allocate(plans_[depth].rows(), room_[depth]);
    });
  }

 private:
  LevelSpace x_of(std::size_t depth) const { return {plans_[depth], Role::solution, precision_ != Precision::full}; }
  LevelSpace b_of(std::size_t depth) const { return {plans_[depth], Role::right_side, precision_ != Precision::full}; }
  static BasisOf<Crs> basis_of(const LevelSpace& space) { return basis_between<Value, Device>(space, space); }

  /// A matrix of the level at this depth. `columns` brings the elements of x to its column map.
  std::shared_ptr<HaloMatrix<T, Device>> compressed(std::size_t depth, const Pattern& rows, const Import* columns,
                                                    const LevelSpace& x, const Permutation& row_order,
                                                    std::vector<double> row_scales,
                                                    const std::vector<std::int64_t>& level_sets = {}) {
    auto matrix = std::make_shared<HaloMatrix<T, Device>>(Halo<T, Device>(columns, x.plan.order), x.plan.rows());
    std::int64_t& room = room_[&x.plan - plans_.data()];
    room = std::max(room, matrix->ghosts());
    Renumbering how{row_order,
                    std::move(row_scales),
                    places_of(columns, x.plan.order, x.plan.rows()),
                    x.scales_with_ghosts(/*reciprocal=*/false, columns),
                    x.plan.rows(),
                    scalar_kind<T>};
    encodings_.emplace_back([this, depth, matrix, &rows, level_sets, how = std::move(how)]() mutable {
      const LevelBlocks blocks = renumbered(rows, std::move(how), /*may_split=*/level_sets.empty());
      matrix->encode(builder_, depth, blocks, precision_, level_sets);
    });
    return matrix;
  }

  static typename Level::Operator as_operator(const std::shared_ptr<HaloMatrix<T, Device>>& matrix) {
    return [matrix](const FusedStep<T>& step) { (*matrix)(step); };
  }

  static const Import* importer_of(const PlainOperator<Crs>& plain) {
    return placement_of(*plain.matrix).importer.get();
  }

  void add_matrix_and_smoothers(std::size_t depth) {
    const PlainLevel<Crs>& given = plain_[depth];
    const LevelPlan& plan = plans_[depth];
    Level& level = builder_.levels[depth];
    const LevelSpace x = x_of(depth), b = b_of(depth);
    level.omits_identity = false;
    std::shared_ptr<HaloMatrix<T, Device>> a;
    if (plan.needs_a && plan.a) {
      a = compressed(depth, *plan.a, importer_of(given.a), x, plan.order, b.scales(/*reciprocal=*/true),
                     plan.level_sets);
      level.a = as_operator(a);
      // Lossless levels are not scaled, so their smoothers divide by the diagonal.
      std::vector<double> weights(x.is_scaled ? 0 : plan.rows());
      for (std::size_t i = 0; i < weights.size(); ++i) weights[i] = 1 / plan.diagonal.entries[plan.order.user(i)];
      builder_.set_weights(depth, weights);
    } else if (plan.needs_a) {
      level.a = kept_operator<T>(given.a, basis_of(x), basis_of(b), 1);
    }
    const auto smoother = [&](const PlainSmoother<Crs>& own, bool is_kept) -> typename Level::Smoother {
      if (!own.apply) return nullptr;
      if (is_kept) return kept_smoother<T>(own, given.a, basis_of(x), basis_of(b));
      if (!own.relaxation->sweep) return Level::richardson(own.relaxation->factors);
      return [a, how = *own.relaxation](const Level& on, Multiple<T> guess) {
        return a->sweep(on, guess, how.factors, *how.sweep);
      };
    };
    level.before = smoother(given.before, !plan.keeps_before.empty());
    level.after = smoother(given.after, !plan.keeps_after.empty());
  }

  void add_transfers(std::size_t depth) {
    const PlainLevel<Crs>& given = plain_[depth];
    const LevelPlan& plan = plans_[depth];
    Level& level = builder_.levels[depth];
    const LevelSpace x = x_of(depth), coarse_x = x_of(depth + 1), b = b_of(depth), coarse_b = b_of(depth + 1);
    level.cycle_index = given.cycle_index;
    if (plan.p) {
      auto columns = placement_of(*given.p.matrix).importer;
      if (!given.rebalance.is_null()) columns = Teuchos::rcp(new Import(given.p.from, given.p.matrix->getColMap()));
      level.p = as_operator(compressed(depth, *plan.p, columns.get(), coarse_x, plan.order,
                                       x.scales(/*reciprocal=*/true, given.p_factor)));
    } else {
      level.p = kept_operator<T>(given.p, basis_of(coarse_x), basis_of(x), given.p_factor);
    }
    if (!plan.r) {
      level.r = kept_operator<T>(given.r, basis_of(b), basis_of(coarse_b), 1);
    } else if (given.rebalance.is_null()) {
      level.r = as_operator(compressed(depth, *plan.r, importer_of(given.r), b, coarse_b.plan.order,
                                       coarse_b.scales(/*reciprocal=*/true)));
    } else {
      level.r = rebalancing_restriction(depth);
    }
  }

  /// Multiplies where the rows of R are, and then moves the short result.
  typename Level::Operator rebalancing_restriction(std::size_t depth) {
    const Import& forth = *plain_[depth].rebalance;
    const typename Crs::export_type back(forth);
    const LevelSpace coarse = b_of(depth + 1);
    const std::vector<double> all_scales = coarse.scales_with_ghosts(/*reciprocal=*/true, &back);
    std::vector<double> row_scales;
    for (const std::uint32_t place : places_of(&back, coarse.plan.order, coarse.plan.rows()))
      row_scales.push_back(all_scales[place]);
    const auto r =
        compressed(depth, *plans_[depth].r, importer_of(plain_[depth].r), b_of(depth), {}, std::move(row_scales));

    const std::int64_t own = plans_[depth].r->rows;
    const auto halo = std::make_shared<Halo<T, Device>>(&forth);
    const Kokkos::View<T*, Device> product("pyknos::cycle", own + halo->size());
    const std::vector<std::uint32_t> sources = places_of(&forth, {}, own);
    const auto places = to_device<std::uint32_t, Device>(
        "pyknos::order", coarse.plan.rows(), [&](std::int64_t i) { return sources[coarse.plan.order.user(i)]; });
    return [r, halo, product, places, own](const FusedStep<T>& step) {
      (*r)({product.data(), step.x});
      halo->begin({product.data(), own, 1, 1, 0});
      halo->end({product.data() + own, halo->size(), 1, 1, 0});
      const Vectors<T> y{step.y, static_cast<std::int64_t>(places.size()), 1, 1, 0};
      CopyRows<T>{y, {product.data(), 0, 1, 1, 0}, nullptr, places.data()}.template run<Device>("pyknos::gather");
    };
  }

  const CycleBuilder<Value, T, Device>& builder_;
  const std::vector<PlainLevel<Crs>>& plain_;
  const std::vector<LevelPlan>& plans_;
  Precision precision_;
  std::vector<std::int64_t> room_ =
      std::vector<std::int64_t>(plain_.size(), 1);  ///< For ghosts. No vector may be null.
  std::vector<std::function<void()>> encodings_;
};

template <class Crs>
using CycleOf = Cycle<typename Crs::impl_scalar_type, typename Crs::device_type>;

/// Collective.
template <class Crs>
CycleOf<Crs> make_cycle(const Teuchos::Comm<int>& comm, const std::vector<PlainLevel<Crs>>& plain,
                        const std::vector<LevelPlan>& plans, Precision precision) {
  const bool is_narrow = precision != Precision::full;
  BasisOf<Crs> finest;
  together(comm, [&] {
    finest = basis_between<typename Crs::impl_scalar_type, typename Crs::device_type>(
        {plans[0], Role::right_side, is_narrow}, {plans[0], Role::solution, is_narrow});
  });
  return {std::vector<LevelInfo>(plain.size()), finest, is_narrow,
          [&](const auto& builder) { DistributedLevels(builder, plain, plans, precision).build(comm); }};
}

}  // namespace pyknos::detail
