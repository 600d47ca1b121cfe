#pragma once

#include <pyknos/solvers/detail/relaxation/inverse_diagonal.hpp>
#include <pyknos/solvers/detail/vectors/any_vectors.hpp>

namespace pyknos {

namespace detail {

template <class Compressed>
class LinearSystem;

template <class T>
struct DivideByDiagonal {
  operation::ApplyJacobi apply_jacobi;
  const T* inverse;
  Vectors<const T> r;
  Vectors<T> z;

  KOKKOS_FUNCTION void operator()(std::int64_t i) const {
    for (std::int64_t k = 0; k < z.count; ++k) apply_jacobi(z[k][i], inverse[i], r[k][i]);
  }
};

}  // namespace detail

/// The preconditioner that divides by the diagonal.
template <class Compressed>
class Jacobi {
 public:
  using Vector = detail::VectorOf<Compressed>;            ///< A View of rank 1 in the matrix's memory space.
  using ConstVector = detail::ConstVectorOf<Compressed>;  ///< A View of that kind for reading only.

  /// Inverts the diagonal.
  /// @param matrix The matrix.
  /// @throws Error If the matrix is not square, or a diagonal entry is missing or zero.
  explicit Jacobi(const Compressed& matrix) {
    const detail::Region region("pyknos::Jacobi::setup");
    detail::check_square("pyknos::Jacobi", matrix.numRows(), matrix.numCols());
    inverse_ = {matrix, "pyknos::Jacobi"};
  }

  /// Applies the preconditioner.
  /// @param r A View of rank 1 or 2 in any layout.
  /// @param z One of the same extents, which is set to an approximation of A^-1 r.
  /// @throws Error If the vectors do not have the length of the matrix, or overlap.
  void operator()(const detail::InputOf<Compressed>& r, const detail::OutputOf<Compressed>& z) const {
    const std::size_t rows = inverse_.values.size();
    detail::check_system("pyknos::Jacobi", rows, rows, r, z);
    using Divide = detail::DivideByDiagonal<typename Compressed::value_type>;
    Kokkos::parallel_for("pyknos::jacobi", detail::over<Compressed>(rows),
                         Divide{{inverse_.boost}, inverse_.values.data(), r, z});
  }

 private:
  friend class detail::LinearSystem<Compressed>;  // To apply it in any order, fused with an inner product.

  detail::InverseDiagonal<Compressed> inverse_;
};

}  // namespace pyknos
