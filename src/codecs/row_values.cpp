#include <pyknos/codecs/detail/value_cursors.hpp>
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

}  // namespace

CodecEncoder encode_row_values(const CrsInput& input, ValueCoding coding, const LossOptions& loss, ValueKind& kind) {
  kind = ValueKind::plain;
  if (coding == ValueCoding::one_bit) return encode_one_bit(input);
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
