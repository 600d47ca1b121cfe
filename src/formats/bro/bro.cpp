#include "shape.hpp"

#include <pyknos/core/detail/host/parallel.hpp>
#include <pyknos/core/detail/input/produced_rows.hpp>
#include <pyknos/core/error.hpp>

namespace pyknos::detail {
namespace bro {
namespace {

constexpr std::size_t interval_entries = 256;

/// A row with this many entries gets an interval to itself, which needs no row fields and no segmented sum.
constexpr std::size_t long_row = 16;

using Widths = std::vector<std::uint8_t>;

void put_field(std::uint32_t* symbols, const Multiplex& multiplex, int lane, std::int64_t bit, std::uint32_t field) {
  const std::uint64_t shifted = std::uint64_t{field} << (bit & 31);
  symbols += lane << multiplex.wide;
  symbols[multiplex.word_of(bit)] |= static_cast<std::uint32_t>(shifted);
  if (shifted >> 32 != 0) symbols[multiplex.word_of(bit + 32)] |= static_cast<std::uint32_t>(shifted >> 32);
}

std::uint32_t* put_symbols(ByteWriter& out, const Multiplex& multiplex, std::int64_t bits) {
  auto* symbols = out.extend<std::uint32_t>(multiplex.words(bits));
  std::fill_n(symbols, multiplex.words(bits), 0);
  return symbols;
}

class PartsEncoder {
 public:
  PartsEncoder(Format format, const Shape& shape, const std::vector<Widths>& tall, const ValueArrayEncoder& values)
      : format_(format), shape_(shape), tall_widths_(tall), values_(values) {}

  void operator()(const RowBlock& block, ByteWriter& indices, ByteWriter& values) {
    order_.clear();
    for (int row = 0, rows = 0; format_ != Format::bro_coo && row < block.rows(); row += rows) {
      rows = static_cast<int>(
          std::min<std::int64_t>(block.rows() - row, shape_.height - (block.first_row + row) % shape_.height));
      write_slice(block, row, rows, indices);
    }
    if (format_ != Format::bro_ell) write_intervals(block, indices);
    values_.write(block, &order_, values);
  }

 private:
  void write_slice(const RowBlock& block, int first_row, int rows, ByteWriter& out) {
    widths_ = tall_widths_.empty() ? Widths() : tall_widths_[block.first_row / shape_.height];
    for (int row = first_row; row < first_row + rows; ++row) shape_.widen(widths_, block.row(row), block.length(row));
    const SliceHeader header{static_cast<std::uint32_t>(widths_.size()), static_cast<std::uint16_t>(rows),
                             static_cast<std::uint8_t>(shape_.shift), static_cast<std::uint8_t>(shape_.wide)};
    out.put(header);
    out.append(widths_.data(), header.steps);
    out.align(8);
    bits_.assign(1, 0);
    for (const int width : widths_) bits_.push_back(bits_.back() + width);

    const Multiplex multiplex{header.lanes(), shape_.wide};
    std::uint32_t* symbols = put_symbols(out, multiplex, bits_.back());
    const std::size_t first_value = order_.size();
    order_.resize(first_value + widths_.size() * header.lanes(), ValueArrayEncoder::padding);
    for (int row = first_row; row < first_row + rows; ++row) {
      for (std::int64_t i = 0, length = shape_.length_in_slice(block.length(row)); i < length; ++i) {
        const int lane = ((row - first_row) << shape_.shift) + static_cast<int>(i & ((1 << shape_.shift) - 1));
        put_field(symbols, multiplex, lane, bits_[i >> shape_.shift], shape_.gap(block.row(row), i));
        order_[first_value + (i >> shape_.shift) * header.lanes() + lane] = block.starts[row] + i;
      }
    }
  }

  void write_intervals(const RowBlock& block, ByteWriter& out) {
    const std::size_t first_value = order_.size();
    rows_.clear();
    for (int row = 0; row < block.rows(); ++row) {
      for (std::int64_t i = shape_.length_in_slice(block.length(row)); i < block.length(row); ++i) {
        rows_.push_back(static_cast<std::uint8_t>(row));
        order_.push_back(block.starts[row] + i);
      }
    }
    const auto starts_long_row = [&](std::size_t i) {
      return i + long_row <= rows_.size() && rows_[i + long_row - 1] == rows_[i];
    };
    for (std::size_t first = 0, end = 1; first < rows_.size(); first = end++) {
      if (starts_long_row(first)) {
        while (end < rows_.size() && rows_[end] == rows_[first]) ++end;
      } else {
        while (end < std::min(rows_.size(), first + interval_entries) && !starts_long_row(end)) ++end;
      }
      write_interval(block, &rows_[first], &order_[first_value + first], static_cast<int>(end - first), out);
    }
    out.put(IntervalHeader{});
  }

