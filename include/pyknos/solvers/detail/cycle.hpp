/// A multigrid cycle on levels that each have the matrix I + N (see levels.hpp).
#pragma once

#include <pyknos/solvers/detail/level_operators.hpp>

namespace pyknos::detail {

/// A View of T's in a device's memory, from host numbers that are doubles or pairs of them.
template <class T, class Device>
Kokkos::View<T*, Device> from_doubles(const HostArray<double>& numbers, const char* label) {
  Kokkos::View<T*, Device> view(uninitialised(label), numbers.size() / parts_of<T>);
  const auto host = Kokkos::create_mirror_view(view);
  auto* parts = reinterpret_cast<Real<T>*>(host.data());
  prefer_huge_pages(parts, numbers.size() * static_cast<std::int64_t>(sizeof(Real<T>)));
  for_each_index(label, numbers.size(), [&](std::int64_t i) { parts[i] = static_cast<Real<T>>(numbers[i]); });
  Kokkos::deep_copy(view, host);
  return view;
}

template <class Operator, class Device>
class Cycle {
 public:
  using T = typename Operator::value_type;

  /// Frees each host level once it has its own.
  explicit Cycle(std::vector<HostLevel>& levels) {
    for (HostLevel& from : levels) {
      const bool is_last = &from == &levels.back();
      const auto vector = [&] { return Vector(uninitialised("pyknos::cycle"), from.info.rows); };
      Level& level = levels_.emplace_back(Level{from.info,
                                                Operator(from.a),
                                                is_last ? Operator() : Operator(from.p),
                                                is_last ? Operator() : Operator(from.r),
                                                from.steps,
                                                from_doubles<Real<T>, Device>(from.weights, "pyknos::cycle"),
                                                from.visits,
                                                vector(),
                                                {vector(), vector()}});
      level.info.bytes = level.a.bytes() + level.p.bytes() + level.r.bytes() + level.weights.size() * sizeof(Real<T>);
      from = {};
    }
  }

  std::vector<LevelInfo> levels() const {
    std::vector<LevelInfo> all;
    for (const Level& level : levels_) all.push_back(level.info);
    return all;
  }

  /// Where the caller puts the right-hand side.
  T* b() const { return levels_[0].b.data(); }

  /// Returns the approximate solution, which lasts until the next call.
  const T* run() const { return solve(0, {}); }

 private:
  using Vector = Kokkos::View<T*, Device>;

  struct Level {
    LevelInfo info;
    Operator a, p, r;
    std::vector<double> steps;
    Kokkos::View<Real<T>*, Device> weights;
    int visits;
    Vector b, iterates[2];

    /// The one that x does not use.
    T* beside(const Multiple<T>& x) const { return iterates[x.vector == iterates[0].data() ? 1 : 0].data(); }
  };

  /// An iterate is a Multiple. It starts as zero, and the first step without weights only makes it a multiple of b. So
  /// neither needs a pass over any vector.
  static Multiple<T> smooth(const Level& level, Multiple<T> x) {
    const Real<T>* const weights = level.weights.size() != 0 ? level.weights.data() : nullptr;
    for (const double factor : level.steps) {
      const auto step = static_cast<Real<T>>(factor);
      const Multiple<T> b{level.b.data(), step};
      T* const y = level.beside(x);
      if (x.vector == nullptr && weights == nullptr) {
        x = b;
        continue;
      }
      if (x.vector == nullptr) {
        without_product(level, {y, nullptr, 0, {}, b, weights});
      } else if (weights == nullptr) {
        level.a({y, x.vector, -step * x.factor, {x.vector, (1 - step) * x.factor}, b});
      } else {
        level.a({y, x.vector, -step, {x.vector, -step}, b, weights, x.vector});
      }
      x = {y};
    }
    return x;
  }

  static void without_product(const Level& level, const FusedStep<T>& step) {
    Kokkos::parallel_for("pyknos::cycle", over<Operator>(level.b.size()), CombineRow<T>{step});
  }

  /// Improves x, which is a vector of this level or zero.
  const T* solve(std::size_t depth, Multiple<T> x) const {
    const Level& level = levels_[depth];
    if (level.info.is_direct) {
      level.a({level.beside({}), level.b.data()});
      return level.beside({});
    }
    x = smooth(level, x);
    if (depth + 1 < levels_.size()) {
      T* const other = level.beside(x);
      level.a({other, x.vector, -x.factor, {x.vector, -x.factor}, {level.b.data()}});
      level.r({levels_[depth + 1].b.data(), other});
      const T* correction = nullptr;
      for (int visit = 0; visit < level.visits; ++visit) correction = solve(depth + 1, {correction});
      level.p({other, correction, 1, x});
      x = smooth(level, {other});
    }
    if (x.vector != level.b.data()) return x.vector;
    without_product(level, {level.beside(x), nullptr, 0, x});
    return level.beside(x);
  }

  std::vector<Level> levels_;
};

}  // namespace pyknos::detail
