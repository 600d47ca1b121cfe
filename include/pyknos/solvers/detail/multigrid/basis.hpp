/// The change of basis between the user's vectors and those of a cycle, which have another order, scale and precision:
///
///   the cycle's b = left * the user's b        the user's x = right * the cycle's x
///
/// Both factors are block diagonal.
#pragma once

#include <pyknos/core/detail/numbers/scaling.hpp>
#include <pyknos/matrix/spmv.hpp>
#include <pyknos/solvers/detail/vectors/to_device.hpp>
#include <pyknos/solvers/detail/vectors/vector_of.hpp>

namespace pyknos::detail {

/// Multiplies each node's elements by its block. A CPU's thread takes a batch of many nodes, and a GPU's one.
template <class Number, class From, class To>
struct ChangeBasis {
  const Number* blocks;  ///< Null for the identity.
  int side;
  bool is_adjoint;
  Scaling<Number> scaling;
  const From* from;
  To* to;
  const std::uint32_t *from_rows, *to_rows;  ///< Where row i of the blocks is in each vector, or null if it is at i.
  std::int64_t nodes, batch;

  /// Raises `largest` to the largest magnitude of a real or imaginary part, before the scaling.
  template <class Side>
  PYKNOS_INLINE void change(std::int64_t node, Side n, double& largest) const {
    const std::int64_t first = node * n;
    for (int i = 0; i < n; ++i) {
      Number sum(0);
      for (int j = 0; j < n; ++j) {
        const Number element = widen<Number>(from[from_rows == nullptr ? first + j : from_rows[first + j]]);
        const std::int64_t at = first * n + (is_adjoint ? j * n + i : i * n + j);
        sum += n == 1 && blocks == nullptr ? element : conjugate_if(is_adjoint, blocks[at]) * element;
      }
      scaling.store(to[to_rows == nullptr ? first + i : to_rows[first + i]], sum);
      for (int part = 0; part < parts_of<Number>; ++part) {
        const double size = ::fabs(reinterpret_cast<const double*>(&sum)[part]);
        largest = size > largest ? size : largest;
      }
    }
  }

  KOKKOS_FUNCTION void operator()(std::int64_t number, double& most) const {
    const ChangeBasis own = *this;  // A copy that the vectors cannot alias.
    const auto all = [&](auto n) PYKNOS_INLINED {
      double largest = most;
      for (std::int64_t node = number * batch, end = lesser(nodes, node + batch); node < end; ++node)
        own.change(node, n, largest);
      most = largest;
    };
    side == 1 ? all(Constant<1>()) : (side == 3 ? all(Constant<3>()) : (side == 4 ? all(Constant<4>()) : all(side)));
  }
};

template <class Scalar, class Device>
struct Basis {
  using Number = Widest<Scalar, double>;
  static constexpr std::int64_t batch = runs_on_host<typename Device::execution_space> ? 512 : 1;

  std::int64_t nodes = 0;
  int side = 1;
  /// An empty `right` has the adjoints of the blocks of `left`, times `sign`. If both are empty, nothing is scaled.
  Kokkos::View<Number*, Device> left{}, right{};
  int sign = 1;
  /// Where each row of the blocks is in the user's vectors and in the cycle's. Either is empty for the identity.
  Kokkos::View<std::uint32_t*, Device> user_rows{}, cycle_rows{};

  std::size_t bytes() const {
    return (left.size() + right.size()) * sizeof(Number) +
           (user_rows.size() + cycle_rows.size()) * sizeof(std::uint32_t);
  }

  /// cycle = factor * left * user. Returns the largest magnitude of a real or imaginary part of left * user.
  template <class T>
  double to_cycle(const Scalar* user, T* cycle, double factor = 1) const {
    const ChangeBasis<Number, Scalar, T> change{
        or_null(left),       side,  false, {Number(factor), Number(0)}, user, cycle, or_null(user_rows),
        or_null(cycle_rows), nodes, batch};
    double largest = 0;
    Kokkos::parallel_reduce(kernel_name("pyknos::change_basis"), over<Device>(round_up(nodes, batch) / batch), change,
                            Kokkos::Max<double>(largest));
    return std::max(largest, 0.0);
  }

  /// user = alpha * right * cycle + beta * user
  template <class T>
  void to_user(const T* cycle, Scalar* user, Scaling<Number> scaling = {Number(1), Number(0)}) const {
    const bool is_adjoint = right.size() == 0;
    if (is_adjoint) scaling.alpha *= static_cast<double>(sign);
    const ChangeBasis<Number, T, Scalar> change{or_null(is_adjoint ? left : right),
                                                side,
                                                is_adjoint,
                                                scaling,
                                                cycle,
                                                user,
                                                or_null(cycle_rows),
                                                or_null(user_rows),
                                                nodes,
                                                batch};
    Kokkos::parallel_for(kernel_name("pyknos::change_basis"), over<Device>(round_up(nodes, batch) / batch),
                         WithoutResult<ChangeBasis<Number, T, Scalar>>{change});
  }
};

}  // namespace pyknos::detail
