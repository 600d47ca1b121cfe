/// Gauss-Seidel on a CPU for a matrix whose chunks are not ranges of rows. It keeps a copy as L + D + U, where L has
/// the entries that point to rows earlier in the sweep. A symmetric sweep from zero then reads each entry once:
///
///   forward    y = D^-1 (b - L y)
///   backward   x = D^-1 (b - L y - U x) = y - D^-1 U x
///
/// The copy and its own x are numbered by the rows' places in a RowSequence, so that both halves are read straight
/// through. Columns beyond the last row keep their numbers, and belong to U.
#pragma once

#include <pyknos/solvers/detail/relaxation/schedules.hpp>

namespace pyknos::detail {

class SplitMatrix {
 public:
  /// `all` has the matrix's rows. It and the inverse diagonal are in the user's order.
  SplitMatrix(const Pattern& all, const void* inverse_diagonal, RowSequence sequence);

  enum class Pass {
    load,  ///< Reads x, which the next two need.
    forward,
    backward,
    forward_from_zero,  ///< Only the next pass can read its result.
    backward_after_zero,
  };

  /// The vectors of a pass, in the matrix's scalar type. The row at place i has their element elements[i].
  struct Operands {
    const void* b;
    void* x;
    const std::uint32_t* elements;
  };

  /// The elements of vectors in the user's order.
  const std::uint32_t* user_elements() const { return sequence_.order.users(); }

  /// The elements of vectors whose element i belongs to the user's row user_rows[i].
  HostArray<std::uint32_t> elements_in(const std::uint32_t* user_rows) const;

  const BlockSchedule& stages() const { return sequence_.stages; }

  /// Reads the elements of x beyond the last row, which are zero if it is null.
  void load_ghosts(const void* x) const;

  /// Runs a pass on one block of a stage.
  void run(Pass pass, const Operands& operands, SweepBlock block) const;

 private:
  /// L or U, in compressed rows.
  struct Half {
    HostArray<std::uint32_t> starts, columns;
    HostArray<std::uint8_t> values;
  };

  template <class T>
  struct HalfRows;

  template <class T>
  void fill(const Pattern& all, const T* inverse_diagonal);

  template <class T>
  void run_in(Pass pass, const Operands& operands, SweepBlock block) const;

  ScalarKind scalar_;
  RowSequence sequence_;
  Half lower_, upper_;
  HostArray<std::uint8_t> inverse_diagonal_, x_;
};

}  // namespace pyknos::detail
