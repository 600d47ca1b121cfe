#include "binary.hpp"

#include "header.hpp"

#include <pyknos/core/error.hpp>

#include <algorithm>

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

double real_at(const Numbers& numbers, std::int64_t part) {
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
