#include "values.hpp"

#include <pyknos/core/detail/numbers/complex.hpp>
#include <pyknos/graph/detail/sample.hpp>

namespace pyknos::detail::tiled {
namespace {

/// A dictionary is given up if more than this share of a trial's values are distinct.
constexpr int trial = 512;
constexpr double max_distinct_share = 0.8;

/// What a look-up in a table costs, in bytes that could be streamed in the same time.
int lookup_bytes(Goal goal) { return goal == Goal::size ? 0 : 4; }

/// Whether the values are of double precision, and single precision holds them all exactly.
bool all_narrow(const RowBlock& block) { return are_exactly_floats(block.scalar, block.values, block.size()); }

template <class Stored, class Source>
void write_plain(const TileWriter& tile, ByteWriter& values) {
  const int count = tile.stored_values();
  const Entry* order = tile.order();
  const std::uint8_t* source = tile.block().values;
  auto* stored = values.extend<Stored>(count);
  for (int i = 0; i < count; ++i) stored[i] = static_cast<Stored>(read_as<Source>(source, order[i]));
}

}  // namespace

bool values_take_over(const CrsInput& input, double share, Goal goal) {
  constexpr std::int64_t least_rows = 100, windows = 4, window_entries = 4096;
  if (std::min(input.rows, input.cols) < least_rows) return false;
  const std::int64_t size = size_of(input.scalar);
  std::int64_t entries = 0, bytes = 0;
  RowBlock block;
  for (const std::int64_t row : sample_places(windows, input.rows)) {
    auto count = static_cast<int>(std::min<std::int64_t>(input.rows - row, 256));
    while (count > 1 && input.row_map[row + count] - input.row_map[row] > window_entries) count /= 2;
    if (input.row_map[row + count] - input.row_map[row] > max_chunk_entries) continue;
    block.assign(input, row, count);
    const std::int64_t distinct = with_bits(block.scalar, [&](auto bits) {
      Dictionary<decltype(bits)> seen(block.size());
      for (std::int64_t i = 0; i < block.size(); ++i) seen.insert(read_as<decltype(bits)>(block.values, i));
      return seen.size();
    });
    // A mirror image costs about half of a look-up too.
    const int lookup = distinct <= FewCoded<double>::table_size ? 0 : lookup_bytes(goal) / 2;
    const std::int64_t coded = distinct * size + block.size() * ((distinct <= 256 ? 1 : 2) + lookup);
    bytes += std::min(coded, block.size() * (all_narrow(block) ? size / 2 : size));
    entries += block.size();
  }
  return static_cast<double>(bytes) > share * static_cast<double>(entries * size);
}

template <class Bits>
void ValuesEncoder::encode_as(TileWriter& tile, ByteWriter& values) {
  constexpr std::int64_t size = sizeof(Bits);
  const std::int64_t count = tile.stored_values();
  const RowBlock& block = tile.block();
  const Entry* const order = tile.order();
  const auto is_narrow = [&](Entry entry) { return are_exactly_floats(block.scalar, block.values + entry * size, 1); };
  const bool narrow = has_doubles(block.scalar) && std::all_of(order, order + count, is_narrow);
  const auto largest_table = [&](std::int64_t code_size) -> std::int64_t {
    return count * ((narrow ? size / 2 : size) - code_size - lookup_bytes(goal_)) / size;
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
