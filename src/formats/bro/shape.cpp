#include "shape.hpp"

namespace pyknos::detail::bro {

Shape::Shape(const CrsInput& input, const Request& request)
    : height(request.bro.slice_height > 0 ? request.bro.slice_height
             : request.for_gpu            ? 256
                                          : 32),
      shift(bit_width(request.bro.lanes_per_row) - 1),
      wide(request.bro.symbol_bits == 64 ? 1 : 0),
      max_length(request.format == Format::bro_ell   ? INT64_MAX
                 : request.format == Format::bro_hyb ? one_third_rule(input)
                                                     : 0),
      value_bytes(size_of(input.scalar)) {}

void Shape::widen(std::vector<std::uint8_t>& widths, const std::int64_t* columns, std::int64_t length) const {
  length = length_in_slice(length);
  widths.resize(std::max<std::size_t>(widths.size(), (length + (1 << shift) - 1) >> shift));
  for (std::int64_t i = 0; i < length; ++i) {
    widths[i >> shift] = std::max(widths[i >> shift], static_cast<std::uint8_t>(bit_width(gap(columns, i))));
  }
}

std::int64_t one_third_rule(const CrsInput& input) {
  // No more than three times the mean can be that common.
  const std::int64_t most = std::min(max_chunk_entries, 3 * input.nnz() / std::max<std::int64_t>(input.rows, 1));
  std::vector<std::int64_t> rows_of_length(most + 1);
  for (std::int64_t row = 0; row < input.rows; ++row)
    ++rows_of_length[std::min(most, input.row_map[row + 1] - input.row_map[row])];
  std::int64_t length = most;
  for (std::int64_t rows = rows_of_length[most]; 3 * rows < input.rows;) rows += rows_of_length[--length];
  return length;
}

}  // namespace pyknos::detail::bro
