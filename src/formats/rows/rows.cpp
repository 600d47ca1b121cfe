#include <pyknos/core/error.hpp>
#include <pyknos/formats/detail/rows/rows.hpp>

namespace pyknos::detail {

Draft encode_rows(const CrsInput& input, const Request& request, const Layout& layout, CodecEncoder indices,
                  CodecEncoder values, bool are_users) {
  const auto encode_chunk = [&](const RowBlock& block, ByteWriter& index_stream, ByteWriter& value_stream) {
    indices.encode(block, index_stream);
    values.encode(block, value_stream);
  };
  // On a GPU, a chunk without passes is one thread's work.
  constexpr std::int64_t entries_per_thread = 256;
  const bool is_for_a_thread = request.for_gpu && (are_users || !rows_have_passes(layout));
  return encode_chunks(input, layout, {is_for_a_thread ? entries_per_thread : preferred_chunk_entries(input)},
                       {{}, std::move(indices.table), std::move(values.table)}, [&] { return encode_chunk; });
}

bool rows_have_passes(const Layout& matrix) {
  return matrix.index_coding <= IndexCoding::delta_units && matrix.value_coding < ValueCoding::one_bit &&
         !has_wide_columns(matrix);
}

void list_rows(const Encoding& matrix, std::int64_t chunk, WorkWriter& work) {
  const CodecBytes indices = matrix.indices_of(chunk);
  std::int64_t value = work.first_value(chunk);
  if (matrix.index_coding == IndexCoding::plain) {
    PlainIndicesCursor<false, ChunkStream<false>> cursor(indices);
    for (int row = 0; row < indices.rows; ++row) {
      const auto [columns, length] = cursor.take_row();
      work.add_listed(row, columns, length, value);
      value += length;
    }
    return;
  }
  DeltaUnitsCursor<false, ChunkStream<false>> cursor(indices);
  for (int row = 0; row < indices.rows; ++row) {
    cursor.units(
        [&](std::uint64_t column, int size) {
          work.add_strided(row, static_cast<std::int64_t>(column), 1, size, std::exchange(value, value + size));
        },
        [&](std::uint64_t column, const DeltaBody& deltas) {
          return work.add_deltas(row, column, deltas, std::exchange(value, value + deltas.size));
        });
  }
}

Draft Descriptor<Format::coded>::encode(const CrsInput& input, const Request& request) {
  if (request.values == ValueCoding::zfp && request.for_gpu)
    fail("pyknos::compress: ZFP values cannot be read on a GPU");
  if (request.indices == IndexCoding::plain)
    return RowsDescriptor<PlainIndices, AnyValueCoding>::encode(input, request);
  if (request.indices == IndexCoding::delta_units)
    return RowsDescriptor<DeltaUnits, AnyValueCoding>::encode(input, request);
  return RowsDescriptor<GapCodes, AnyValueCoding>::encode(input, request);
}

bool Descriptor<Format::coded>::is_slow_to_decode(const Layout& matrix) {
  if (matrix.value_coding == ValueCoding::zfp) return true;
  if (matrix.index_coding == IndexCoding::sz) return matrix.value_coding == ValueCoding::sz;
  return matrix.index_coding > IndexCoding::delta_units;
}

void Descriptor<Format::coded>::parse_parameter(std::string_view full_name, std::string_view text, Options& options) {
  int* parameter = nullptr;
  if (options.indices == IndexCoding::huffman) parameter = &options.huffman.window;
  if (options.indices == IndexCoding::delta_units) parameter = &options.delta_units.seq;
  parse_number(full_name, text, parameter);
}

void Descriptor<Format::coded>::validate_layout(const Layout& layout) {
  validate_directory_size(layout);
  expect(layout.value_coding != ValueCoding::one_bit || layout.value_table.bytes == 2 * size_of(layout.scalar),
         "its table lacks a value");
  expect(layout.value_coding != ValueCoding::zfp || layout.value_kind == ValueKind::plain,
         "its ZFP values are not plain");
}

void Descriptor<Format::coded>::validate_tables(const Encoding& matrix) {
  validate_directory(matrix);
  const IndexCoding coding = matrix.index_coding;
  const std::uint8_t* table = matrix.at(matrix.index_table);
  if (coding == IndexCoding::opcode || coding == IndexCoding::fitted_opcode)
    expect(Opcode::is_valid(table, matrix.index_table.bytes), "its op-codes make no sense");
  if (coding == IndexCoding::huffman)
    expect(Huffman::is_valid(table, matrix.index_table.bytes), "its Huffman tables make no sense");
}

}  // namespace pyknos::detail
