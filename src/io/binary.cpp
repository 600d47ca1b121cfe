#include "binary.hpp"

#include "header.hpp"

#include <pyknos/core/error.hpp>

#include <algorithm>
#include <cmath>

namespace pyknos::detail {
namespace {

/// The bits of a number, or of one part of a complex one.
std::uint64_t bits_at(const Numbers& numbers, std::int64_t part) {
  const int size = numbers.type.size;
  const char* bytes = numbers.bytes.data() + part * size;
  std::uint64_t bits = 0;
  for (int i = 0; i < size; ++i)
    bits = bits << 8 | static_cast<unsigned char>(bytes[numbers.type.big_endian ? i : size - 1 - i]);
  return bits;
}

/// Rounds a big-endian number of IEEE quadruple precision to the nearest double.
double from_quadruple(const char* bytes) {
  constexpr int bias = 16383, all_ones = 0x7fff;
  std::uint64_t high = 0, low = 0;
  for (int i = 0; i < 8; ++i) {
    high = high << 8 | static_cast<unsigned char>(bytes[i]);
    low = low << 8 | static_cast<unsigned char>(bytes[8 + i]);
  }
  const double sign = high >> 63 == 0 ? 1 : -1;
  const int exponent = static_cast<int>(high >> 48 & all_ones) - bias;
  // The leading 64 bits of the significand, of which the last also stands for all that follow it.
  constexpr std::uint64_t top = std::uint64_t{1} << 63;
  const std::uint64_t bits = top | high << 15 | low >> 49 | (low << 15 == 0 ? 0 : 1);
  if (exponent == all_ones - bias) return bits == top ? sign * HUGE_VAL : std::nan("");
  const int dropped = 11 + std::max(0, -1022 - exponent);  // A subnormal double keeps fewer than 53 bits.
  if (dropped > 64) return sign * 0;
  const std::uint64_t kept = bits >> 1 >> (dropped - 1), rest = bits << (64 - dropped);
  const bool up = rest > top || (rest == top && kept % 2 == 1);
  const double size = std::ldexp(static_cast<double>(kept + (up ? 1 : 0)), exponent - 63 + dropped);
  if (std::isinf(size)) fail("a value of about 2^", exponent, " is too large for a double");
  return sign * size;
}

double real_at(const Numbers& numbers, std::int64_t part) {
  if (numbers.type.size == 16) return from_quadruple(numbers.bytes.data() + part * 16);
  const std::uint64_t bits = bits_at(numbers, part);
  const auto low = static_cast<std::uint32_t>(bits);
  return numbers.type.size == 8 ? load_unaligned<double>(&bits) : load_unaligned<float>(&low);
}

}  // namespace

bool append_bytes(Stream& stream, std::int64_t count, std::string& bytes) {
  while (count > 0) {
    const std::size_t old = bytes.size();
    const std::size_t piece = std::min<std::size_t>(count, std::max<std::size_t>(old, 1 << 16));
    require_memory(static_cast<double>(old + piece));
    bytes.resize(old + piece);
    bytes.resize(old + stream.read(&bytes[old], piece));
    if (bytes.size() < old + piece) return false;
    count -= static_cast<std::int64_t>(piece);
  }
  return true;
}

std::int64_t Numbers::integer(std::int64_t i) const {
  const int unused = type.kind == NumberType::signed_integer ? 64 - 8 * type.size : 0;
  return static_cast<std::int64_t>(bits_at(*this, i) << unused) >> unused;
}

std::int64_t Numbers::index(std::int64_t i, const char* what, std::int64_t end) const {
  const std::int64_t number = integer(i);
  if (number < 0 || number >= end) {
    fail("the ", what, ' ', number, " at position ", i, " is out of range: it must be at least 0 and less than ", end);
  }
  return number;
}

std::complex<double> Numbers::value(std::int64_t i) const {
  if (type.kind == NumberType::signed_integer) return static_cast<double>(integer(i));
  if (type.kind == NumberType::unsigned_integer) return static_cast<double>(bits_at(*this, i));
  if (type.kind == NumberType::real) return real_at(*this, i);
  return {real_at(*this, 2 * i), real_at(*this, 2 * i + 1)};
}

Numbers read_numbers(Stream& stream, NumberType type, std::int64_t count, const char* what) {
  Numbers numbers{type};
  if (!append_bytes(stream, product_of_sizes(count, type.bytes()), numbers.bytes)) {
    fail("it is cut short: it ends after ", numbers.size(), " of the ", count, ' ', what);
  }
  return numbers;
}

}  // namespace pyknos::detail
