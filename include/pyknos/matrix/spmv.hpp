#pragma once

#include <pyknos/core/detail/vectors_of.hpp>
#include <pyknos/matrix/detail/apply.hpp>
#include <pyknos/matrix/detail/arguments.hpp>
#include <pyknos/matrix/matrix.hpp>

namespace pyknos {
namespace detail {

/// The narrowest type that holds each of some scalar types.
template <class... T>
using Widest = std::conditional_t<(is_complex<T> || ...), Kokkos::complex<std::common_type_t<Real<T>...>>,
                                  std::common_type_t<Real<T>...>>;

/// `spmv` with the mapping onto threads given, so that tests can run a GPU's on the host.
template <class Mapping, class ExecutionSpace, class Alpha, class Matrix, class XView, class Beta, class YView>
void mapped_spmv(const ExecutionSpace& space, const char* mode, const Alpha& alpha, const Matrix& matrix,
                 const XView& x, const Beta& beta, const YView& y, bool is_in_inner_order = false) {
  static_assert(Kokkos::is_view<XView>::value && Kokkos::is_view<YView>::value,
                "pyknos::spmv: x and y must be Kokkos::Views");
  using Scalar = typename Matrix::value_type;
  using X = typename XView::non_const_value_type;
  using Y = typename YView::value_type;
  using Sum = Widest<Scalar, X, Y>;
  static_assert(rank_of<XView> == rank_of<YView> && (rank_of<XView> == 1 || rank_of<XView> == 2),
                "pyknos::spmv: x and y must be Views that both have rank 1 or both have rank 2");
  static_assert(!std::is_const_v<Y>, "pyknos::spmv: y must not be const");
  static_assert(std::is_floating_point_v<Real<X>> && std::is_floating_point_v<Real<Y>>,
                "pyknos::spmv: x and y must hold real or complex floating-point numbers");
  static_assert(is_complex<Y> || !(is_complex<Sum> || is_complex<Alpha> || is_complex<Beta>),
                "pyknos::spmv: y must be complex if the matrix, x, alpha or beta is");
  static_assert(can_access<ExecutionSpace, typename Matrix::memory_space> &&
                    can_access<ExecutionSpace, typename XView::memory_space> &&
                    can_access<ExecutionSpace, typename YView::memory_space>,
                "pyknos::spmv: the execution space must be able to access the matrix, x and y");

  const Contents& contents = Access::storage(matrix);
  Vectors<const X> in = vectors_of<const X>(x);
  Vectors<Y> out = vectors_of<Y>(y);
  const Mode parsed = check_arguments(mode, contents.encoding, footprint(in), footprint(out));
  in.length = parsed.transpose ? contents.encoding.rows : contents.encoding.cols;
  out.length = parsed.transpose ? contents.encoding.cols : contents.encoding.rows;
  const Product<Sum, X, Y> product{Sum(widen<Sum>(alpha)), in, Sum(widen<Sum>(beta)), out, parsed.conjugate,
                                   is_in_inner_order};
  detail::apply<typename Matrix::codecs, Scalar, Mapping>(space, contents, parsed.transpose, product);
}

/// Whether an argument tunes KokkosSparse::spmv: a Controls, or a pointer to an SPMVHandle.
template <class T, class = void>
inline constexpr bool is_tuning = false;
template <class Controls>
inline constexpr bool is_tuning<Controls, std::void_t<decltype(&Controls::isParameter)>> = true;
template <class Handle>
inline constexpr bool is_tuning<Handle*, std::void_t<typename Handle::ExecutionSpaceType>> = true;

}  // namespace detail

/// Computes y = alpha * op(A) * x + beta * y, with the arguments of KokkosSparse::spmv.
/// @param space The instance on which the work is queued. Nothing else is fenced. A Controls or a pointer to an
/// SPMVHandle may stand in its place.
/// @param mode "N" for op(A) = A, "T" for its transpose, "C" for its conjugate, and "H" for both.
/// @param alpha,beta The factors. If beta is 0, y is overwritten, NaNs included. If alpha is 0, y is only scaled.
/// @param matrix The matrix A.
/// @param x,y Views of rank 1 or 2 in any layout. They may be longer than the matrix needs, and the rest of y is then
/// untouched.
/// @throws Error If the mode is unknown, a vector is too short, x and y differ in their number of vectors, or they
/// overlap. y is then as it was.
template <class ExecutionSpace, class Alpha, class Scalar, class Ordinal, class Device, class Codecs, class XView,
          class Beta, class YView>
void spmv(const ExecutionSpace& space, const char mode[], const Alpha& alpha,
          const Matrix<Scalar, Ordinal, Device, Codecs>& matrix, const XView& x, const Beta& beta, const YView& y) {
  // A Controls or a handle may stand in the place of the space. Only a handle's own execution space matters here.
  if constexpr (std::is_pointer_v<ExecutionSpace> && detail::is_tuning<ExecutionSpace>) {
    pyknos::spmv(typename std::remove_pointer_t<ExecutionSpace>::ExecutionSpaceType(), mode, alpha, matrix, x, beta, y);
  } else if constexpr (detail::is_tuning<ExecutionSpace>) {
    pyknos::spmv(typename Device::execution_space(), mode, alpha, matrix, x, beta, y);
  } else {
    static_assert(
        Kokkos::is_execution_space<ExecutionSpace>::value,
        "pyknos::spmv: before the mode may come an execution space, a Controls or a pointer to an SPMVHandle");
    detail::mapped_spmv<detail::MappingFor<ExecutionSpace>>(space, mode, alpha, matrix, x, beta, y);
  }
}

/// Multiplies on the default instance of the matrix's execution space.
/// @param mode,alpha,matrix,x,beta,y As in the form that takes a space, whose errors it has too.
template <class Alpha, class Scalar, class Ordinal, class Device, class Codecs, class XView, class Beta, class YView>
void spmv(const char mode[], const Alpha& alpha, const Matrix<Scalar, Ordinal, Device, Codecs>& matrix, const XView& x,
          const Beta& beta, const YView& y) {
  pyknos::spmv(typename Device::execution_space(), mode, alpha, matrix, x, beta, y);
}

/// Multiplies in a call that was written for KokkosSparse::spmv with tuning.
/// @param tuning A Controls or a pointer to an SPMVHandle, whose settings are ignored.
/// @param space,mode,alpha,matrix,x,beta,y As in the form without it, whose errors it has too.
template <class ExecutionSpace, class Tuning, class Alpha, class Scalar, class Ordinal, class Device, class Codecs,
          class XView, class Beta, class YView>
void spmv(const ExecutionSpace& space, [[maybe_unused]] const Tuning& tuning, const char mode[], const Alpha& alpha,
          const Matrix<Scalar, Ordinal, Device, Codecs>& matrix, const XView& x, const Beta& beta, const YView& y) {
  static_assert(detail::is_tuning<Tuning>,
                "pyknos::spmv: after the space may come a Controls or a pointer to an SPMVHandle");
  pyknos::spmv(space, mode, alpha, matrix, x, beta, y);
}

}  // namespace pyknos
