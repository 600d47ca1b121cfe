#pragma once

#include <pyknos/core/detail/scaling.hpp>
#include <pyknos/trilinos/detail/halo.hpp>
#include <pyknos/trilinos/detail/multigrid/level_rows.hpp>

#include <Tpetra_Access.hpp>

namespace pyknos::detail {

/// The two kinds of vector, which are scaled differently (see level_rows.hpp).
enum class Role { solution, right_side };

template <class Value, class T>
struct ToInner {
  T* inner;
  const Value* user;
  const std::uint32_t* user_rows;
  const double* scales;
  bool divides;
  double factor;

  /// Also raises `largest` to the magnitude of each real or imaginary part, before it is rounded to T.
  KOKKOS_FUNCTION void operator()(std::int64_t i, double& largest) const {
    const auto value =
        factor * ((divides ? 1 / scales[i] : scales[i]) * widen<Widest<Value, double>>(user[user_rows[i]]));
    inner[i] = T(widen<T>(value));
    for (int part = 0; part < parts_of<T>; ++part) {
      const double size = ::fabs(reinterpret_cast<const double*>(&value)[part]);
      largest = size > largest ? size : largest;
    }
  }
};

template <class Value, class T>
struct ToUser {
  Value* user;
  const T* inner;
  const std::uint32_t* user_rows;
  const double* scales;
  bool divides;
  Scaling<Value> scaling;

  KOKKOS_FUNCTION void operator()(std::int64_t i) const {
    const auto value = (divides ? 1 / scales[i] : scales[i]) * widen<Widest<Value, double>>(inner[i]);
    scaling.store(user[user_rows[i]], Value(widen<Value>(value)));
  }
};

/// Takes a level's vectors from Tpetra's order, scale and type to the cycle's, and back.
template <class Device>
class LevelBasis {
 public:
  LevelBasis(const RowOrder& order, const std::vector<double>& left, const std::vector<double>& right)
      : user_rows_(on_device<Device>(order.user_rows, "pyknos::order")),
        left_(on_device<Device>(left, "pyknos::basis")),
        right_(left == right ? left_ : on_device<Device>(right, "pyknos::basis")) {}

  std::size_t bytes() const {
    return user_rows_.size() * (sizeof(std::uint32_t) + (left_.data() == right_.data() ? 1 : 2) * sizeof(double));
  }

  /// inner = factor * user, for one vector. Returns the largest magnitude that the result should have.
  template <class Vector, class T>
  double to_inner(Role role, const Vector& user, T* inner, double factor = 1) const {
    const auto view = user.getLocalViewDevice(Tpetra::Access::ReadOnly);
    double largest = 0;
    Kokkos::parallel_reduce(kernel_name("pyknos::change_basis"), over<Device>(user_rows_.size()),
                            ToInner<typename Vector::impl_scalar_type, T>{inner, view.data(), user_rows_.data(),
                                                                          scales(role), role == Role::solution, factor},
                            Kokkos::Max<double>(largest));
    return std::max(largest, 0.0);
  }

  /// user = alpha * inner + beta * user
  template <class Vector, class T, class Value = typename Vector::impl_scalar_type>
  void to_user(Role role, const T* inner, Vector& user, Scaling<Value> scaling = {Value(1), Value(0)}) const {
    const auto view = user.getLocalViewDevice(Tpetra::Access::ReadWrite);
    Kokkos::parallel_for(
        kernel_name("pyknos::change_basis"), over<Device>(user_rows_.size()),
        ToUser<Value, T>{view.data(), inner, user_rows_.data(), scales(role), role == Role::right_side, scaling});
  }

 private:
  const double* scales(Role role) const { return (role == Role::solution ? right_ : left_).data(); }

  Kokkos::View<std::uint32_t*, Device> user_rows_;
  Kokkos::View<double*, Device> left_, right_;
};

}  // namespace pyknos::detail
