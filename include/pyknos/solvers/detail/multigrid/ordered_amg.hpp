#pragma once

#include <pyknos/solvers/detail/multigrid/multilevel_preconditioner.hpp>

namespace pyknos::detail {

/// An Amg for a system whose matrix and vectors are all in the order of its finest level, so that nothing is permuted
/// while that is solved. Its set-up hands the matrix over in that order.
template <class Compressed>
class OrderedAmg : public MultilevelPreconditioner<Compressed> {
  using Scalar = typename Compressed::value_type;
  using Device = typename Compressed::device_type;

 public:
  using Columns = Kokkos::View<Scalar**, Kokkos::LayoutLeft, Device>;

  /// A multigrid leaves too few products to repay a format that is slow to write.
  static Options usual_format() {
    if (!runs_on_host<typename Device::execution_space>) return {Format::interleaved};
    return {is_complex<Scalar> ? Format::csr : Format::sliced};
  }

  OrderedAmg(const CrsInput& a, const NearNullInput& near_null, const AmgOptions& options, const TakeOrdered& take)
      : OrderedAmg::MultilevelPreconditioner("pyknos::Amg") {
    const Region region("pyknos::Amg::setup");
    HostLevels levels;
    plan_ = plan_amg(a, near_null, options, levels, take);
    user_rows_ = to_device<Device>(std::exchange(levels.user_rows, {}));
    this->set_levels(std::move(levels));
  }

  void update_values(const CrsInput& a, const TakeOrdered& take) {
    const Region region("pyknos::Amg::update_values");
    HostLevels levels = repeat_amg(a, *plan_, take);
    levels.user_rows = {};
    this->set_levels(std::move(levels));
  }

  void hand_over(const CrsInput& a, const TakeOrdered& take) const { put_in_order(a, *plan_, take); }

  /// Copies the user's vectors into that order. `ordered` is allocated unless it has their extents.
  void to_order(const Vectors<const Scalar>& user, Columns& ordered) const {
    if (static_cast<std::int64_t>(ordered.extent(0)) != user.length ||
        static_cast<std::int64_t>(ordered.extent(1)) != user.count)
      ordered = Columns(uninitialised("pyknos::ordered"), user.length, user.count);
    copy(vectors_of<Scalar>(ordered), user, nullptr, or_null(user_rows_));
  }

  void to_user(const Columns& ordered, const Vectors<Scalar>& user) const {
    copy(user, vectors_of<const Scalar>(ordered), or_null(user_rows_), nullptr);
  }

 private:
  static void copy(const Vectors<Scalar>& to, const Vectors<const Scalar>& from, const std::uint32_t* to_rows,
                   const std::uint32_t* from_rows) {
    for (std::int64_t k = 0; k < to.count; ++k)
      Kokkos::parallel_for("pyknos::copy_column", over<Compressed>(to.length),
                           CopyColumn<Scalar>{to[k], from[k], 0, to_rows, from_rows});
  }

  std::shared_ptr<const AmgPlan> plan_;
  OrderView<Device> user_rows_;
};

}  // namespace pyknos::detail
