/// A matrix of a multigrid level on its way from the set-up to the cycle, and the rule for its precision.
#pragma once

#include <pyknos/core/detail/input/crs_input.hpp>
#include <pyknos/formats/detail/layout.hpp>
#include <pyknos/solvers/amg_options.hpp>

namespace pyknos::detail {

/// The narrowest precision that is safe for a matrix with ones on its diagonal and this least eigenvalue. Rounding with
/// a relative error of e adds a rough vector with an energy of about e^2 to a smooth unit vector, which must
/// stay below its own. That holds only for a level whose errors no coarser level amplifies.
inline Precision narrowest_precision(double least_eigenvalue) {
  if (least_eigenvalue > 0x1p-22) return Precision::half;
  return least_eigenvalue > 0x1p-44 ? Precision::single : Precision::full;
}

/// A matrix in quick_cpu_format, in host memory that it shares with its copies.
struct HostMatrix : Encoding {
  std::shared_ptr<const void> owner{};
};

struct LevelMatrix {
  CrsInput rows{};  ///< Unsorted, and in the scalar type of the cycle's vectors.
  Precision precision = Precision::full;
  std::optional<Options> format{};  ///< In place of the quick choice for that precision.
  HostMatrix encoded{};             ///< What `encode_for_cpu` makes of the rows, if the set-up has that already.

  ValueCoding values() const {
    if (precision == Precision::half) return ValueCoding::half;
    return precision == Precision::single && has_doubles(rows.scalar) ? ValueCoding::single : ValueCoding::plain;
  }
};

/// Each of `first_rows` will begin a chunk.
HostMatrix encode_for_cpu(const LevelMatrix& matrix, const std::vector<std::int64_t>& first_rows = {});

}  // namespace pyknos::detail
