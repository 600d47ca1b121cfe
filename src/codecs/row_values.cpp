#include <pyknos/codecs/detail/value_cursors.hpp>
#include <pyknos/core/detail/numbers/complex.hpp>
#include <pyknos/core/error.hpp>

namespace pyknos::detail {
namespace {

CodecEncoder encode_one_bit(const CrsInput& input) {
  const auto dictionary = std::make_shared<ValueArrayEncoder>(input, ValueCoding::dictionary);
  std::vector<std::uint8_t> table = dictionary->take_table();
  const std::size_t size = size_of(input.scalar);
  if (table.size() > 2 * size) {
    fail("pyknos::compress: one bit tells two values apart, but the matrix has ", table.size() / size,
         " distinct ones; use a dictionary");
  }
  table.resize(2 * size);
  return {table, [dictionary](const RowBlock& block, ByteWriter& values) {
            BitWriter bits(values);
            for (std::int64_t i = 0; i < block.size(); ++i) bits.put(dictionary->code(block.first_entry + i), 1);
            bits.finish();
          }};
}

void write_halves(const RowBlock& block, ByteWriter& values) {
  BitWriter bits(values);
  std::vector<std::uint16_t> halves;
  with_scalar(block.scalar, [&](auto zero) {
    constexpr int parts = parts_of<decltype(zero)>;
    for (int row = 0; row < block.rows(); ++row) {
      const auto* numbers = reinterpret_cast<const Real<decltype(zero)>*>(block.values) + parts * block.starts[row];
      halves.resize(parts * block.length(row));
      bits.put(static_cast<std::uint16_t>(to_halves(numbers, parts * block.length(row), halves.data())), 16);
      for (const std::uint16_t half : halves) bits.put(half, 16);
    }
  });
}

}  // namespace

CodecEncoder encode_row_values(const CrsInput& input, ValueCoding coding, const LossOptions& loss, ValueKind& kind) {
  kind = ValueKind::plain;
  if (coding == ValueCoding::one_bit) return encode_one_bit(input);
  if (coding == ValueCoding::half) return {{}, write_halves};
  if (coding == ValueCoding::sz || coding == ValueCoding::zfp) {
    const auto encode = coding == ValueCoding::sz ? sz_encode : zfp_encode;
    return {{}, [encode, loss](const RowBlock& block, ByteWriter& values) {
              encode(block.scalar, block.values, block.size(), loss, values);
            }};
  }
  const auto array = std::make_shared<ValueArrayEncoder>(input, coding);
  kind = array->kind();
  return {array->take_table(),
          [array](const RowBlock& block, ByteWriter& values) { array->write(block, nullptr, values); }};
}

}  // namespace pyknos::detail
