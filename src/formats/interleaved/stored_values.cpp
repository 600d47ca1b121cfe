#include "stored_values.hpp"

#include <pyknos/codecs/detail/half.hpp>
#include <pyknos/core/detail/numbers/complex.hpp>
#include <pyknos/core/detail/packs/packs.hpp>

namespace pyknos::detail::interleaved {

void StoredValues::assign(const RowBlock& rows) {
  bytes_.clear();
  // Values that were asked to be single have been rounded already.
  const bool is_narrow = coding_ == ValueCoding::single ||
                         (coding_ == ValueCoding::plain && are_exactly_floats(rows.scalar, rows.values, rows.size()));
  kind_ = is_narrow ? ValueKind::narrow : ValueKind::plain;
  bytes_each_ = stored_bytes(kind_, rows.scalar);
  with_scalar(rows.scalar, [&](auto zero) { convert<decltype(zero)>(rows); });
}

template <class Scalar>
void StoredValues::convert(const RowBlock& rows) {
  const auto* const values = reinterpret_cast<const Scalar*>(rows.values);
  if (kind_ == ValueKind::narrow) {
    std::transform(values, values + rows.size(), bytes_.extend<Narrow<Scalar>>(rows.size()),
                   [](Scalar value) { return Narrow<Scalar>(value); });
    return;
  }
  if (coding_ == ValueCoding::plain) return bytes_.append(values, rows.size());
  bytes_each_ = sizeof(std::uint16_t) * parts_of<Scalar>;
  exponents_.resize(rows.rows());
  for (int row = 0; row < rows.rows(); ++row) {
    const auto* const parts = reinterpret_cast<const Real<Scalar>*>(values + rows.starts[row]);
    const std::int64_t count = rows.length(row) * parts_of<Scalar>;
    exponents_[row] = static_cast<std::int16_t>(to_halves(parts, count, bytes_.extend<std::uint16_t>(count)));
  }
  if (std::all_of(exponents_.begin(), exponents_.end(), [](int exponent) { return exponent == 0; })) exponents_.clear();
}

std::int64_t StoredValues::try_table(const RowBlock& rows, std::int64_t stored, ByteWriter& table) {
  if (coding_ == ValueCoding::half) return 0;
  return with_bits(rows.scalar, [&](auto bits) { return try_table_of<decltype(bits)>(rows, stored, table); });
}

template <class Bits>
std::int64_t StoredValues::try_table_of(const RowBlock& rows, std::int64_t stored, ByteWriter& table) {
  auto& dictionary = std::get<Dictionary<Bits>>(dictionaries_);
  const auto code_bytes = [&] { return dictionary.size() <= 1 << 8 ? 1 : 2; };
  dictionary.clear(stored / 2);
  codes_.resize(rows.size());
  for (std::int64_t entry = 0; entry < rows.size(); ++entry) {
    codes_[entry] = static_cast<std::uint16_t>(dictionary.insert(read_as<Bits>(rows.values, entry)));
    const std::int64_t bytes = dictionary.size() * std::int64_t{sizeof(Bits)} + (stored + pack_size) * code_bytes();
    if (2 * bytes > stored * bytes_each_) return 0;
  }
  if (dictionary.size() <= 1) return 0;  // Each slice stores its one value anyway.
  table.append(dictionary.values().data(), dictionary.size());
  bytes_each_ = code_bytes();
  kind_ = bytes_each_ == 1 ? ValueKind::codes8 : ValueKind::codes16;
  bytes_.clear();
  if (bytes_each_ == 1) {
    std::copy(codes_.begin(), codes_.end(), bytes_.extend<std::uint8_t>(rows.size()));
  } else {
    bytes_.append(codes_.data(), rows.size());
  }
  return dictionary.size();
}

}  // namespace pyknos::detail::interleaved
