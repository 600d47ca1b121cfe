#include <pyknos/codecs/detail/gap_codes.hpp>

namespace pyknos::detail {

void put_row_lengths(const RowBlock& block, ByteWriter& indices) {
  for (int row = 0; row < block.rows(); ++row) indices.put(static_cast<std::uint16_t>(block.length(row)));
  indices.align(8);
}

CodecEncoder encode_gap_codes(const CrsInput& input, IndexCoding coding, const HuffmanOptions& huffman) {
  require_narrow_columns(input, "a format with coded gaps");
  switch (coding) {
    case IndexCoding::gamma:
      return gap_encoder({}, [](BitWriter& bits, std::uint32_t gap, bool) { EliasGamma::put(bits, gap); });
    case IndexCoding::delta:
      return gap_encoder({}, [](BitWriter& bits, std::uint32_t gap, bool) { EliasDelta::put(bits, gap); });
    case IndexCoding::huffman:
      return Huffman::encoder(input, huffman);
    case IndexCoding::sz:
      return gap_encoder({}, [](BitWriter& bits, std::uint32_t gap, bool) { bits.put(gap, gap == 1 ? 1 : 33); });
    default:
      return Opcode::encoder(input, coding == IndexCoding::fitted_opcode);
  }
}

}  // namespace pyknos::detail
