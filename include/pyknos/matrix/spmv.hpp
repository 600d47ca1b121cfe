#pragma once

#include <pyknos/matrix/detail/apply.hpp>
#include <pyknos/matrix/detail/arguments.hpp>
#include <pyknos/matrix/matrix.hpp>

namespace pyknos {
namespace detail {

/// The narrowest type that holds each of some scalar types.
template <class... T>
using Widest = std::conditional_t<(is_complex<T> || ...), Kokkos::complex<std::common_type_t<Real<T>...>>,
                                  std::common_type_t<Real<T>...>>;

template <class T, class View>
Vectors<T> vectors_of(const View& view) {
  const auto as_signed = [](auto n) { return static_cast<std::int64_t>(n); };
  if constexpr (rank_of<View> == 1) {
    return {view.data(), as_signed(view.extent(0)), 1, as_signed(view.stride(0)), 0};
  } else {
    return {view.data(), as_signed(view.extent(0)), as_signed(view.extent(1)), as_signed(view.stride(0)),
            as_signed(view.stride(1))};
  }
}

/// `spmv` with the mapping onto threads given, so that tests can run a GPU's on the host.
template <class Mapping, class ExecutionSpace, class Alpha, class Matrix, class XView, class Beta, class YView>
void mapped_spmv(const ExecutionSpace& space, const char* mode, const Alpha& alpha, const Matrix& matrix,
                 const XView& x, const Beta& beta, const YView& y) {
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
  const Vectors<const X> in = vectors_of<const X>(x);
  const Vectors<Y> out = vectors_of<Y>(y);
  const Mode parsed = check_arguments(mode, contents.encoding, footprint(in), footprint(out));
  const Product<Sum, X, Y> product{Sum(widen<Sum>(alpha)), in, Sum(widen<Sum>(beta)), out, parsed.conjugate};
  detail::apply<typename Matrix::codecs, Scalar, Mapping>(space, contents, parsed.transpose, product);
}

}  // namespace detail

/// y = alpha * op(matrix) * x + beta * y, with the arguments of KokkosSparse::spmv. The mode picks op: "N" for none,
/// "T" to transpose, "C" to conjugate and "H" for both. The work is queued on `space`, and nothing else is fenced.
/// Throws Error, leaving y as it was, if the mode or an extent is wrong or x overlaps y.
template <class ExecutionSpace, class Alpha, class Scalar, class Ordinal, class Device, class Codecs, class XView,
          class Beta, class YView>
void spmv(const ExecutionSpace& space, const char mode[], const Alpha& alpha,
          const Matrix<Scalar, Ordinal, Device, Codecs>& matrix, const XView& x, const Beta& beta, const YView& y) {
  detail::mapped_spmv<detail::MappingFor<ExecutionSpace>>(space, mode, alpha, matrix, x, beta, y);
}

/// The same on the default instance of the matrix's execution space.
template <class Alpha, class Scalar, class Ordinal, class Device, class Codecs, class XView, class Beta, class YView>
void spmv(const char mode[], const Alpha& alpha, const Matrix<Scalar, Ordinal, Device, Codecs>& matrix, const XView& x,
          const Beta& beta, const YView& y) {
  pyknos::spmv(typename Device::execution_space(), mode, alpha, matrix, x, beta, y);
}

}  // namespace pyknos
