/// What a row format asks of the codecs that CodedRows names: an encoder, and a cursor for a given consumer.
/// The general case adapts a user's codec, which works an item at a time.
#pragma once

#include <pyknos/codecs/detail/delta_units.hpp>
#include <pyknos/codecs/detail/gap_codes.hpp>
#include <pyknos/codecs/detail/plain_indices.hpp>
#include <pyknos/codecs/detail/value_cursors.hpp>
#include <pyknos/formats/coded_rows.hpp>
#include <pyknos/formats/detail/encoder.hpp>

namespace pyknos::detail {

/// The codecs that are picked at run time, by Layout::index_coding and Layout::value_coding.
struct GapCodes {};
struct AnyValueCoding {};

template <class Codec, class T>
void write_with(const RowBlock& block, const T* items, ByteWriter& out) {
  typename Codec::Encoder encoder;
  for (int row = 0; row < block.rows(); ++row)
    encoder.add_row(items + block.starts[row], static_cast<int>(block.length(row)));
  const std::vector<std::uint8_t> bytes = encoder.finish();
  out.append(bytes.data(), static_cast<std::int64_t>(bytes.size()));
}

template <class Codec>
struct IndexCodec {
  static CodecEncoder encoder(const CrsInput& /*input*/, const Options& /*options*/, Layout& /*layout*/) {
    return {{}, [](const RowBlock& block, ByteWriter& indices) {
              put_row_lengths(block, indices);
              write_with<Codec>(block, block.columns.data(), indices);
            }};
  }

  struct Reader {
    typename Codec::Cursor cursor;

    PYKNOS_INLINE Reader(const CodecBytes& /*bytes*/, const std::uint8_t* begin) : cursor(begin) {}
    PYKNOS_INLINE void begin_row() { cursor.begin_row(); }
    PYKNOS_INLINE void fill(std::int64_t* columns, int count) {
      for (int i = 0; i < count; ++i) columns[i] = cursor.next();
    }
  };
  template <class Consumer>
  using Cursor = ColumnsCursor<Reader, typename Consumer::Stream>;
};

template <>
struct IndexCodec<PlainIndices> {
  static CodecEncoder encoder(const CrsInput& input, const Options& /*options*/, Layout& layout) {
    layout.index_coding = IndexCoding::plain;
    return encode_plain_indices(input);
  }
  template <class Consumer>
  using Cursor = PlainIndicesCursor<Consumer::specialised, typename Consumer::Stream>;
};

template <>
struct IndexCodec<DeltaUnits> {
  static CodecEncoder encoder(const CrsInput& /*input*/, const Options& options, Layout& layout) {
    layout.index_coding = IndexCoding::delta_units;
    return encode_delta_units(options.delta_units);
  }
  template <class Consumer>
  using Cursor = DeltaUnitsCursor<Consumer::specialised, typename Consumer::Stream>;
};

template <>
struct IndexCodec<GapCodes> {
  static CodecEncoder encoder(const CrsInput& input, const Options& options, Layout& layout) {
    layout.index_coding = options.indices;
    return encode_gap_codes(input, options.indices, options.huffman);
  }
  template <class Consumer>
  using Cursor = ColumnsCursor<GapReader<typename Consumer::Tag>, typename Consumer::Stream>;
};

template <class Codec>
struct ValueCodec {
  template <class Scalar>
  static CodecEncoder encoder(const CrsInput& /*input*/, const Options& /*options*/, Layout& /*layout*/) {
    return {{}, [](const RowBlock& block, ByteWriter& values) {
              write_with<Codec>(block, reinterpret_cast<const Scalar*>(block.values), values);
            }};
  }

  template <class Scalar, class Consumer>
  struct Cursor {
    typename Codec::Cursor cursor;
    Scalar pack[pack_size] = {};

    PYKNOS_INLINE explicit Cursor(const CodecBytes& bytes) : cursor(bytes.begin) {}
    PYKNOS_INLINE void begin_row() { cursor.begin_row(); }
    PYKNOS_INLINE Plain<Scalar> take(int count) {
      for (int i = 0; i < count; ++i) pack[i] = cursor.next();
      return {pack};
    }
  };
};

template <>
struct ValueCodec<AnyValueCoding> {
  template <class Scalar>
  static CodecEncoder encoder(const CrsInput& input, const Options& options, Layout& layout) {
    layout.value_coding = options.values;
    return encode_row_values(input, options.values, options.loss, layout.value_kind);
  }
  template <class Scalar, class Consumer>
  using Cursor = AnyValueCursor<Scalar, typename Consumer::Tag>;
};

template <ValueCoding Coding>
struct FixedValueCoding : ValueCodec<AnyValueCoding> {
  template <class Scalar>
  static CodecEncoder encoder(const CrsInput& input, const Options& /*options*/, Layout& layout) {
    return ValueCodec<AnyValueCoding>::encoder<Scalar>(input, {Format::coded, {}, Coding}, layout);
  }
};

template <>
struct ValueCodec<PlainValues> : FixedValueCoding<ValueCoding::plain> {};
template <>
struct ValueCodec<IndexedValues> : FixedValueCoding<ValueCoding::dictionary> {};

}  // namespace pyknos::detail
