/// The row formats. A chunk is one stream from an index codec and one from a value codec, which two cursors read in
/// step. CSR-DU, CSR-VI, CSR-DUVI and Lindquist's combinations are all this one decoder.
#pragma once

#include <pyknos/formats/detail/consumer.hpp>
#include <pyknos/formats/detail/rows/codecs.hpp>

namespace pyknos::detail {

template <class Indices, class Values>
struct CursorPair {
  Indices indices;
  Values values;

  /// Calls f(columns, values, mask) for each pack of the next row.
  template <class F>
  PYKNOS_INLINE void row(const F& f) {
    values.begin_row();
    indices.row([&](const auto& columns, int count, auto mask)
                    PYKNOS_INLINED { f(columns, values.take(count), mask); });
  }

  PYKNOS_INLINE void skip_row() {
    row([](const auto&...) PYKNOS_INLINED {});
  }
};

/// The layout is read after the codecs have filled in their parts of it.
Draft encode_rows(const CrsInput& input, const Request& request, const Layout& layout, CodecEncoder indices,
                  CodecEncoder values);

/// For CSR-DU, CSR-VI, CSR-DUVI and Format::coded.
Draft encode_named_rows(const CrsInput& input, const Request& request);

template <class Codecs>
struct Rows {
  using Index = IndexCodec<typename Codecs::index_codec>;
  using Value = ValueCodec<typename Codecs::value_codec>;

  template <class Scalar>
  static Draft encode(const CrsInput& input, const Request& request, Format format = Format::coded) {
    Layout layout = layout_of(input, format);
    CodecEncoder indices = Index::encoder(input, request, layout);
    return encode_rows(input, request, layout, std::move(indices),
                       Value::template encoder<Scalar>(input, request, layout));
  }

  template <class Scalar, class Consumer>
  PYKNOS_INLINE static void decode(const Encoding& matrix, std::int64_t chunk, const Consumer& consumer) {
    const typename Value::template Cursor<Scalar, Consumer> any(matrix.values_of(chunk));
    consumer.label("rows");
    with_values<Consumer::specialised>(
        any, [&](const auto& values) PYKNOS_INLINED { decode_rows(matrix.indices_of(chunk), values, consumer); });
  }

 private:
  template <class Values, class Consumer>
  PYKNOS_OUTLINE static void decode_rows(const CodecBytes& indices, const Values& values, const Consumer consumer) {
    using Indices = typename Index::template Cursor<Consumer>;
    CursorPair<Indices, Values> cursor{Indices(indices), values};
    const auto packs_of = [&](const auto& f) PYKNOS_INLINED {
      if constexpr (Consumer::in_team) {
        CursorPair<Indices, Values>(cursor).row(f);
      } else {
        cursor.row(f);
      }
    };
    for (int row = 0, rows = indices.rows; row < rows; ++row) {
      consumer(OneRow<decltype(packs_of)>{{}, row, packs_of}, row);
      if constexpr (Consumer::in_team) cursor.skip_row();
    }
  }
};

}  // namespace pyknos::detail
