/// A multigrid cycle in fused steps, whatever its matrices and smoothers are made of.
#pragma once

#include <pyknos/solvers/detail/multigrid/level_operators.hpp>

namespace pyknos::detail {

/// An iterate is a Multiple. It starts as zero, and a first step without weights only makes it a multiple of b. So
/// neither needs a pass over any vector.
template <class T, class Device>
struct CycleLevel {
  using execution_space = typename Device::execution_space;
  using Vector = Kokkos::View<T*, Device>;
  using Operator = std::function<void(const FusedStep<T>&)>;
  /// Returns a better iterate.
  using Smoother = std::function<Multiple<T>(const CycleLevel&, Multiple<T>)>;

  /// Each vector gets `room` more elements than there are rows.
  void allocate(std::int64_t count, std::int64_t room = 0) {
    rows = count;
    for (Vector* vector : {&b, &iterates[0], &iterates[1]})
      *vector = Vector(uninitialised("pyknos::cycle"), rows + room);
  }

  /// The vector that x does not use.
  T* beside(const Multiple<T>& x) const { return iterates[x.vector == iterates[0].data() ? 1 : 0].data(); }

  /// x in a vector that may be changed.
  T* stored(const Multiple<T>& x) const {
    if (x.vector != nullptr && x.vector != b.data()) return iterates[x.vector == iterates[0].data() ? 0 : 1].data();
    without_product({beside(x), nullptr, 0, x});
    return beside(x);
  }

  /// y = x + step W (b - A x), for an x that is not zero. With weights, its factor must be 1.
  FusedStep<T> relaxation(T* y, const Multiple<T>& x, Real<T> step) const {
    if (weights.size() != 0)
      return {y, x.vector, -step, identity_times(x, -step), {b.data(), step}, weights.data(), x.vector};
    return {y, x.vector, -step * x.factor, {x.vector, (omits_identity ? 1 - step : 1) * x.factor}, {b.data(), step}};
  }

  /// The smoother that takes such a step for each of some factors.
  static Smoother richardson(const std::vector<double>& factors) {
    return [factors](const CycleLevel& level, Multiple<T> x) {
      for (const double factor : factors) x = level.relax(x, static_cast<Real<T>>(factor));
      return x;
    };
  }

  /// Returns b - A x.
  const T* residual(const Multiple<T>& x) const {
    if (x.vector == nullptr) return b.data();
    a({beside(x), x.vector, -x.factor, identity_times(x, -1), {b.data()}});
    return beside(x);
  }

  void without_product(const FusedStep<T>& step) const {
    Kokkos::parallel_for("pyknos::cycle", over<CycleLevel>(rows), CombineRow<T>{step});
  }

  Operator a{};
  bool omits_identity = true;  ///< Whether `a` is the level's matrix less the identity.
  Operator p{}, r{};           ///< From and to the next level, if there is one.
  Smoother before{}, after{};  ///< Either may be empty.
  Kokkos::View<Real<T>*, Device> weights{};
  int visits = 1;  ///< How often a visit goes on to the next level.
  std::int64_t rows = 0;
  Vector b{}, iterates[2]{};

 private:
  Multiple<T> identity_times(const Multiple<T>& x, Real<T> factor) const {
    return omits_identity ? Multiple<T>{x.vector, factor * x.factor} : Multiple<T>{};
  }

  Multiple<T> relax(const Multiple<T>& x, Real<T> step) const {
    if (x.vector == nullptr && weights.size() == 0) return {b.data(), step};
    T* const y = beside(x);
    x.vector == nullptr ? without_product({y, nullptr, 0, {}, {b.data(), step}, weights.data()})
                        : a(relaxation(y, x, step));
    return {y};
  }
};

/// Improves x, which is zero or a vector of the level at this depth. The result lasts until the next call.
template <class T, class Device>
const T* run_cycle(const std::vector<CycleLevel<T, Device>>& levels, std::size_t depth = 0, Multiple<T> x = {}) {
  const CycleLevel<T, Device>& level = levels[depth];
  if (level.before) x = level.before(level, x);
  if (depth + 1 < levels.size()) {
    level.r({levels[depth + 1].b.data(), level.residual(x)});
    const T* correction = nullptr;
    for (int visit = 0; visit < level.visits; ++visit) correction = run_cycle(levels, depth + 1, {correction});
    level.p({level.beside(x), correction, 1, x});
    x = {level.beside(x)};
  }
  if (level.after) x = level.after(level, x);
  return level.stored(x);
}

}  // namespace pyknos::detail
