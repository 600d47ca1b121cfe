#pragma once

#include "formats/value_codes.hpp"

namespace pyknos::detail::interleaved {

/// The values of a chunk in the order of its rows, each in the form in which it will be stored.
class StoredValues {
 public:
  explicit StoredValues(ValueCoding coding) : coding_(coding) {}

  void assign(const RowBlock& rows);

  /// Turns the values into codes and writes their table, if that at least halves the bytes of so many of them. A
  /// look-up takes time, and a matrix with a table is less likely to take new values in place. Returns its size.
  std::int64_t try_table(const RowBlock& rows, std::int64_t stored, ByteWriter& table);

  ValueKind kind() const { return kind_; }
  int bytes_each() const { return bytes_each_; }
  const std::uint8_t* operator[](std::int64_t entry) const { return bytes_.data() + entry * bytes_each_; }
  bool are_equal(std::int64_t a, std::int64_t b) const { return std::equal((*this)[a], (*this)[a + 1], (*this)[b]); }

  /// The exponents of each row's halves. There are none if all would be 0.
  const std::vector<std::int16_t>& exponents() const { return exponents_; }

 private:
  template <class Scalar>
  void convert(const RowBlock& rows);

  ValueCoding coding_;
  ValueKind kind_ = ValueKind::plain;
  int bytes_each_ = 0;
  ByteWriter bytes_;
  std::vector<std::int16_t> exponents_;
  ValueCodes codes_;
};

}  // namespace pyknos::detail::interleaved
