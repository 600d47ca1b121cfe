/// Gauss-Seidel in exact row order for codecs that cost more to decode than to multiply. Where chunk_sweep.hpp decodes
/// each chunk twice, this lists its entries once and sweeps through the list.
#pragma once

#include <pyknos/matrix/detail/encoding/expand.hpp>
#include <pyknos/solvers/detail/relaxation/triangle.hpp>

namespace pyknos::detail {

/// Sweeps through a range of chunks, which must hold all pieces of its rows.
template <class T>
void sweep_listed(const Encoding& matrix, Collector collect, const Sweep<T>& sweep, std::int64_t begin,
                  std::int64_t end) {
  Expander expander(matrix, collect);
  const int step = sweep.backward ? -1 : 1;
  T sum(0);
  for (std::int64_t n = begin; n < end; ++n) {
    const std::int64_t chunk = sweep.backward ? begin + end - 1 - n : n;
    const Expander::Unsorted& list = expander.list(chunk);
    const auto* values = reinterpret_cast<const T*>(list.values.data());
    const auto entries = static_cast<std::int64_t>(list.rows.size());
    const bool ends_rows = !(sweep.backward ? matrix.continues(chunk) : matrix.is_continued(chunk));
    const std::int64_t stop = sweep.backward ? -1 : entries;
    for (std::int64_t i = sweep.backward ? entries - 1 : 0; i != stop;) {
      const int own_row = list.rows[i];
      for (; i != stop && list.rows[i] == own_row; i += step) sum += values[i] * sweep.x[list.columns[i]];
      if (!ends_rows) break;
      const std::int64_t row = matrix.first_row(chunk) + own_row;
      sweep.x[row] += (sweep.b[row] - sum) * sweep.inverse_diagonal[row];
      sum = T(0);
    }
  }
}

}  // namespace pyknos::detail
