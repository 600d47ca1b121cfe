#pragma once

#include <pyknos/core/detail/numbers/scaling.hpp>
#include <pyknos/trilinos/detail/halo.hpp>
#include <pyknos/trilinos/detail/multigrid/level_rows.hpp>

#include <Tpetra_Access.hpp>

namespace pyknos::detail {

/// The two kinds of vector, which are scaled differently (see level_rows.hpp).
enum class Role { solution, right_side };

/// Both directions go through the user's vector in its own order. It has twice the bytes of the cycle's, and is less
/// likely to be in cache.
struct RowBasis {
  const std::uint32_t* inner_rows;  ///< Null for the user's own order.
  const double* scales;
  bool divides;

  KOKKOS_FUNCTION std::int64_t inner(std::int64_t row) const { return inner_rows == nullptr ? row : inner_rows[row]; }
  KOKKOS_FUNCTION double scale(std::int64_t row) const { return divides ? 1 / scales[row] : scales[row]; }
};

template <class Value, class T>
struct ToInner {
  T* inner;
  const Value* user;
  RowBasis basis;
  double factor;

  /// Also raises `largest` to the magnitude of each real or imaginary part, before it is rounded to T.
  KOKKOS_FUNCTION void operator()(std::int64_t row, double& largest) const {
    const auto value = factor * (basis.scale(row) * widen<Widest<Value, double>>(user[row]));
    inner[basis.inner(row)] = T(widen<T>(value));
    for (int part = 0; part < parts_of<T>; ++part) {
      const double size = ::fabs(reinterpret_cast<const double*>(&value)[part]);
      if (size > largest) largest = size;
    }
  }
};

template <class Value, class T>
struct ToUser {
  Value* user;
  const T* inner;
  RowBasis basis;
  Scaling<Value> scaling;

  KOKKOS_FUNCTION void operator()(std::int64_t row) const {
    const auto value = basis.scale(row) * widen<Widest<Value, double>>(inner[basis.inner(row)]);
    scaling.store(user[row], Value(widen<Value>(value)));
  }
};

/// Takes a level's vectors from Tpetra's order, scale and type to the cycle's, and back.
template <class Device>
class LevelBasis {
 public:
  /// The scales are in the user's order.
  LevelBasis(const LevelOrder& order, const std::vector<double>& left, const std::vector<double>& right)
      : left_(on_device<Device>(left, "pyknos::basis")),
        right_(left == right ? left_ : on_device<Device>(right, "pyknos::basis")) {
    if (!order.is_users()) inner_rows_ = on_device<Device>(order.inner_rows, "pyknos::order");
  }

  std::size_t bytes() const {
    return inner_rows_.size() * sizeof(std::uint32_t) +
           (left_.data() == right_.data() ? 1 : 2) * left_.size() * sizeof(double);
  }

  /// inner = factor * user, for one vector. Returns the largest magnitude that the result should have.
  template <class Vector, class T>
  double to_inner(Role role, const Vector& user, T* inner, double factor = 1) const {
    const auto view = user.getLocalViewDevice(Tpetra::Access::ReadOnly);
    const ToInner<typename Vector::impl_scalar_type, T> copy{inner, view.data(), basis(role, role == Role::solution),
                                                             factor};
    double largest = 0;
    Kokkos::parallel_reduce(kernel_name("pyknos::change_basis"), over<Device>(left_.size()), copy,
                            Kokkos::Max<double>(largest));
    return std::max(largest, 0.0);
  }

  /// user = alpha * inner + beta * user
  template <class Vector, class T, class Value = typename Vector::impl_scalar_type>
  void to_user(Role role, const T* inner, Vector& user, Scaling<Value> scaling = {Value(1), Value(0)}) const {
    const auto view = user.getLocalViewDevice(Tpetra::Access::ReadWrite);
    Kokkos::parallel_for(kernel_name("pyknos::change_basis"), over<Device>(left_.size()),
                         ToUser<Value, T>{view.data(), inner, basis(role, role == Role::right_side), scaling});
  }

 private:
  RowBasis basis(Role role, bool divides) const {
    return {inner_rows_.size() == 0 ? nullptr : inner_rows_.data(), (role == Role::solution ? right_ : left_).data(),
            divides};
  }

  Kokkos::View<std::uint32_t*, Device> inner_rows_;
  Kokkos::View<double*, Device> left_, right_;
};

}  // namespace pyknos::detail
