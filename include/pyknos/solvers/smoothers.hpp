/// Smoothers that need only products, so that they suit many threads and GPUs.
#pragma once

#include <pyknos/solvers/detail/multigrid/cycle_preconditioner.hpp>

namespace pyknos {

/// A preconditioner of some Chebyshev steps from zero, pointwise or by blocks. It is a polynomial for the largest
/// eigenvalues of D^-1 A, where D is the block diagonal. It keeps a compressed copy of the matrix.
template <class Compressed>
class Chebyshev : public detail::CyclePreconditioner<Compressed> {
 public:
  /// Sets the smoother up.
  /// @param a Any matrix that `compress` takes. No reference to it is kept.
  /// @param options The steps, the blocks and the precision.
  /// @throws Error If the matrix is not square, has a value that is not finite or a diagonal entry that is missing or
  /// zero, or if an option is out of range.
  template <class Crs>
  explicit Chebyshev(const Crs& a, const SmootherOptions& options = {})
      : Chebyshev::CyclePreconditioner("pyknos::Chebyshev") {
    this->adopt({{detail::input_for<Compressed>(a, this->caller_)}}, {options, Smoothing::chebyshev, 0},
                detail::Below::nothing);
  }
};

/// A preconditioner of some steps of l1-Jacobi from zero, which converge for every Hermitian definite matrix and need
/// no eigenvalue.
template <class Compressed>
class L1Jacobi : public detail::CyclePreconditioner<Compressed> {
 public:
  /// Sets the smoother up.
  /// @param a Any matrix that `compress` takes. No reference to it is kept.
  /// @param options The steps, the blocks and the precision.
  /// @throws Error If the matrix is not square, has a value that is not finite or a diagonal entry that is missing or
  /// zero, or if an option is out of range.
  template <class Crs>
  explicit L1Jacobi(const Crs& a, const SmootherOptions& options = {})
      : L1Jacobi::CyclePreconditioner("pyknos::L1Jacobi") {
    this->adopt({{detail::input_for<Compressed>(a, this->caller_)}}, {options, Smoothing::l1_jacobi, 0},
                detail::Below::nothing);
  }
};

/// @cond
template <class Crs, class = std::enable_if_t<detail::has_rows<Crs>>>
Chebyshev(const Crs&, const SmootherOptions& = {}) -> Chebyshev<detail::CompressedOf<Crs>>;
template <class Crs, class = std::enable_if_t<detail::has_rows<Crs>>>
L1Jacobi(const Crs&, const SmootherOptions& = {}) -> L1Jacobi<detail::CompressedOf<Crs>>;
/// @endcond

}  // namespace pyknos
