/// A cycle as a preconditioner:
///
///   r --permute, left, 2^-e, narrow--> b --cycle--> x --widen, 2^e, right, permute--> z
///
/// The power of two keeps floats in range whatever the size of r. The permutation is left out if the solver keeps its
/// vectors in the order of the finest level.
#pragma once

#include <pyknos/solvers/detail/multigrid/cycle.hpp>

namespace pyknos::detail {

/// Multiplies each node's elements by its block. One of the two vectors is the solver's, and the other the cycle's.
template <class Number, class From, class To>
struct ChangeBasis {
  const Number* blocks;
  int side;
  bool is_adjoint;
  double factor;
  const From* from;
  To* to;
  const std::uint32_t *from_rows, *to_rows;  ///< Where the cycle's row i is in each vector, or null if it is at i.

  /// Raises `largest` to the largest magnitude of a real or imaginary part that it writes.
  template <class Side>
  PYKNOS_INLINE void change(std::int64_t node, Side n, double& largest) const {
    const std::int64_t first = node * n;
    const Number* const block = blocks + first * n;
    for (int i = 0; i < n; ++i) {
      Number sum(0);
      for (int j = 0; j < n; ++j) {
        const Number entry = is_adjoint ? conjugate_if(true, block[j * n + i]) : block[i * n + j];
        sum += entry * widen<Number>(from[from_rows == nullptr ? first + j : from_rows[first + j]]);
      }
      sum = factor * sum;
      to[to_rows == nullptr ? first + i : to_rows[first + i]] = To(widen<To>(sum));
      for (int part = 0; part < parts_of<Number>; ++part) {
        const double size = ::fabs(reinterpret_cast<const double*>(&sum)[part]);
        largest = size > largest ? size : largest;
      }
    }
  }

  /// A CPU's thread takes many nodes at a time, and a GPU's one.
  std::int64_t nodes = 0, batch = 1;

  KOKKOS_FUNCTION void operator()(std::int64_t number, double& most) const {
    const ChangeBasis own = *this;  // Which the vectors cannot alias.
    const auto all = [&](auto n) PYKNOS_INLINED {
      double largest = most;
      for (std::int64_t node = number * batch, end = lesser(nodes, node + batch); node < end; ++node)
        own.change(node, n, largest);
      most = largest;
    };
    side == 1 ? all(Constant<1>()) : (side == 3 ? all(Constant<3>()) : (side == 4 ? all(Constant<4>()) : all(side)));
  }
};

/// A permutation, which is empty for the identity.
template <class Device>
using OrderView = Kokkos::View<std::uint32_t*, Device>;

template <class Device>
OrderView<Device> to_device(const HostArray<std::uint32_t>& order) {
  OrderView<Device> view(uninitialised("pyknos::order"), order.size());
  Kokkos::deep_copy(view, Kokkos::View<const std::uint32_t*, Kokkos::HostSpace>(order.data(), order.size()));
  return view;
}

template <class View>
const std::uint32_t* or_null(const View& order) {
  return order.size() == 0 ? nullptr : order.data();
}

/// A cycle in any precision. Its vectors have stride 1.
template <class Scalar, class Device>
class Multilevel {
 public:
  virtual ~Multilevel() = default;

  /// Sets z from r. `places` has the element of both for each row of the finest level, or is null if that is the same.
  virtual void apply(const Scalar* r, Scalar* z, const std::uint32_t* places) const = 0;

  std::vector<LevelInfo> levels;
  OrderView<Device> user_rows;  ///< For each row of the finest level.
};

template <class Scalar, class Device, class Operator>
class MultilevelOf final : public Multilevel<Scalar, Device> {
 public:
  explicit MultilevelOf(HostLevels& host)
      : cycle_(host.levels),
        left_(from_doubles<Number, Device>(host.left, "pyknos::basis")),
        right_(from_doubles<Number, Device>(host.right, "pyknos::basis")),
        sign_(host.sign) {
    this->levels = cycle_.levels();
    this->user_rows = to_device<Device>(host.user_rows);
    this->levels[0].bytes +=
        (left_.size() + right_.size()) * sizeof(Number) + this->user_rows.size() * sizeof(std::uint32_t);
  }

  void apply(const Scalar* r, Scalar* z, const std::uint32_t* places) const override {
    const int side = this->levels[0].block_size;
    const auto enter = [&] {
      ChangeBasis<Number, Scalar, T> change{left_.data(), side, false, factor_, r, cycle_.b(), places, nullptr};
      const auto batches = in_batches(change);
      double largest = 0;
      Kokkos::parallel_reduce("pyknos::change_basis", batches, change, Kokkos::Max<double>(largest));
      return std::max(largest, 0.0);
    };
    // The last call's power usually suits this one too. If the elements have left the range, it takes several steps.
    for (int tries = 0; tries < 4; ++tries) {
      const double largest = enter();
      if ((largest > 0x1p-24 && largest < 0x1p24) || tries == 3) break;
      const int exponent = largest == 0 ? -1000 : (std::isfinite(largest) ? std::ilogb(largest) : 1000);
      factor_ = std::ldexp(1.0, std::clamp(std::ilogb(factor_) - exponent, -1000, 1000));
    }
    const bool is_adjoint = right_.size() == 0;
    ChangeBasis<Number, T, Scalar> leave{(is_adjoint ? left_ : right_).data(),
                                         side,
                                         is_adjoint,
                                         (is_adjoint ? sign_ : 1) / factor_,
                                         cycle_.run(),
                                         z,
                                         nullptr,
                                         places};
    const auto batches = in_batches(leave);
    Kokkos::parallel_for("pyknos::change_basis", batches, WithoutResult<decltype(leave)>{leave});
  }

 private:
  using T = typename Operator::value_type;
  using Number = Widest<Scalar, double>;

  /// Sets a change's batches, and returns their range.
  template <class Change>
  auto in_batches(Change& change) const {
    change.nodes = this->levels[0].rows / change.side;
    change.batch = runs_on_host<typename Device::execution_space> ? 512 : 1;
    return over<Operator>((change.nodes + change.batch - 1) / change.batch);
  }

  Cycle<Operator, Device> cycle_;
  Kokkos::View<Number*, Device> left_, right_;
  int sign_;
  mutable double factor_ = 1;
};

template <class Scalar, class Device>
std::shared_ptr<const Multilevel<Scalar, Device>> make_multilevel(HostLevels host) {
  if (host.is_narrow)
    return std::make_shared<MultilevelOf<Scalar, Device, NarrowOperator<Narrow<Scalar>, Device>>>(host);
  return std::make_shared<MultilevelOf<Scalar, Device, MatrixOperator<Scalar, Device>>>(host);
}

using DefaultDevice = Kokkos::DefaultExecutionSpace::device_type;

// NOLINTBEGIN(bugprone-macro-parentheses): the argument is a type.
#define PYKNOS_MULTILEVEL(Scalar) \
  template std::shared_ptr<const Multilevel<Scalar, DefaultDevice>> make_multilevel<Scalar, DefaultDevice>(HostLevels)
// NOLINTEND(bugprone-macro-parentheses)

PYKNOS_PRECOMPILED(PYKNOS_MULTILEVEL, Kokkos::complex)

}  // namespace pyknos::detail
