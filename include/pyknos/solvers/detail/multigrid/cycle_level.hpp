/// A multigrid cycle in fused steps, whatever its matrices and smoothers are made of.
#pragma once

#include <pyknos/solvers/detail/multigrid/level_operators.hpp>
#include <pyknos/solvers/detail/vectors/to_device.hpp>

namespace pyknos::detail {

/// An iterate is a Multiple, which starts as zero. A first step without weights only makes it a multiple of b. So
/// neither needs a pass over any vector.
template <class T, class Device>
struct CycleLevel {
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

  /// y = x + step W (b - A x)
  FusedStep<T> relaxation(T* y, const Multiple<T>& x, Real<T> step) const {
    return richardson_step(y, x, b.data(), step, or_null(weights), omits_identity);
  }

  /// The smoother that takes such a step for each of some factors.
  static Smoother richardson(const std::vector<double>& factors) {
    return [factors](const CycleLevel& level, Multiple<T> x) {
      for (const double factor : factors) x = level.relax(x, static_cast<Real<T>>(factor));
      return x;
    };
  }

  /// The smoother of a level whose `a` is the inverse.
  static Multiple<T> multiply_by_inverse(const CycleLevel& level, Multiple<T> /*guess*/) {
    level.a({level.beside({}), level.b.data()});
    return {level.beside({})};
  }

  /// Returns b - A x.
  const T* residual(const Multiple<T>& x) const {
    if (x.vector == nullptr) return b.data();
    a({beside(x), x.vector, -x.factor, {omits_identity ? x.vector : nullptr, -x.factor}, {b.data()}});
    return beside(x);
  }

  void without_product(const FusedStep<T>& step) const {
    Kokkos::parallel_for("pyknos::cycle", over<Device>(rows), step);
  }

  Operator a{};
  bool omits_identity = true;  ///< Whether `a` is the level's matrix less the identity.
  Operator p{}, r{};           ///< From and to the next level, if there is one.
  Smoother before{}, after{};  ///< Either may be empty.
  Kokkos::View<Real<T>*, Device> weights{};
  int cycle_index = 1;  ///< How often the next level is visited: 1 in a V-cycle, and 2 in a W-cycle.
  std::int64_t rows = 0;
  Vector b{}, iterates[2]{};

 private:
  Multiple<T> relax(const Multiple<T>& x, Real<T> step) const {
    if (x.vector == nullptr && weights.size() == 0) return {b.data(), step};
    const FusedStep<T> next = relaxation(beside(x), x, step);
    x.vector == nullptr ? without_product(next) : a(next);
    return {next.y};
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
    for (int visit = 0; visit < level.cycle_index; ++visit) correction = run_cycle(levels, depth + 1, {correction});
    level.p({level.beside(x), correction, 1, x});
    x = {level.beside(x)};
  }
  if (level.after) x = level.after(level, x);
  return level.stored(x);
}

}  // namespace pyknos::detail
