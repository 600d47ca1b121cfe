/// The tiled format's decoder. bytes.hpp has the layout.
#pragma once

#include <pyknos/formats/detail/consumer.hpp>
#include <pyknos/formats/detail/encoder.hpp>
#include <pyknos/formats/detail/tiled/stencil.hpp>
#include <pyknos/formats/detail/tiled/strips.hpp>

namespace pyknos::detail {
namespace tiled {

PYKNOS_INLINE const char* name_of(PartKind kind) {
  if (kind == PartKind::diagonals) return "diagonals";
  if (kind == PartKind::stencil) return "stencils";
  if (kind == PartKind::runs) return "runs";
  if (kind == PartKind::nodes) return "blocks";
  if (kind == PartKind::slices16 || kind == PartKind::slices32)
    return kind == PartKind::slices16 ? "near slices" : "far slices";
  return kind == PartKind::segments16 ? "near segments" : "far segments";
}

/// Calls f with a part's height, as a constant if the consumer wants that.
template <bool Specialised, class F>
PYKNOS_INLINE auto with_height(PartHeader part, const F& f) {
  if constexpr (Specialised) {
    static_assert(max_segment_height == 4);
    if (part.height == 1) return f(Constant<1>());
    if (part.height == 2) return f(Constant<2>());
    if (part.height == 3) return f(Constant<3>());
    return f(Constant<4>());
  } else {
    return f(int{part.height});
  }
}

/// What a tile needs of the whole matrix.
template <class Scalar>
struct Shared {
  Plain<Scalar> table;
  const std::int32_t* end_of_indices;
};

/// Decodes a part of nodes, which take none of their tile's values.
template <class Stream, class Scalar, class Height, class Consumer>
PYKNOS_OUTLINE Stream nodes(Stream indices, int count, Height height, Shared<Scalar> shared, const Consumer consumer) {
  for (int item = 0; item < count; ++item) {
    const NodeHeader node = *indices.template take<NodeHeader>();
    const auto* columns = indices.template take<std::int32_t>(node.own);
    const auto* mirrors = indices.template take<Mirror>(node.mirrored);
    if (node.mirrored > 0) consumer(MirroredBlocksStrip<Scalar, Height>{{}, height, node, mirrors, shared.table}, item);
    consumer(OwnBlocksStrip<Scalar, Height>{height, node, columns, shared.table, shared.end_of_indices}, item);
  }
  return indices;
}

/// The number of packs in a strip of diagonals.
template <class Consumer>
using PacksFor = std::conditional_t<Consumer::specialised, Constant<diagonal_rows / pack_size>, int>;

/// Where a tile's decoder is in its two streams. Each function decodes the items of one part.
template <class Stream, class Values>
struct Cursor {
  Stream indices;
  Values values;

  template <class Scalar, class Consumer>
  PYKNOS_OUTLINE Cursor diagonals(PartHeader part, Plain<Scalar> table, const Consumer consumer) const {
    Cursor at = *this;
    for (int item = 0; item < part.count; ++item) {
      const DiagonalsStrip<Scalar, Values, PacksFor<Consumer>> strip{
          Constant<diagonal_rows / pack_size>(), at.indices.template take<DiagonalsHeader>(), at.values, table};
      Stream::expect(strip.rows(0).first == item * diagonal_rows, "the strips of diagonals are out of order");
      at.indices.template take<std::int32_t>(strip.words());
      at.values = at.values + strip.stored_values();
      consumer(strip, item);
    }
    return at;
  }

  PYKNOS_INLINE Stencil<Values> take_stencil(PartHeader part) {
    Stencil<Values> stencil{*indices.template take<StencilHeader>(), nullptr, nullptr, values};
    Stream::expect(stencil.size.lines > 0 && stencil.points() <= max_stencil_points,
                   "a stencil has an impossible size");
    stencil.columns = indices.template take<std::int32_t>(stencil.steps());
    stencil.sides = indices.template take<Sides>(part.count);
    values = values + stencil.points();
    return stencil;
  }

