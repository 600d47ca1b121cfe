/// Column indices as deltas, grouped into units that share one width, so that the inner loop has no branch.
///
///   indices := unit...  new_row:u8
///   unit    := flags:u8  size:u8  jump:varint  deltas       see deltas.hpp; a sequential unit has no deltas
///            | flags:u8                                     an empty row
///
/// The jump leads from the last column of the unit before, or from 0 in a new row. The low two bits of the flags are
/// the width. Kourtis, Goumas and Koziris, Computing Frontiers 2008; sequential units are from Kourtis's thesis.
#pragma once

#include <pyknos/codecs/detail/codec.hpp>
#include <pyknos/codecs/detail/deltas.hpp>

namespace pyknos::detail {

namespace unit_flag {
enum : std::uint8_t { width = 3, new_row = 4, sequential = 8, empty = 16 };
}

CodecEncoder encode_delta_units(const DeltaUnitOptions& options);

template <bool Specialised, class Stream>
class DeltaUnitsCursor {
 public:
  PYKNOS_INLINE explicit DeltaUnitsCursor(const CodecBytes& bytes) : stream_(bytes.begin, bytes.end) {}

  template <class F>
  PYKNOS_INLINE void row(const F& f) {
    units(
        [&](std::uint64_t column, int size) PYKNOS_INLINED {
          in_packs<Specialised>(size, [&](int count, auto mask) PYKNOS_INLINED {
            f(Consecutive{static_cast<std::int64_t>(column)}, count, mask);
            column += count;
          });
        },
        [&](std::uint64_t column, const DeltaBody& deltas)
            PYKNOS_INLINED { return deltas.for_each_pack<Specialised>(column, f); });
  }

  /// For each unit of the next row, calls on_sequence(first column, size) or on_deltas(first column, deltas). The
  /// second returns the unit's last column.
  template <class OnSequence, class OnDeltas>
  PYKNOS_INLINE void units(const OnSequence& on_sequence, const OnDeltas& on_deltas) {
    std::uint64_t column = 0;
    do {
      prefetch(stream_.peek(), prefetch_distance / 2);
      const int flags = *stream_.template take<std::uint8_t>();
      if ((flags & unit_flag::empty) != 0) return;
      const int size = *stream_.template take<std::uint8_t>() + 1;
      column += read_varint(stream_);
      if ((flags & unit_flag::sequential) != 0) {
        on_sequence(column, size);
        column += size - 1;
      } else {
        column = on_deltas(column, DeltaBody(stream_, size, flags & unit_flag::width));
      }
    } while ((*stream_.peek() & unit_flag::new_row) == 0);
  }

 private:
  Stream stream_;
};

}  // namespace pyknos::detail
