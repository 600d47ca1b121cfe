/// The tiled format's decoder. bytes.hpp has the layout.
#pragma once

#include <pyknos/formats/detail/layout.hpp>
#include <pyknos/formats/detail/tiled/strips.hpp>
#include <pyknos/formats/detail/tiled/values.hpp>

namespace pyknos::detail {
namespace tiled {

/// Where a tile's decoder is in its two streams. Each function decodes the items of one part.
template <class Values>
struct Cursor {
  const std::uint8_t* indices;
  Values values;

  template <class Consumer>
  PYKNOS_OUTLINE Cursor diagonals(PartHeader part, const Consumer consumer) const {
    using Packs = std::conditional_t<Consumer::specialised, Constant<diagonal_rows / pack_size>, int>;
    Cursor at = *this;
    for (int item = 0; item < part.count; ++item) {
      const DiagonalsStrip<Values, Packs> strip{Constant<diagonal_rows / pack_size>(),
                                                take<DiagonalsHeader>(at.indices), at.values};
      take<std::int32_t>(at.indices, strip.words());
      at.values = at.values + strip.stored_values();
      consumer(strip, item);
    }
    return at;
  }

  template <class Offset, class Consumer>
  PYKNOS_OUTLINE Cursor slices(PartHeader part, const Consumer consumer) const {
    Cursor at = *this;
    for (int item = 0; item < part.count; ++item) {
      const SliceStrip<Offset, Values> strip{{}, take<SliceHeader>(at.indices), part.base, at.values};
      take<Offset>(at.indices, strip.header->lengths[0] * pack_size);
      at.values = at.values + strip.stored_values();
      consumer(strip, item);
    }
    return at;
  }

  /// Offset is void for runs.
  template <class Offset, class Height, class Consumer>
  PYKNOS_OUTLINE Cursor segments(PartHeader part, Height height, const Consumer consumer) const {
    Cursor at = *this;
    for (int item = 0; item < part.count; ++item) {
      const SegmentHeader header = *take<SegmentHeader>(at.indices);
      const auto columns = at.template take_columns<Offset>(header);
      const RowStrip<std::decay_t<decltype(columns)>, Values, Height, max_segment_height> strip{
          height, header.first_row, header.length, columns, at.values};
      at.values = at.values + header.length * height;
      consumer(strip, header.first_row / height);
    }
    return at;
  }

  template <class Offset, class Consumer>
  PYKNOS_INLINE Cursor segments(PartHeader part, const Consumer& consumer) const {
    if constexpr (Consumer::specialised) {
      static_assert(max_segment_height == 4);
      if (part.height == 1) return segments<Offset>(part, Constant<1>(), consumer);
      if (part.height == 2) return segments<Offset>(part, Constant<2>(), consumer);
      if (part.height == 3) return segments<Offset>(part, Constant<3>(), consumer);
      return segments<Offset>(part, Constant<4>(), consumer);
    } else {
      return segments<Offset>(part, int{part.height}, consumer);
    }
  }

  template <class Offset>
  PYKNOS_INLINE auto take_columns(SegmentHeader header) {
    if constexpr (std::is_void_v<Offset>) {
      return Consecutive{header.base};
    } else {
      return Offsets<Offset>{header.base, take<Offset>(indices, round_up<int>(header.length, pack_size))};
    }
  }

  template <class Consumer>
  PYKNOS_INLINE Cursor next_part(const Consumer& consumer) {
    const PartHeader part = *take<PartHeader>(indices);
    switch (part.kind) {
      case PartKind::diagonals:
        return diagonals(part, consumer);
      case PartKind::slices16:
        return slices<std::uint16_t>(part, consumer);
      case PartKind::slices32:
        return slices<std::uint32_t>(part, consumer);
      case PartKind::runs:
        return segments<void>(part, consumer);
      case PartKind::segments16:
        return segments<std::uint16_t>(part, consumer);
      default:
        return segments<std::uint32_t>(part, consumer);
    }
  }
};

}  // namespace tiled

struct CrsInput;
struct Draft;

struct Tiled {
  static Draft encode(const CrsInput& input);

  template <class Scalar, class Consumer>
  PYKNOS_INLINE static void decode(const Encoding& matrix, std::int64_t chunk, const Consumer& consumer) {
    const std::uint8_t* indices = matrix.at(matrix.indices, matrix.start(chunk).indices);
    const std::uint8_t* stream = matrix.at(matrix.values, matrix.start(chunk).values);
    const tiled::TileHeader tile = *take<tiled::TileHeader>(indices);
    const auto* table = take<Scalar>(stream, tile.table_size);
    const tiled::AnyValues<Scalar> any{tile.values, table, stream};

    const auto decode_parts = [&](auto values) PYKNOS_INLINED {
      tiled::Cursor<decltype(values)> cursor{indices, values};
      for (int part = 0; part < tile.parts; ++part) {
        cursor = cursor.next_part(consumer);
        consumer.barrier();
      }
    };
    if constexpr (Consumer::specialised) {
      resolve(any, decode_parts);
    } else {
      decode_parts(any);
    }
  }
};

}  // namespace pyknos::detail
