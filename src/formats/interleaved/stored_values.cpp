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
  const auto gives_up = [stored, each = bytes_each_, size = size_of(rows.scalar)](std::int64_t /*i*/,
                                                                                  std::int64_t distinct) {
    return 2 * (distinct * size + (stored + pack_size) * (distinct <= 256 ? 1 : 2)) > stored * each;
  };
  return with_bits(rows.scalar, [&](auto bits) -> std::int64_t {
    if (!codes_.assign<decltype(bits)>(
            rows, rows.size(), stored / 2, [](std::int64_t i) { return i; }, gives_up))
      return 0;
    if (codes_.table_size() <= 1) return 0;  // Each slice stores its one value anyway.
    codes_.write_table<decltype(bits)>(table);
    bytes_.clear();
    kind_ = codes_.write_codes(bytes_);
    bytes_each_ = stored_bytes(kind_, rows.scalar);
    return codes_.table_size();
  });
}

}  // namespace pyknos::detail::interleaved
