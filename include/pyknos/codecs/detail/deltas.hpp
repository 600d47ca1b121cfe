/// The pieces of a unit that CSR-DU and CSX share.
///
///   varint := seven bits a byte, the lowest first; the last byte has its top bit set
///   deltas := padding  delta[size - 1]        of 1, 2, 4 or 8 bytes each, aligned to that
#pragma once

#include <pyknos/core/detail/bytes/byte_writer.hpp>
#include <pyknos/core/detail/bytes/stream.hpp>
#include <pyknos/core/detail/packs/strips.hpp>

namespace pyknos::detail {

/// A unit's size is stored less one, in a byte.
inline constexpr int max_unit_size = 256;

void put_varint(ByteWriter& out, std::uint64_t number);

/// The binary logarithm of the bytes that a delta needs.
inline int delta_width(std::uint64_t delta) {
  return (delta > UINT8_MAX) + (delta > UINT16_MAX) + (delta > UINT32_MAX);
}

/// The width of the widest delta between some columns.
int delta_width(const std::int64_t* columns, int size);
void put_deltas(ByteWriter& out, const std::int64_t* columns, int size, int width);

/// Takes no branch on the length up to four bytes.
template <class Stream>
PYKNOS_INLINE std::uint64_t read_varint(Stream& stream) {
  const auto word = load_unaligned<std::uint32_t>(stream.peek());
  if (const std::uint32_t ends = word & 0x80808080U; ends != 0) {
    const std::uint32_t used = ends ^ (ends - 1);
    stream.template take<std::uint8_t>((used & 0x01010101U) * 0x01010101U >> 24);
    const std::uint32_t pairs = (word & used & 0x007F007FU) | (word & used & 0x7F007F00U) >> 1;
    return (pairs & 0x3FFFU) | (pairs >> 16) << 14;
  }
  std::uint64_t number = 0;
  for (int shift = 0; shift < 64; shift += 7) {
    const std::uint64_t byte = *stream.template take<std::uint8_t>();
    number |= (byte & 0x7FU) << shift;
    if (byte >= 0x80) break;
  }
  return number;
}

/// The deltas of one pack, of which the first `used` count and the rest read as zero. No branch depends on `used`.
template <class Delta>
struct PackOfDeltas {
  const std::uint8_t* bytes;
  int used;

  PYKNOS_INLINE std::uint64_t operator[](int i) const {
    constexpr int size = sizeof(Delta);
    static constexpr std::int64_t ramp[16] = {-1, -1, -1, -1, -1, -1, -1, -1};
    const int word = i * size / 8 * 8;
    const auto keep = load_unaligned<std::uint64_t>(reinterpret_cast<const char*>(ramp + 8) - used * size + word);
    return static_cast<Delta>((load_unaligned<std::uint64_t>(bytes + word) & keep) >> (i * size % 8 * 8));
  }
};

/// A pack of deltas whose width is known only at run time.
struct PackOfAnyDeltas {
  const std::uint8_t* bytes;
  int used;
  int width;

  PYKNOS_INLINE std::uint64_t operator[](int i) const {
    if (i >= used) return 0;
    if (width == 0) return bytes[i];
    if (width == 1) return reinterpret_cast<const std::uint16_t*>(bytes)[i];
    return width == 2 ? reinterpret_cast<const std::uint32_t*>(bytes)[i]
                      : reinterpret_cast<const std::uint64_t*>(bytes)[i];
  }
};

/// The columns of a unit that has deltas.
struct DeltaBody {
  const std::uint8_t* bytes;
  int size;
  int width;

  template <class Stream>
  PYKNOS_INLINE DeltaBody(Stream& stream, int unit_size, int delta_width) : size(unit_size), width(delta_width) {
    stream.align(1U << width);
    bytes = stream.template take<std::uint8_t>((size - 1) << width);
  }

  /// Calls f(columns, count, mask) for each pack, and returns the last column.
  template <bool Specialised, class F>
  PYKNOS_INLINE std::uint64_t for_each_pack(std::uint64_t column, const F& f) const {
    if constexpr (Specialised) {
      if (width == 0) return packs<std::uint8_t>(column, f);
      if (width == 1) return packs<std::uint16_t>(column, f);
      return width == 2 ? packs<std::uint32_t>(column, f) : packs<std::uint64_t>(column, f);
    } else {
      PYKNOS_ROLLED
      for (int done = 0; done < size; done += pack_size) {
        const int count = lesser(size - done, int{pack_size});
        const PackOfAnyDeltas deltas{bytes + (done << width), size - done - 1, width};
        f(accumulate(column, deltas), count, SomeLanes::first(count));
        column += deltas[pack_size - 1];
      }
      return column;
    }
  }

 private:
  template <class Deltas>
  PYKNOS_INLINE static Listed accumulate(std::uint64_t& column, const Deltas& deltas) {
    Listed columns;
    repeat<pack_size>(Constant<pack_size>(), [&](int i) PYKNOS_INLINED {
      if (i > 0) column += deltas[i - 1];
      columns.index[i] = static_cast<std::int64_t>(column);
    });
    return columns;
  }

  template <class Delta, class F>
  PYKNOS_INLINE std::uint64_t packs(std::uint64_t column, const F& f) const {
    const auto* deltas = reinterpret_cast<const Delta*>(bytes);
    int left = size;
    for (; left > pack_size; left -= pack_size, deltas += pack_size) {
      prefetch(deltas, prefetch_distance / 2);
      f(accumulate(column, deltas), pack_size, AllLanes());
      column += deltas[pack_size - 1];
    }
    f(accumulate(column, PackOfDeltas<Delta>{reinterpret_cast<const std::uint8_t*>(deltas), left - 1}), left,
      SomeLanes::first(left));
    return column;
  }
};

}  // namespace pyknos::detail
