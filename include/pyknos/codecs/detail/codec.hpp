/// What the codecs of a row's indices and values have in common. Each has an encoder, which runs on the host, and a
/// cursor, which reads one chunk on any device:
///
///   index cursor   row(f) calls f(columns, count, mask) for each pack of the next row
///   value cursor   begin_row(), and take(count), which gives the values of the next pack
#pragma once

#include <pyknos/codecs/coding.hpp>
#include <pyknos/core/detail/bytes/byte_writer.hpp>
#include <pyknos/core/detail/input/crs_input.hpp>

namespace pyknos::detail {

/// A codec that has seen the whole matrix.
struct CodecEncoder {
  std::vector<std::uint8_t> table;  ///< What all chunks share.
  /// Writes one chunk to an empty stream. Threads call it at once.
  std::function<void(const RowBlock&, ByteWriter&)> encode;
};

template <class T>
std::vector<std::uint8_t> bytes_of(const std::vector<T>& objects) {
  const auto* first = reinterpret_cast<const std::uint8_t*>(objects.data());
  return {first, first + objects.size() * sizeof(T)};
}

/// The forms of an array of values. The numbers are those of saved files.
enum class ValueKind : std::uint8_t { uniform, plain, narrow, codes8, codes16, codes32 };

/// The bytes that each value of such an array takes.
constexpr int stored_bytes(ValueKind kind, ScalarKind scalar) {
  if (kind >= ValueKind::codes8) return 1 << (static_cast<int>(kind) - static_cast<int>(ValueKind::codes8));
  return size_of(scalar) / (kind == ValueKind::narrow && has_doubles(scalar) ? 2 : 1);
}

/// What a cursor reads.
struct CodecBytes {
  const std::uint8_t* table;
  std::int64_t table_bytes;
  const std::uint8_t* begin;
  const std::uint8_t* end;
  int rows;
  std::int64_t entries;
  IndexCoding index_coding;
  ValueCoding value_coding;
  ValueKind value_kind;
};

/// Throws if a matrix has too many columns for a format. By default each must fit in 32 bits, counted from one.
void require_narrow_columns(const CrsInput& input, const char* format, std::int64_t most = UINT32_MAX - 1);

}  // namespace pyknos::detail
