#include "values.hpp"

#include <pyknos/core/detail/numbers/complex.hpp>

namespace pyknos::detail::tiled {
namespace {

/// A dictionary is given up if more than this share of a trial's values are distinct.
constexpr int trial = 512;
constexpr double max_distinct_share = 0.8;

template <class Stored, class Source>
void write_plain(const TileWriter& tile, ByteWriter& values) {
  const int count = tile.stored_values();
  const Entry* order = tile.order();
  const std::uint8_t* source = tile.block().values;
  auto* stored = values.extend<Stored>(count);
  for (int i = 0; i < count; ++i) stored[i] = static_cast<Stored>(read_as<Source>(source, order[i]));
}

/// Whether some entries are of double precision, and single precision holds them exactly.
bool are_floats(const RowBlock& block, std::int64_t begin, std::int64_t end) {
  return are_exactly_floats(block.scalar, block.values + begin * size_of(block.scalar), end - begin);
}

}  // namespace

bool all_narrow(const RowBlock& block) { return are_floats(block, 0, block.size()); }

/// Gives up as soon as the table is too large, or when nearly all of the first values are distinct.
template <class Bits>
bool ValuesEncoder::assign_codes(const TileWriter& tile, std::int64_t max_table_size) {
  auto& dictionary = std::get<Dictionary<Bits>>(dictionaries_);
  const int count = tile.stored_values();
  const Entry* order = tile.order();
  const std::uint8_t* source = tile.block().values;
  dictionary.clear(std::min(count, trial));
  codes_.resize(count);
  for (int i = 0; i < count; ++i) {
    codes_[i] = static_cast<std::uint16_t>(dictionary.insert(read_as<Bits>(source, order[i])));
    if (dictionary.size() > max_table_size || (i == trial && dictionary.size() > trial * max_distinct_share))
      return false;
  }
  return true;
}

template <class Code>
void ValuesEncoder::write_codes(ByteWriter& values) const {
  std::copy(codes_.begin(), codes_.end(), values.extend<Code>(static_cast<std::int64_t>(codes_.size())));
  values.put_zeros((pack_size - 1) * sizeof(Code));
}

template <class Bits>
void ValuesEncoder::encode_as(TileWriter& tile, ByteWriter& values) {
  constexpr std::int64_t size = sizeof(Bits);
  const std::int64_t count = tile.stored_values();
  const auto is_narrow = [&](Entry entry) { return are_floats(tile.block(), entry, entry + 1); };
  const bool narrow = are_floats(tile.block(), 0, 0) && std::all_of(tile.order(), tile.order() + count, is_narrow);
  const auto largest_table = [&](std::int64_t code_size) -> std::int64_t {
    return count * ((narrow ? size / 2 : size) - code_size - lookup_bytes_) / size;
  };
  constexpr std::int64_t few = FewCoded<Bits>::table_size;  // These are looked up in a register.
  const std::int64_t max_table_size =
      std::max({count >= few * size ? few : 1, std::min<std::int64_t>(256, largest_table(1)), largest_table(2)});

  if (count == 0 || !assign_codes<Bits>(tile, max_table_size)) {
    using Wide = std::conditional_t<size == 16, Complex<double>, double>;
    narrow ? write_plain<Narrow<Wide>, Wide>(tile, values) : write_plain<Bits, Bits>(tile, values);
    return tile.finish(narrow ? ValueKind::narrow : ValueKind::plain, 0);
  }
  const auto& dictionary = std::get<Dictionary<Bits>>(dictionaries_);
  values.append(dictionary.values().data(), dictionary.size());
  if (dictionary.size() == 1) return tile.finish(ValueKind::uniform, 1);
  const bool bytes = dictionary.size() <= 256;
  bytes ? write_codes<std::uint8_t>(values) : write_codes<std::uint16_t>(values);
  tile.finish(bytes ? ValueKind::codes8 : ValueKind::codes16, dictionary.size());
}

void ValuesEncoder::encode(TileWriter& tile, ByteWriter& values) {
  with_bits(tile.block().scalar, [&](auto bits) { encode_as<decltype(bits)>(tile, values); });
}

}  // namespace pyknos::detail::tiled
