/// One multigrid cycle as a preconditioner, whoever has made its levels:
///
///   r --left, 2^-e, narrow--> b --cycle--> x --widen, 2^e, right--> z
///
/// The power of two keeps floats in range whatever the size of r.
#pragma once

#include <pyknos/solvers/detail/multigrid/basis.hpp>
#include <pyknos/solvers/detail/multigrid/cycle_level.hpp>

namespace pyknos::detail {

/// Makes the levels of a cycle whose vectors have the type T, which is Scalar or its narrow type, and counts their
/// bytes.
template <class Scalar, class T, class Device>
struct CycleBuilder {
  using Level = CycleLevel<T, Device>;

  std::vector<Level>& levels;
  std::vector<LevelInfo>& infos;

  /// Compresses a matrix of the level at this depth.
  typename Level::Operator compress(std::size_t depth, const LevelMatrix& matrix) const {
    if constexpr (!std::is_same_v<T, Narrow<T>>) {
      return counted(depth, MatrixOperator<T, Device>(matrix));
    } else {
      if constexpr (std::is_same_v<T, Scalar>) {
        if (matrix.format) return counted(depth, MatrixOperator<T, Device>(matrix));
      }
      return counted(depth, NarrowOperator<T, Device>(matrix));
    }
  }

  template <class Operator>
  typename Level::Operator counted(std::size_t depth, const Operator& matrix) const {
    infos[depth].bytes += matrix.bytes();
    return matrix;
  }

  template <class Array>
  void set_weights(std::size_t depth, const Array& weights) const {
    levels[depth].weights = to_device<Real<T>, Device>("pyknos::cycle", weights);
    infos[depth].bytes += weights.size() * sizeof(Real<T>);
  }
};

/// Copies share their matrices and vectors.
template <class Scalar, class Device>
class Cycle {
 public:
  using Number = typename Basis<Scalar, Device>::Number;

  Cycle() = default;

  /// Calls fill(builder) with the CycleBuilder for vectors of floats or of Scalars. That must make all levels.
  template <class Fill>
  Cycle(std::vector<LevelInfo> level_infos, const Basis<Scalar, Device>& finest, bool is_narrow, const Fill& fill)
      : infos(std::move(level_infos)), basis(finest) {
    infos[0].bytes += basis.bytes();
    is_narrow ? narrow_.resize(infos.size()) : full_.resize(infos.size());
    is_narrow ? fill(CycleBuilder<Scalar, Narrow<Scalar>, Device>{narrow_, infos})
              : fill(CycleBuilder<Scalar, Scalar, Device>{full_, infos});
  }

  /// z = alpha * cycle(r) + beta * z, for vectors of stride 1. To bring r into range, `largest_of_all` must turn this
  /// rank's largest element into that of all ranks. Without it r is not scaled. Returns whether floats could hold r.
  bool apply(const Scalar* r, Scalar* z, Scaling<Number> scaling,
             const std::function<double(double)>& largest_of_all) const;

  /// The size of all levels, without the three vectors on each.
  std::size_t bytes() const {
    std::size_t sum = 0;
    for (const LevelInfo& level : infos) sum += level.bytes;
    return sum;
  }

  std::vector<LevelInfo> infos;
  Basis<Scalar, Device> basis;

 private:
  // One of the two is empty.
  std::vector<CycleLevel<Narrow<Scalar>, Device>> narrow_;
  std::vector<CycleLevel<Scalar, Device>> full_;
  mutable double factor_ = 1;  ///< 2^-e. That of the last call usually suits the next one too.
};

template <class Scalar, class Device>
bool Cycle<Scalar, Device>::apply(const Scalar* r, Scalar* z, Scaling<Number> scaling,
                                  const std::function<double(double)>& largest_of_all) const {
  const auto run = [&](const auto& levels) {
    if (!largest_of_all) factor_ = 1;
    double largest = basis.to_cycle(r, levels[0].b.data(), factor_);
    if (largest_of_all) largest = largest_of_all(largest);
    if (!(largest > 0) || std::isinf(largest)) largest = 1 / factor_;  // No scaling could help.
    if (largest_of_all && !(factor_ * largest > 0x1p-24 && factor_ * largest < 0x1p24)) {
      factor_ = std::ldexp(1.0, std::clamp(-std::ilogb(largest), -1000, 1000));
      basis.to_cycle(r, levels[0].b.data(), factor_);
    }
    basis.to_user(run_cycle(levels), z, {scaling.alpha / factor_, scaling.beta});
    return factor_ * largest <= 0x1p100;
  };
  return narrow_.empty() ? (run(full_), true) : run(narrow_);
}

}  // namespace pyknos::detail
