#pragma once

#include <pyknos/solvers/detail/vectors/vector_of.hpp>

#include <functional>

namespace pyknos::detail {

/// A preconditioner that can work on vectors in any order of the rows. A solver then keeps its vectors in the inner
/// order of its matrix, and permutes b and x once per solve.
template <class Compressed>
class TakesAnyOrder {
 public:
  /// Sets z from r. Both have stride 1.
  using Apply = std::function<void(const ConstVectorOf<Compressed>& r, const VectorOf<Compressed>& z)>;

  /// The preconditioner for vectors of `rows` elements, of which element i belongs to the user's row user_rows[i]. The
  /// array is in the matrix's memory space, or null for the user's order. The result serves one solve. Throws Error if
  /// the preconditioner has another number of rows.
  virtual Apply in_order(const std::uint32_t* user_rows, std::int64_t rows) const = 0;

  virtual ~TakesAnyOrder() = default;
};

}  // namespace pyknos::detail
