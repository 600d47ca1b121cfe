#pragma once

#include <pyknos/solvers/amg.hpp>

namespace pyknos::detail {

/// An Amg for a system whose matrix and vectors are all in the order of its finest level, so that nothing is permuted
/// while that is solved. Its set-up hands the matrix over in that order.
template <class Compressed>
class ReorderedAmg : public Amg<Compressed> {
  using Scalar = typename Compressed::value_type;
  using Device = typename Compressed::device_type;

 public:
  using Columns = Kokkos::View<Scalar**, Kokkos::LayoutLeft, Device>;

  ReorderedAmg(const CrsInput& a, const NearNullInput& near_null, const AmgOptions& options, const TakeReordered& take)
      : Amg<Compressed>(a, near_null, options, take),
        user_rows_(to_device<std::uint32_t, Device>("pyknos::order", planned_order(*this->plan_))) {}

  using Amg<Compressed>::set_up_again;

  void reorder(const CrsInput& a, const TakeReordered& take) const { reorder_matrix(a, *this->plan_, take); }

  /// Copies the user's vectors into the inner order. `inner` is allocated unless it has their extents.
  void to_inner(const Vectors<const Scalar>& user, Columns& inner) const {
    if (static_cast<std::int64_t>(inner.extent(0)) != user.length ||
        static_cast<std::int64_t>(inner.extent(1)) != user.count)
      inner = Columns(uninitialised("pyknos::ordered"), user.length, user.count);
    CopyRows<Scalar>{vectors_of<Scalar>(inner), user, nullptr, or_null(user_rows_)}.template run<Device>(label);
  }

  void to_user(const Columns& inner, const Vectors<Scalar>& user) const {
    CopyRows<Scalar>{user, vectors_of<const Scalar>(inner), or_null(user_rows_)}.template run<Device>(label);
  }

 private:
  static constexpr const char* label = "pyknos::copy_column";

  Kokkos::View<std::uint32_t*, Device> user_rows_;
};

}  // namespace pyknos::detail
