/// Arrays of numbers as binary files hold them.
#pragma once

#include "stream.hpp"

#include <complex>

namespace pyknos::detail {

/// Appends up to `count` bytes, and says whether there were that many. Memory follows what the stream holds.
bool append_bytes(Stream& stream, std::int64_t count, std::string& bytes);

struct NumberType {
  enum Kind { signed_integer, unsigned_integer, real, complex };

  Kind kind = real;
  int size = 8;  ///< 1, 2, 4 or 8 bytes for an integer, and 4, 8 or 16 for a real number or a complex one's part.
  bool big_endian = false;

  bool is_integer() const { return kind == signed_integer || kind == unsigned_integer; }
  int bytes() const { return kind == complex ? 2 * size : size; }
};

struct Numbers {
  NumberType type;
  std::string bytes{};

  std::int64_t size() const { return static_cast<std::int64_t>(bytes.size()) / type.bytes(); }

  /// For integers. One that is too large for the result comes out negative.
  std::int64_t integer(std::int64_t i) const;

  /// Reads an integer, and throws unless it is at least 0 and less than `end`.
  std::int64_t index(std::int64_t i, const char* what, std::int64_t end) const;

  std::complex<double> value(std::int64_t i) const;
};

/// Throws if the stream ends first.
Numbers read_numbers(Stream& stream, NumberType type, std::int64_t count, const char* what);

}  // namespace pyknos::detail
