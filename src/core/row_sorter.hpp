#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

namespace pyknos::detail {

/// Sorts rows by column. It keeps its memory from row to row, so each thread needs its own.
template <class Scalar>
class RowSorter {
 public:
  /// Sorts a row in place, and sums its duplicates in the order in which they came. Returns its new length.
  template <class Column>
  std::int64_t operator()(Column* columns, Scalar* values, std::int64_t length) {
    order_.resize(length);
    for (std::int64_t i = 0; i < length; ++i) order_[i] = {columns[i], i};
    std::sort(order_.begin(), order_.end());
    given_.assign(values, values + length);
    std::int64_t end = 0;
    for (const auto& [column, i] : order_) {
      const bool is_duplicate = end > 0 && columns[end - 1] == static_cast<Column>(column);
      if (!is_duplicate) columns[end++] = static_cast<Column>(column);
      values[end - 1] = is_duplicate ? values[end - 1] + given_[i] : given_[i];
    }
    return end;
  }

 private:
  std::vector<std::pair<std::int64_t, std::int64_t>> order_;
  std::vector<Scalar> given_;
};

}  // namespace pyknos::detail
