/// ELLPACK pads all rows to one width. ELLPACK-R also keeps their lengths, and stops there.
#pragma once

#include "common.hpp"

namespace pyknos::bench {

/// Rows are interleaved a vector or a warp at a time. That coalesces as well as the textbook's column-major order,
/// and gives a CPU one stream to prefetch in place of one for each column.
template <class Space, bool KeepsLengths>
struct Ellpack {
  static constexpr bool on_host = detail::runs_on_host<Space>;
  static constexpr int height = on_host ? 8 : 32;

  /// Takes the first `max_length` entries of each row.
  Ellpack(const HostRows& a, int max_length) : rows(a.rows), width(max_length) {
    const int slices = (rows + height - 1) / height;
    std::vector<int> padded_columns(static_cast<std::size_t>(slices) * height * width);
    std::vector<double> padded_values(padded_columns.size());
    std::vector<int> row_lengths(KeepsLengths ? slices * height : 0);
    for (int row = 0; row < rows; ++row) {
      const int length = std::min(a.length(row), width);
      if constexpr (KeepsLengths) row_lengths[row] = length;
      for (int k = 0; k < width && length > 0; ++k) {
        // Padding repeats the last column, whose x is in cache.
        padded_columns[first(row) + k * height] = a.columns(a.starts(row) + std::min(k, length - 1));
        if (k < length) padded_values[first(row) + k * height] = a.values(a.starts(row) + k);
      }
    }
    columns = upload<Space>(padded_columns);
    values = upload<Space>(padded_values);
    lengths = upload<Space>(row_lengths);
  }

  std::size_t bytes() const { return bytes_in(columns, values, lengths); }

  void launch() const {
    Kokkos::parallel_for("ellpack", Kokkos::RangePolicy<Space>(0, on_host ? (rows + height - 1) / height : rows),
                         *this);
  }

  /// A CPU thread takes a slice, and a GPU thread a row.
  KOKKOS_FUNCTION void operator()(int task) const {
    constexpr int lanes = on_host ? height : 1;
    const int row = task * lanes;
    int steps = KeepsLengths ? 0 : width;
    for (int lane = 0; KeepsLengths && lane < lanes; ++lane) {
      steps = lengths(row + lane) > steps ? lengths(row + lane) : steps;
    }
    const int* column = columns.data() + first(row);
    const double* value = values.data() + first(row);
    double sums[lanes] = {};
    for (int k = 0; k < steps; ++k, column += height, value += height) {
      detail::prefetch(column, detail::prefetch_distance);
      detail::prefetch(value, 2 * detail::prefetch_distance);
      for (int lane = 0; lane < lanes; ++lane) sums[lane] += value[lane] * x[column[lane]];
    }
    if (row + lanes <= rows) {
      for (int lane = 0; lane < lanes; ++lane) y[row + lane] = sums[lane];
    } else {
      for (int lane = 0; lane < lanes; ++lane) {
        if (row + lane < rows) y[row + lane] = sums[lane];
      }
    }
  }

  KOKKOS_FUNCTION std::int64_t first(std::int64_t row) const { return row / height * height * width + row % height; }

  int rows, width;
  Array<int, Space> columns, lengths;
  Array<double, Space> values;
  const double* x = nullptr;
  double* y = nullptr;
};

template <class Space, bool KeepsLengths>
Prepared<double, Space> ellpack(const HostRows& a) {
  constexpr std::size_t most_padding = 4;
  int width = 0;
  for (int row = 0; row < a.rows; ++row) width = std::max(width, a.length(row));
  if (static_cast<std::size_t>(width) * a.rows > most_padding * a.values.size()) {
    detail::fail("padding each row to ", width, " entries would make the matrix over ", most_padding,
                 " times as large");
  }
  return in_turn<Space>(KeepsLengths ? "ellpack-r" : "ellpack", Ellpack<Space, KeepsLengths>(a, width));
}

}  // namespace pyknos::bench
