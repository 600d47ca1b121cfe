/// Plain compressed sparse rows, with no directory, so that it is never larger than the user's matrix.
///
///   indices := row_map[rows + 1]  padding  column[nnz]  zero[7]
///   values  := scalar[nnz]
///
/// Each kind of index has 32 bits if it can and 64 otherwise. The zeros complete the last row's last pack.
/// CSR runs through the same lanes, prefetches and scheduling as the other formats, which makes it their control.
#pragma once

#include <pyknos/formats/detail/consumer.hpp>
#include <pyknos/formats/detail/descriptor.hpp>

namespace pyknos::detail {

struct Csr {
  static Draft encode(const CrsInput& input, const Request& request = {});
  static Layout layout(const CrsInput& input);

  PYKNOS_INLINE static std::int64_t columns_offset(const Layout& layout) {
    return round_up((layout.rows + 1) * layout.row_map_width, 8);
  }

  /// On a GPU each row has 2^shift lanes, so that a lane of an average row takes about eight entries.
  static int lane_shift(const Layout& layout) {
    return lesser(5, bit_width(layout.nnz / 11 / std::max<std::int64_t>(layout.rows, 1)));
  }
  PYKNOS_INLINE static bool is_long(std::int64_t length, int shift) { return length > preferred_lane_entries << shift; }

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

/// A GPU's pass (see work_list.hpp). Every row has the same number of lanes, which take its entries in turn. Rows that
/// would keep those busy for too long are left to stretches.
template <class Scalar>
class CsrPass {
 public:
  CsrPass(const Encoding& matrix, const WorkList& /*list*/)
      : teams(((matrix.rows << Csr::lane_shift(matrix)) + max_team_lanes - 1) / max_team_lanes),
        matrix_(matrix),
        columns_(matrix.at<std::uint32_t>(matrix.indices, Csr::columns_offset(matrix))),
        shift_(Csr::lane_shift(matrix)) {}

  struct Team {
    const CsrPass& pass;
    std::int64_t first_row;
    int lanes;
    bool shares_rows;
    static constexpr bool is_piece = false;

    PYKNOS_INLINE std::int64_t row(int lane) const { return first_row + (lane >> pass.shift_); }
    PYKNOS_INLINE int followers(int lane) const { return followers_in_group(lane, pass.shift_); }

    template <bool Specialised, class F>
    PYKNOS_INLINE void for_each_entry(int lane, const F& f) const {
      const std::int64_t begin = pass.matrix_.row_map(row(lane)), length = pass.matrix_.row_map(row(lane) + 1) - begin;
      if (Csr::is_long(length, pass.shift_)) return;
      const std::uint32_t* columns = pass.columns_ + begin;
      const Scalar* values = pass.matrix_.template at<Scalar>(pass.matrix_.values) + begin;
      const int step = 1 << pass.shift_;
      PYKNOS_ROLLED
      for (int i = lane & (step - 1); i < static_cast<int>(length); i += step) f(columns[i], values[i]);
    }
  };

  PYKNOS_INLINE Team team(std::int64_t number) const {
    const std::int64_t first = number * max_team_lanes;
    const auto lanes = static_cast<int>(lesser<std::int64_t>(max_team_lanes, (matrix_.rows << shift_) - first));
    return {*this, first >> shift_, lanes, shift_ > 0};
  }

  std::int64_t teams;

 private:
  Encoding matrix_;
  const std::uint32_t* columns_;
  int shift_;
};

template <>
struct Descriptor<Format::csr> : DescriptorDefaults<Csr> {
  static constexpr const char* name = "csr";
  static constexpr bool stands_for_its_indices = true;
  static constexpr bool has_kernels_for_all_scalars = true;
  static constexpr std::array cpu_costs{FormatCosts{6, 70, 90}};
  static constexpr std::array gpu_costs{FormatCosts{4.5, 14, 3000}};

  template <class Scalar>
  using FirstPass = CsrPass<Scalar>;
  static void list_chunk(const Encoding& matrix, std::int64_t chunk, WorkWriter& work);

  static void validate_layout(const Layout& a);
  static void validate_tables(const Encoding& a);

  static double estimate_bytes(const CrsInput& input, const CrsInput& /*sample*/, Request& /*request*/) {
    return static_cast<double>(Csr::layout(input).bytes());
  }

  static constexpr int least_entry_bytes(int scalar_bytes) { return 4 + scalar_bytes; }
};

}  // namespace pyknos::detail
