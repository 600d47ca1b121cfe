#pragma once

#include <pyknos/solvers/gauss_seidel.hpp>

namespace pyknos {
namespace detail {

template <class Compressed>
struct Restrict {
  RowsOf<Compressed> fine_rows;
  ConstVectorOf<Compressed> b, product;
  VectorOf<Compressed> coarse;
  KOKKOS_FUNCTION void operator()(std::int64_t i) const { coarse(i) = b(fine_rows(i)) - product(fine_rows(i)); }
};

template <class Compressed>
struct Prolong {
  RowsOf<Compressed> fine_rows;
  ConstVectorOf<Compressed> coarse;
  VectorOf<Compressed> fine;
  KOKKOS_FUNCTION void operator()(std::int64_t i) const { fine(fine_rows(i)) += coarse(i); }
};

}  // namespace detail

/// HPCG's V-cycle as a preconditioner: a symmetric sweep before and after the coarser level, one on the coarsest, and
/// injection in between. `hpcg_multigrid` makes the one for HPCG's problem. Calls must not overlap.
template <class Compressed, class Smoother = GaussSeidel<Compressed>>
class InjectionMultigrid {
 public:
  using Vector = detail::VectorOf<Compressed>;            ///< A View of rank 1 in the matrix's memory space.
  using ConstVector = detail::ConstVectorOf<Compressed>;  ///< A View of that kind for reading only.

  /// Starts with the finest level.
  /// @param matrix The finest matrix.
  /// @param smoother Anything that has symmetric(b, x).
  InjectionMultigrid(const Compressed& matrix, const Smoother& smoother) {
    levels_.push_back({detail::snapshot(matrix), smoother});
  }

  /// Adds a level below the others.
  /// @param matrix,smoother As for the finest level.
  /// @param fine_rows Row i of this level stands for row fine_rows[i] of the one above.
  /// @throws Error If the matrix is not square, or if the fine rows are not one for each row, distinct and in range.
  void add_level(const Compressed& matrix, const Smoother& smoother, const std::vector<std::int64_t>& fine_rows) {
    detail::check_square("pyknos::InjectionMultigrid", matrix.numRows(), matrix.numCols());
    const std::size_t rows = matrix.numRows();
    if (fine_rows.size() != rows)
      detail::fail("pyknos::InjectionMultigrid: a level has ", rows, " rows, but ", fine_rows.size(), " fine rows");
    std::vector<bool> taken(levels_.back().matrix.numRows());
    for (const std::int64_t row : fine_rows) {
      if (static_cast<std::size_t>(row) >= taken.size() || taken[row]) {
        detail::fail("pyknos::InjectionMultigrid: fine row ", row, " is given twice, or is not among the ",
                     taken.size(), " above");
      }
      taken[row] = true;
    }
    levels_.back().product = Vector("pyknos::multigrid", taken.size());
    levels_.push_back({detail::snapshot(matrix), smoother,
                       detail::to_device<typename Compressed::ordinal_type, typename Compressed::device_type>(
                           "pyknos::rows", fine_rows),
                       Vector("pyknos::multigrid", rows), Vector("pyknos::multigrid", rows)});
  }

  /// Applies the preconditioner.
  /// @param r A View of rank 1 or 2 in any layout.
  /// @param z One of the same extents, which is set to an approximation of A^-1 r.
  /// @throws Error If the vectors do not have the length of the matrix, or overlap.
  void operator()(const detail::InputOf<Compressed>& r, const detail::OutputOf<Compressed>& z) const {
    columns_("pyknos::InjectionMultigrid", levels_[0].matrix.numRows(), r, z,
             [&](const ConstVector& b, const Vector& x) { cycle(0, b, x); });
  }

 private:
  struct Level {
    Compressed matrix;
    Smoother smoother;
    detail::RowsOf<Compressed> fine_rows{};
    Vector b{}, x{}, product{};
  };

  void cycle(std::size_t depth, const ConstVector& b, const Vector& x) const {
    const Level& level = levels_[depth];
    if constexpr (std::is_same_v<Smoother, GaussSeidel<Compressed>>) {
      level.smoother(b, x);  // Skips the zeros. Another smoother's call operator may mean anything.
    } else {
      detail::set_to_zero(x);
      level.smoother.symmetric(b, x);
    }
    if (depth + 1 == levels_.size()) return;
    const Level& coarse = levels_[depth + 1];
    const auto coarse_rows = detail::over<Compressed>(coarse.b.size());
    spmv("N", 1, level.matrix, x, 0, level.product);
    Kokkos::parallel_for("pyknos::restrict", coarse_rows,
                         detail::Restrict<Compressed>{coarse.fine_rows, b, level.product, coarse.b});
    cycle(depth + 1, coarse.b, coarse.x);
    Kokkos::parallel_for("pyknos::prolong", coarse_rows, detail::Prolong<Compressed>{coarse.fine_rows, coarse.x, x});
    level.smoother.symmetric(b, x);
  }

  std::vector<Level> levels_;
  detail::ColumnByColumn<Compressed> columns_;
};

}  // namespace pyknos