  void write_interval(const RowBlock& block, const std::uint8_t* rows, const std::int64_t* entries, int count,
                      ByteWriter& out) const {
    const int padded = round_up(count, pack_size);
    const auto gap = [&](int i) { return rows[std::min(i, count - 1)] - rows[i < pack_size ? 0 : i - pack_size]; };
    int all_gaps = 0;
    for (int i = 0; i < padded; ++i) all_gaps |= gap(i);
    const int width = bit_width(all_gaps);
    out.put(IntervalHeader{static_cast<std::uint32_t>(count), rows[0], rows[count - 1],
                           static_cast<std::uint8_t>(width), static_cast<std::uint8_t>(shape_.wide)});
    const Multiplex multiplex{pack_size, shape_.wide};
    std::uint32_t* symbols = put_symbols(out, multiplex, padded / pack_size * width);
    for (int i = 0; i < padded && width > 0; ++i)
      put_field(symbols, multiplex, i % pack_size, i / pack_size * width, gap(i));
    auto* columns = out.extend<std::uint32_t>(padded);
    for (int i = 0; i < padded; ++i)
      columns[i] = static_cast<std::uint32_t>(block.columns[entries[std::min(i, count - 1)]]);
  }

  Format format_;
  const Shape& shape_;
  const std::vector<Widths>& tall_widths_;
  const ValueArrayEncoder& values_;
  Widths widths_;
  std::vector<std::int64_t> bits_, order_;
  std::vector<std::uint8_t> rows_;
};

/// Needs only the row map, so it can refuse before anything large is allocated.
void check_padding(const CrsInput& input, const Shape& shape) {
  constexpr double tolerated_factor = 10;
  constexpr double tolerated_slots = 1 << 22;
  double slots = 0;
  std::int64_t longest = 0;
  for (std::int64_t first = 0; first < input.rows; first += shape.height) {
    const std::int64_t end = std::min(input.rows, first + shape.height);
    std::int64_t length = 0;
    for (std::int64_t row = first; row < end; ++row)
      length = std::max(length, input.row_map[row + 1] - input.row_map[row]);
    slots += static_cast<double>(round_up((end - first) << shape.shift, pack_size)) *
             static_cast<double>(round_up(length, 1 << shape.shift) >> shape.shift);
    longest = std::max(longest, length);
  }
  if (slots > tolerated_factor * static_cast<double>(input.nnz()) + tolerated_slots) {
    fail("pyknos::compress: BRO-ELL would pad the matrix's ", input.nnz(), " entries to ",
         static_cast<std::int64_t>(slots), ", since its rows have up to ", longest,
         "; use BRO-HYB (bro-hyb, Format::bro_hyb), which keeps long rows apart");
  }
}

/// A slice that is taller than a chunk is stored as several with the same widths.
std::vector<Widths> widths_of_tall_slices(const CrsInput& input, const Shape& shape) {
  if (shape.height <= max_chunk_rows || shape.max_length == 0) return {};
  std::vector<Widths> widths((input.rows + shape.height - 1) / shape.height);
  host_parallel_for("pyknos::bro::widths", static_cast<std::int64_t>(widths.size()), [&](std::int64_t slice) {
    RowBlock block;
    for (std::int64_t row = slice * shape.height; row < std::min(input.rows, (slice + 1) * shape.height); ++row) {
      block.assign(input, row, 1);
      shape.widen(widths[slice], block.row(0), block.size());
    }
  });
  return widths;
}

Draft encode_in_order(const CrsInput& input, const Request& request, const Shape& shape,
                      std::vector<std::uint8_t> order) {
  if (request.format == Format::bro_ell) check_padding(input, shape);
  const std::vector<Widths> tall_widths = widths_of_tall_slices(input, shape);
  ValueArrayEncoder values(input, request.values);
  Layout layout = layout_of(input, request.format);
  layout.value_coding = request.values;
  layout.value_kind = values.kind();
  const Cuts cuts{preferred_chunk_entries(input), request.format == Format::bro_coo ? 0 : shape.height,
                  request.format != Format::bro_ell};
  return encode_chunks(input, layout, cuts, {std::move(order), {}, values.take_table()},
                       [&] { return PartsEncoder(request.format, shape, tall_widths, values); });
}

}  // namespace
}  // namespace bro

Draft Bro::encode(const CrsInput& input, const Request& request) {
  require_narrow_columns(input, "a BRO format");
  const bro::Shape shape(input, request);
  Draft as_given = bro::encode_in_order(input, request, shape, {});
  if (!request.bro.reorder || shape.max_length == 0 || input.nnz() == 0) return as_given;

  const std::vector<std::int64_t> rows = bro::reorder_rows(input, shape);
  std::vector<std::uint16_t> places(rows.size());
  std::transform(rows.begin(), rows.end(), places.begin(), [](std::int64_t row) { return row % reorder_window; });
  Draft reordered = bro::encode_in_order(selected_rows(input, rows), request, shape, bytes_of(places));
  return reordered.layout.bytes() < as_given.layout.bytes() ? reordered : as_given;
}

}  // namespace pyknos::detail
