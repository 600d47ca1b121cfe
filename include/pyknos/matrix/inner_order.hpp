#pragma once

#include <pyknos/core/detail/copy_rows.hpp>
#include <pyknos/matrix/spmv.hpp>

namespace pyknos {

/// A matrix for vectors that are kept in its inner order, which saves each product two permutations. Pass it to `spmv`
/// in place of the matrix. If the matrix was not reordered, the inner order is the user's.
///
/// @code
///   const pyknos::InnerOrder inner(C);
///   inner.to_inner(x, inner_x);
///   pyknos::spmv("N", 1.0, inner, inner_x, 0.0, inner_y);
///   inner.to_user(inner_y, y);
/// @endcode
template <class Compressed>
class InnerOrder {
  using Space = typename Compressed::execution_space;
  using Rows = Kokkos::View<typename Compressed::ordinal_type*, typename Compressed::device_type>;

 public:
  /// @param matrix The matrix, which it shares. So it follows `update_values`.
  explicit InnerOrder(const Compressed& matrix)
      : matrix_(matrix),
        rows_(detail::uninitialised("pyknos::inner_order"), matrix.numRows()),
        reordered_at_(detail::Access::storage(matrix).reordered_at) {
    Kokkos::parallel_for("pyknos::inner_order", detail::over<Compressed>(rows_.size()),
                         detail::ListRows<typename Rows::value_type>{rows_.data(), nullptr,
                                                                     detail::Access::storage(matrix).user_rows()});
  }

  /// @return The matrix that it shares.
  const Compressed& matrix() const { return matrix_; }

  /// @return A View with the user's row for each row of the inner order. Elements beyond the last row, such as ghosts,
  /// keep their places.
  typename Rows::const_type rows() const { return rows_; }

  /// @return False once `update_values` has had to give the matrix another order. `spmv` then throws, while `to_user`
  /// still brings the old vectors back.
  bool is_current() const { return reordered_at_ == detail::Access::storage(matrix_).reordered_at; }

  /// Copies vectors from the user's order to the inner one.
  /// @param from,to Views of rank 1 or 2 with the same extents.
  /// @throws Error If the extents differ, if they are less than both the rows and the columns of the matrix, or if the
  /// Views overlap.
  template <class From, class To>
  void to_inner(const From& from, const To& to) const {
    permute("pyknos::InnerOrder::to_inner", from, to, true);
  }

  /// Copies vectors from the inner order to the user's.
  /// @param from,to Views of rank 1 or 2 with the same extents.
  /// @throws Error If the extents differ, if they are less than both the rows and the columns of the matrix, or if the
  /// Views overlap.
  template <class From, class To>
  void to_user(const From& from, const To& to) const {
    permute("pyknos::InnerOrder::to_user", from, to, false);
  }

 private:
  template <class From, class To>
  void permute(const char* caller, const From& from, const To& to, bool to_inner) const {
    static_assert(
        detail::can_access<Space, typename From::memory_space> && detail::can_access<Space, typename To::memory_space>,
        "pyknos::InnerOrder: the matrix's execution space must be able to access the vectors");
    using In = typename From::non_const_value_type;
    const auto in = detail::vectors_of<const In>(from);
    const auto out = detail::vectors_of<typename To::value_type>(to);
    const auto least = static_cast<std::int64_t>(std::min(matrix_.numRows(), matrix_.numCols()));
    if (in.length != out.length || in.count != out.count || in.length < least) {
      detail::fail(caller, ": the vectors are ", in.length, " x ", in.count, " and ", out.length, " x ", out.count,
                   ", but need the same extents and at least ", least, " rows");
    }
    if (overlap(footprint(in), footprint(out))) detail::fail(caller, ": the two vectors overlap");
    using Copy = detail::CopyRows<typename To::value_type, In, typename Rows::value_type>;
    const auto listed = std::min<std::int64_t>(rows_.size(), in.length);
    Copy copy{out, in, to_inner ? nullptr : rows_.data(), to_inner ? rows_.data() : nullptr};
    copy.to.length = listed;
    copy.template run<Compressed>(caller);
    if (listed < in.length) Copy{out.from(listed, 0), in.from(listed, 0)}.template run<Compressed>(caller);
  }

  Compressed matrix_;
  Rows rows_;
  std::uint64_t reordered_at_;
};

/// Multiplies vectors that are in the inner order.
/// @param inner The matrix and its order.
/// @param space,mode,alpha,x,beta,y As for a Matrix.
/// @throws Error As for a Matrix, and unless inner.is_current().
template <class ExecutionSpace, class Alpha, class Compressed, class XView, class Beta, class YView>
void spmv(const ExecutionSpace& space, const char mode[], const Alpha& alpha, const InnerOrder<Compressed>& inner,
          const XView& x, const Beta& beta, const YView& y) {
  if (!inner.is_current()) {
    detail::fail(
        "pyknos::spmv: update_values has given the matrix another inner order; bring the vectors back with "
        "to_user, and make a new InnerOrder");
  }
  detail::mapped_spmv<detail::MappingFor<ExecutionSpace>>(space, mode, alpha, inner.matrix(), x, beta, y,
                                                          /*is_in_inner_order=*/true);
}

/// Multiplies vectors that are in the inner order, on the default instance of the matrix's execution space.
/// @param mode,alpha,inner,x,beta,y As in the form that takes a space, whose errors it has too.
template <class Alpha, class Compressed, class XView, class Beta, class YView>
void spmv(const char mode[], const Alpha& alpha, const InnerOrder<Compressed>& inner, const XView& x, const Beta& beta,
          const YView& y) {
  pyknos::spmv(typename Compressed::execution_space(), mode, alpha, inner, x, beta, y);
}

}  // namespace pyknos
