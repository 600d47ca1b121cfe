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

}  // namespace

bool all_narrow(const RowBlock& block) { return are_exactly_floats(block.scalar, block.values, block.size()); }

template <class Bits>
void ValuesEncoder::encode_as(TileWriter& tile, ByteWriter& values) {
  constexpr std::int64_t size = sizeof(Bits);
  const std::int64_t count = tile.stored_values();
  const RowBlock& block = tile.block();
  const Entry* const order = tile.order();
  const auto is_narrow = [&](Entry entry) { return are_exactly_floats(block.scalar, block.values + entry * size, 1); };
  const bool narrow = has_doubles(block.scalar) && std::all_of(order, order + count, is_narrow);
  const auto largest_table = [&](std::int64_t code_size) -> std::int64_t {
    return count * ((narrow ? size / 2 : size) - code_size - lookup_bytes_) / size;
  };
  constexpr std::int64_t few = FewCoded<Bits>::table_size;  // These are looked up in a register.
  const std::int64_t max_table_size =
      std::max({count >= few * size ? few : 1, std::min<std::int64_t>(256, largest_table(1)), largest_table(2)});

  const auto entry_of = [order](std::int64_t i) { return order[i]; };
  const auto gives_up = [max_table_size](std::int64_t i, std::int64_t distinct) {
    return distinct > max_table_size || (i == trial && distinct > trial * max_distinct_share);
  };
  if (count == 0 || !codes_.assign<Bits>(block, count, std::min<std::int64_t>(count, trial), entry_of, gives_up)) {
    using Wide = std::conditional_t<size == 16, Complex<double>, double>;
    narrow ? write_plain<Narrow<Wide>, Wide>(tile, values) : write_plain<Bits, Bits>(tile, values);
    return tile.finish(narrow ? ValueKind::narrow : ValueKind::plain, 0);
  }
  codes_.write_table<Bits>(values);
  if (codes_.table_size() == 1) return tile.finish(ValueKind::uniform, 1);
  const ValueKind kind = codes_.write_codes(values);
  values.put_zeros((pack_size - 1) * stored_bytes(kind, block.scalar));
  tile.finish(kind, codes_.table_size());
}

void ValuesEncoder::encode(TileWriter& tile, ByteWriter& values) {
  with_bits(tile.block().scalar, [&](auto bits) { encode_as<decltype(bits)>(tile, values); });
}

}  // namespace pyknos::detail::tiled
