/// Column indices as a stream of codes for the gaps between them. A row's first gap is counted from column -1.
///
///   indices := length:u16[rows]  padding to 8 bytes  code...
///
/// The code is one of elias.hpp, huffman.hpp and opcode.hpp, or SZ's: a 1 for a gap of one, else a 0 and 32 bits.
/// Lindquist, Reducing Memory Access Latencies using Data Compression in Sparse, Iterative Linear Solvers, 2018.
#pragma once

#include <pyknos/codecs/detail/elias.hpp>
#include <pyknos/codecs/detail/huffman.hpp>
#include <pyknos/codecs/detail/opcode.hpp>
#include <pyknos/core/detail/bytes/stream.hpp>
#include <pyknos/core/detail/packs/strips.hpp>

namespace pyknos::detail {

CodecEncoder encode_gap_codes(const CrsInput& input, IndexCoding coding, const HuffmanOptions& huffman);

void put_row_lengths(const RowBlock& block, ByteWriter& indices);

/// Calls f(gap, first_in_row) for each entry.
template <class F>
void for_each_gap(const RowBlock& block, const F& f) {
  for (int row = 0; row < block.rows(); ++row) {
    std::int64_t previous = -1;
    for (const std::int64_t* column = block.row(row); column != block.row(row + 1); previous = *column++) {
      f(static_cast<std::uint32_t>(*column - previous), previous < 0);
    }
  }
}

/// The encoder of a code, given put(bits, gap, first_in_row).
template <class Put>
CodecEncoder gap_encoder(std::vector<std::uint8_t> table, Put put) {
  return {std::move(table), [put](const RowBlock& block, ByteWriter& indices) {
            put_row_lengths(block, indices);
            BitWriter bits(indices);
            for_each_gap(block, [&](std::uint32_t gap, bool first) { put(bits, gap, first); });
            bits.finish();
          }};
}

/// The index cursor over a Reader that gives columns one by one, through begin_row() and fill(columns, count).
template <class Reader, class Stream>
class ColumnsCursor {
 public:
  PYKNOS_INLINE explicit ColumnsCursor(const CodecBytes& bytes)
      : ColumnsCursor(bytes, Stream(bytes.begin, bytes.end)) {}

  template <class F>
  PYKNOS_INLINE void row(const F& f) {
    reader_.begin_row();
    in_packs<false>(*lengths_++, [&](int count, SomeLanes mask) PYKNOS_INLINED {
      Listed columns{};
      reader_.fill(columns.index, count);
      f(columns, count, mask);
    });
  }

 private:
  PYKNOS_INLINE ColumnsCursor(const CodecBytes& bytes, Stream stream)
      : lengths_(stream.template take<std::uint16_t>(round_up(bytes.rows, 4))), reader_(bytes, stream.peek()) {}

  const std::uint16_t* lengths_;
  Reader reader_;
};

/// The tag keeps each instruction set's copy of `fill` apart.
template <class Tag>
class GapReader {
 public:
  PYKNOS_INLINE GapReader(const CodecBytes& bytes, const std::uint8_t* begin)
      : bits_(begin, bytes.end), table_(bytes.table), coding_(bytes.index_coding) {}

  PYKNOS_INLINE void begin_row() { column_ = -1; }

  PYKNOS_OUTLINE void fill(std::int64_t* columns, int count) {
    BitReader bits = bits_;
    std::int64_t column = column_;
    PYKNOS_ROLLED
    for (int i = 0; i < count; ++i) columns[i] = column += read(bits, column < 0);
    bits_ = bits;
    column_ = column;
  }

 private:
  PYKNOS_INLINE std::uint32_t read(BitReader& bits, bool first_in_row) const {
    switch (coding_) {
      case IndexCoding::gamma:
        return EliasGamma::read(bits);
      case IndexCoding::delta:
        return EliasDelta::read(bits);
      case IndexCoding::huffman:
        return Huffman::read(bits, table_, first_in_row);
      case IndexCoding::sz:
        return bits.read(1) == 1 ? 1 : bits.read(32);
      default:
        return Opcode::read(bits, table_);
    }
  }

  BitReader bits_;
  const std::uint8_t* table_;
  IndexCoding coding_;
  std::int64_t column_ = -1;
};

}  // namespace pyknos::detail