  template <class Consumer>
  PYKNOS_OUTLINE Cursor stencil(PartHeader part, const Consumer consumer) const {
    Cursor at = *this;
    const Stencil<Values> stencil = at.take_stencil(part);
    for (int item = 0; item < part.count; ++item) {
      consumer(StencilStrip<Values, PacksFor<Consumer>>{Constant<diagonal_rows / pack_size>(), stencil, item}, item);
    }
    return at;
  }

  template <class Offset, class Consumer>
  PYKNOS_OUTLINE Cursor slices(PartHeader part, const Consumer consumer) const {
    Cursor at = *this;
    for (int item = 0; item < part.count; ++item) {
      const SliceStrip<Offset, Values> strip{{}, at.indices.template take<SliceHeader>(), part.base, at.values};
      Stream::expect(strip.is_sorted(), "the rows of a slice are out of order");
      at.indices.template take<Offset>(strip.header->lengths[0] * pack_size);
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
      const SegmentHeader header = *at.indices.template take<SegmentHeader>();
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
    return with_height<Consumer::specialised>(
        part, [&](auto height) PYKNOS_INLINED { return segments<Offset>(part, height, consumer); });
  }

  template <class Offset>
  PYKNOS_INLINE auto take_columns(SegmentHeader header) {
    if constexpr (std::is_void_v<Offset>) {
      return Consecutive{header.base};
    } else {
      return Offsets<Offset>{header.base, indices.template take<Offset>(round_up<int>(header.length, pack_size))};
    }
  }

  template <class Scalar, class Consumer>
  PYKNOS_INLINE Cursor next_part(Shared<Scalar> shared, const Consumer& consumer) {
    const PartHeader part = *indices.template take<PartHeader>();
    Stream::expect(part.height >= 1 && part.height <= max_segment_height, "a part has an impossible height");
    consumer.label(name_of(part.kind), part.height > 1 ? part.height : 0);
    switch (part.kind) {
      case PartKind::diagonals:
        return diagonals(part, shared.table, consumer);
      case PartKind::stencil:
        return stencil(part, consumer);
      case PartKind::nodes:
        return with_height<Consumer::specialised>(part, [&](auto height) PYKNOS_INLINED {
          return Cursor{nodes(indices, part.count, height, shared, consumer), values};
        });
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

struct Tiled {
  static Draft encode(const CrsInput& input, const Request& request);

  /// For a format that is made of tiles and a table of its own. Each tile depends only on its own entries.
  static Draft encode_with_index_table(const CrsInput& input, const Request& request, std::vector<std::uint8_t> table);

  template <class Scalar, class Consumer>
  PYKNOS_INLINE static void decode(const Encoding& matrix, std::int64_t chunk, const Consumer& consumer) {
    open<Scalar, Consumer>(matrix, chunk, [&](auto cursor, int parts, Plain<Scalar> table) PYKNOS_INLINED {
      const tiled::Shared<Scalar> shared{table, matrix.at<std::int32_t>(matrix.indices, matrix.indices.bytes)};
      if (consumer.has_first_part()) {  // The fast path does that for a stencil alone.
        cursor.take_stencil(*cursor.indices.template take<tiled::PartHeader>());
        --parts;
      }
      for (int part = 0; part < parts; ++part) {
        cursor = cursor.next_part(shared, consumer);
        consumer.barrier();
      }
    });
  }

  PYKNOS_INLINE static const tiled::TileHeader* tile(const Encoding& matrix, std::int64_t chunk) {
    return matrix.at<tiled::TileHeader>(matrix.indices, matrix.start(chunk).indices);
  }

  /// Whether a tile's first part is of this kind, diagonals or stencil, and its strips have all rows and no more.
  PYKNOS_INLINE static bool begins_with(tiled::PartKind kind, const Encoding& matrix, std::int64_t chunk) {
    const auto* part = reinterpret_cast<const tiled::PartHeader*>(tile(matrix, chunk) + 1);
    return tile(matrix, chunk)->parts > 0 && part->kind == kind &&
           part->count * tiled::diagonal_rows == matrix.rows_in(chunk);
  }

  /// Whether that is its only part.
  PYKNOS_INLINE static bool is_all(tiled::PartKind kind, const Encoding& matrix, std::int64_t chunk) {
    return tile(matrix, chunk)->parts == 1 && begins_with(kind, matrix, chunk);
  }

  /// Decodes a tile that is all diagonals, for a consumer that takes no other strips.
  template <class Scalar, class Consumer>
  PYKNOS_INLINE static void decode_diagonals(const Encoding& matrix, std::int64_t chunk, const Consumer& consumer) {
    open<Scalar, Consumer>(matrix, chunk, [&](auto cursor, int /*parts*/, Plain<Scalar> table) PYKNOS_INLINED {
      const tiled::PartHeader part = *cursor.indices.template take<tiled::PartHeader>();
      cursor.diagonals(part, table, consumer);
    });
  }

  /// The stencil that a tile begins with, with its weights copied to `room`.
  template <class Scalar>
  PYKNOS_INLINE static tiled::Stencil<const Scalar*> stencil_of(const Encoding& matrix, std::int64_t chunk,
                                                                Scalar (&room)[tiled::max_stencil_points]) {
    tiled::Stencil<const Scalar*> plain{};
    open<Scalar, ConsumerDefaults>(
        matrix, chunk, [&](auto cursor, int /*parts*/, Plain<Scalar> /*table*/) PYKNOS_INLINED {
          const auto stencil = cursor.take_stencil(*cursor.indices.template take<tiled::PartHeader>());
          resolve(stencil.weights, [&](auto weights) PYKNOS_INLINED {
            const int points = stencil.points();
            PYKNOS_ROLLED
            for (int i = 0; i < points; ++i) room[i] = weights[i];
          });
          plain = {stencil.size, stencil.columns, stencil.sides, room};
        });
    return plain;
  }

 private:
  template <class Consumer, class Scalar, class Kinds, class F>
  PYKNOS_INLINE static void with_values_for(const AnyValues<Scalar, Kinds>& any, [[maybe_unused]] int table_size,
                                            const F& f) {
    if constexpr (Consumer::specialised && Consumer::unpacks_rare_values) {
      if (any.kind == ValueKind::uniform) return f(Uniform<Scalar>{*any.table});
      if (any.kind == ValueKind::codes8) return f(Coded<Scalar, std::uint8_t>{any.table, any.stream});
      f(any);  // `unpacked` costs plain values next to nothing.
    } else {
      with_values<Consumer::specialised>(any, table_size, f);
    }
  }

  /// Calls f(a cursor at the first part, the number of parts, the value table).
  template <class Scalar, class Consumer, class F>
  PYKNOS_INLINE static void open(const Encoding& matrix, std::int64_t chunk, const F& f) {
    using Stream = typename Consumer::Stream;
    Stream indices(matrix.indices_of(chunk).begin, matrix.indices_of(chunk).end);
    Stream stream(matrix.values_of(chunk).begin, matrix.values_of(chunk).end);
    const tiled::TileHeader header = *indices.template take<tiled::TileHeader>();
    const auto* table = stream.template take<Scalar>(header.table_size);
    const AnyValues<Scalar, KindSet<ValueKind::uniform, ValueKind::narrow>> any{header.values, table, stream.peek()};

    with_values_for<Consumer>(any, header.table_size, [&](auto values) PYKNOS_INLINED {
      f(tiled::Cursor<Stream, decltype(values)>{indices, values}, header.parts,
        Plain<Scalar>{matrix.at<Scalar>(matrix.value_table)});
    });
  }
};

}  // namespace pyknos::detail
