#include <pyknos/core/detail/complex.hpp>
#include <pyknos/core/detail/host_parallel.hpp>
#include <pyknos/formats/detail/decode.hpp>
#include <pyknos/matrix/detail/sum_rows.hpp>
#include <pyknos/matrix/detail/validate.hpp>

#include <bitset>

namespace pyknos::detail {
namespace {

constexpr auto expect = ChunkStream<true>::expect;

void validate_row_map(const Encoding& a) {
  expect(a.row_map(0) == 0 && a.row_map(a.rows) == a.nnz, "its row map does not span its entries");
  for (std::int64_t row = 0; row < a.rows; ++row) expect(a.row_map(row) <= a.row_map(row + 1), "its row map falls");
}

void validate_directory(const Encoding& a) {
  const ChunkStart& first = a.start(0);
  const ChunkStart& last = a.start(a.chunks);
  expect(first.row == 0 && first.entry == 0 && first.indices == 0 && first.values == 0 && last.row == a.rows &&
             last.entry == a.nnz && last.indices == a.indices.bytes && last.values == a.values.bytes,
         "its directory does not span it");
  for (std::int64_t chunk = 0; chunk < a.chunks; ++chunk) {
    const ChunkStart& from = a.start(chunk);
    const ChunkStart& to = a.start(chunk + 1);
    expect(from.row <= to.row && from.entry <= to.entry && from.indices <= to.indices && from.values <= to.values,
           "its directory falls");
    expect(to.indices % 8 == 0 && to.values % std::max(8, size_of(a.scalar)) == 0, "a chunk is not aligned");
    expect(from.row < a.rows && (to.row > from.row || a.cuts_rows) &&
               to.row - from.row <= (a.continues(chunk) ? 1 : max_chunk_rows),
           "a chunk has an impossible number of rows");
    expect(to.entry - from.entry <= max_chunk_entries || is_bro(a.format), "a chunk has too many entries");
  }
}

void validate_order(const Encoding& a) {
  std::bitset<reorder_window> seen;
  for (std::int64_t row = 0; row < a.rows; ++row) {
    if (row % reorder_window == 0) seen.reset();
    const std::uint16_t place = a.at<std::uint16_t>(a.order)[row];
    expect(place < reorder_window && !seen[place] && a.user_row(row) < a.rows, "its row order is not a permutation");
    seen.set(place);
  }
}

/// The consumer that checks all that a kernel would touch.
struct CheckPacks : ConsumerDefaults {
  using Stream = ChunkStream<true>;
  const Encoding& matrix;
  int rows;
  bool values_are_stored;  ///< If not, a cursor has decoded them.
  std::int64_t& entries_left;

  template <class Strip>
  void operator()(const Strip& strip, int /*key*/) const {
    unsigned real_rows[Strip::max_packs] = {};
    for (int p = 0; p < strip.packs; ++p) real_rows[p] = check_rows(strip.rows(p));
    strip.for_each_pack([&](int p, const auto& columns, const auto& values, auto mask) {
      const unsigned lanes = lane_bits(mask);
      expect((lanes & ~real_rows[p]) == 0, "an entry lies outside its chunk");
      entries_left -= lanes == 0xFFU ? pack_size : static_cast<int>(std::bitset<pack_size>(lanes).count());
      expect(entries_left >= 0, "a chunk has more entries than its directory says");
      check_columns(columns, lanes);
      if (values_are_stored) check_values(values, lanes);
    });
  }

 private:
  /// Returns the lanes whose rows the chunk has.
  template <class Rows>
  unsigned check_rows(const Rows& lane_rows) const {
    unsigned real = 0;
    for (int i = 0; i < pack_size; ++i) {
      expect(lane_rows[i] >= 0 && lane_rows[i] < chunk_sums - (i == 0 ? pack_size - 1 : 0),
             "a row lies outside its chunk");
      real |= (lane_rows[i] < rows ? 1U : 0U) << i;
    }
    return real;
  }

  bool is_column(std::int64_t column) const {
    return static_cast<std::uint64_t>(column) < static_cast<std::uint64_t>(matrix.cols);
  }

  template <class Columns>
  void check_columns(const Columns& columns, unsigned /*lanes*/) const {
    bool all = true;
    for (int i = 0; i < pack_size; ++i) all &= is_column(columns[i]);
    expect(all, "a column is out of range");
  }

  void check_columns(Consecutive columns, unsigned lanes) const {
    expect(lanes == 0 || (columns.first < INT64_MAX - pack_size && is_column(columns[__builtin_ctz(lanes)]) &&
                          is_column(columns[bit_width(lanes) - 1])),
           "a column is out of range");
  }

  template <class T>
  void check_stored(const T* array, std::uint64_t count) const {
    const std::uint64_t offset =
        reinterpret_cast<std::uintptr_t>(array) - reinterpret_cast<std::uintptr_t>(matrix.data);
    const auto end = static_cast<std::uint64_t>(matrix.values.offset + matrix.values.bytes);
    expect(count == 0 || (offset <= end && count <= (end - offset) / sizeof(T)), "a value lies outside the matrix");
  }

  template <class T>
  void check_values(const Uniform<T>& /*values*/, unsigned /*lanes*/) const {}  // The slack holds one.

  template <class T, class Stored>
  void check_values(const Plain<T, Stored>& values, unsigned lanes) const {
    check_stored(values.values, bit_width(lanes));
  }

  template <class T, class Code>
  void check_values(const Coded<T, Code>& values, unsigned /*lanes*/) const {
    check_stored(values.codes, pack_size);
    check_stored(values.table, std::uint64_t{*std::max_element(values.codes, values.codes + pack_size)} + 1);
  }

  template <class T, class Kinds>
  void check_values(const AnyValues<T, Kinds>& values, unsigned lanes) const {
    resolve(values, [&](const auto& resolved) { check_values(resolved, lanes); });
  }

  template <class Values>
  void check_values(const FirstOf<Values>& first, unsigned /*lanes*/) const {
    check_values(first.values, 1);
  }
};

}  // namespace

void validate_bytes(const Encoding& matrix) {
  if (matrix.bytes() == 0) return;
  matrix.format == Format::csr ? validate_row_map(matrix) : validate_directory(matrix);
  if (matrix.is_reordered()) validate_order(matrix);
  const bool opcodes = matrix.index_coding == IndexCoding::opcode || matrix.index_coding == IndexCoding::fitted_opcode;
  expect(!opcodes || Opcode::is_valid(matrix.at(matrix.index_table), matrix.index_table.bytes),
         "its op-codes make no sense");
  expect(matrix.index_coding != IndexCoding::huffman ||
             Huffman::is_valid(matrix.at(matrix.index_table), matrix.index_table.bytes),
         "its Huffman tables make no sense");

  host_parallel_for("pyknos::validate", matrix.chunks, [&](std::int64_t chunk) {
    std::int64_t entries = matrix.first_entry(chunk + 1) - matrix.first_entry(chunk);
    const CheckPacks check{{}, matrix, matrix.rows_in(chunk), matrix.value_coding < ValueCoding::one_bit, entries};
    with_scalar(matrix.scalar, [&](auto zero) { decode_chunk<void, decltype(zero)>(matrix, chunk, check); });
    expect(entries == 0, "a chunk has fewer entries than its directory says");
  });
}

}  // namespace pyknos::detail
