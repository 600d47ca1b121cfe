/// Plain compressed sparse rows, with no directory, so that it is never larger than the user's matrix.
///
///   indices := row_map[rows + 1]  padding  column[nnz]  zero[7]
///   values  := scalar[nnz]
///
/// Each kind of index has 32 bits if it can and 64 otherwise. The zeros complete the last row's last pack.
/// It runs through the same lanes, prefetches and scheduling as the other formats, which makes it their control.
#pragma once

#include <pyknos/formats/detail/consumer.hpp>
#include <pyknos/formats/detail/descriptor.hpp>

namespace pyknos::detail {

struct Csr {
  static Draft encode(const CrsInput& input, const Request& request = {});
  static Layout layout(const CrsInput& input);

  PYKNOS_INLINE static bool has_wide_columns(const Layout& layout) { return layout.cols > std::int64_t{1} << 32; }
  PYKNOS_INLINE static std::int64_t columns_offset(const Layout& layout) {
    return round_up((layout.rows + 1) * layout.row_map_width, 8);
  }

  template <class Scalar, class Consumer>
  PYKNOS_INLINE static void decode(const Encoding& matrix, std::int64_t chunk, const Consumer& consumer) {
    consumer.label("rows");
    if (has_wide_columns(matrix)) {
      decode_rows<Scalar, std::uint64_t>(matrix, chunk, consumer);
    } else {
      decode_rows<Scalar, std::uint32_t>(matrix, chunk, consumer);
    }
  }

 private:
  template <class Scalar, class Column, class Consumer>
  PYKNOS_OUTLINE static void decode_rows(const Encoding& matrix, std::int64_t chunk, const Consumer consumer) {
    const Offsets<Column> columns{0, matrix.at<Column>(matrix.indices, columns_offset(matrix))};
    const Plain<Scalar> values{matrix.at<Scalar>(matrix.values)};
    const std::int64_t first_row = matrix.first_row(chunk);
    const int rows = matrix.rows_in(chunk);
    std::int64_t begin = matrix.row_map(first_row);
    for (int row = 0; row < rows; ++row) {
      const std::int64_t end = matrix.row_map(first_row + row + 1);
      consumer(RowStrip<Offsets<Column>, Plain<Scalar>>{{}, row, end - begin, columns + begin, values + begin}, row);
      begin = end;
    }
  }
};

template <>
struct Descriptor<Format::csr> : DescriptorDefaults<Csr> {
  static constexpr const char* name = "csr";
  static constexpr bool stands_for_its_indices = true;
  static constexpr bool has_kernels_for_all_scalars = true;
  static constexpr std::array cpu_costs{FormatCosts{6, 70, 90}};
  static constexpr std::array gpu_costs{FormatCosts{4, 60, 3000}};  // Each row costs a pack of idle lanes.

  static void validate_layout(const Layout& a);
  static void validate_tables(const Encoding& a);

  static double estimate_bytes(const CrsInput& input, const CrsInput& /*sample*/, Request& /*request*/) {
    return static_cast<double>(Csr::layout(input).bytes());
  }

  static constexpr int least_entry_bytes(int scalar_bytes) { return 4 + scalar_bytes; }
};

}  // namespace pyknos::detail
