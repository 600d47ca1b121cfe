/// The row formats. A chunk is one stream from an index codec and one from a value codec, which two cursors read in
/// step. CSR-DU, CSR-VI, CSR-DUVI and Lindquist's combinations are all this one decoder.
#pragma once

#include <pyknos/formats/detail/consumer.hpp>
#include <pyknos/formats/detail/descriptor.hpp>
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
                  CodecEncoder values, bool are_users);

bool rows_have_passes(const Layout& matrix);
void list_rows(const Encoding& matrix, std::int64_t chunk, WorkWriter& work);

template <class Codecs>
struct Rows {
  using Index = IndexCodec<typename Codecs::index_codec>;
  using Value = ValueCodec<typename Codecs::value_codec>;

  /// Scalar is void for the formats that the library names.
  template <class Scalar>
  static Draft encode(const CrsInput& input, const Request& request, Format format = Format::coded) {
    Layout layout = layout_of(input, format);
    CodecEncoder indices = Index::encoder(input, request, layout);
    return encode_rows(input, request, layout, std::move(indices),
                       Value::template encoder<Scalar>(input, request, layout), /*are_users=*/!std::is_void_v<Scalar>);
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
    const auto packs_of = [&](const auto& f) PYKNOS_INLINED { cursor.row(f); };
    for (int row = 0, rows = indices.rows; row < rows; ++row)
      consumer(OneRow<decltype(packs_of)>{{}, row, packs_of}, row);
  }
};

/// A GPU gives each row of plain indices or delta units a thread, or several, if the values can be read at any place.
/// All other codes can only be read in order, so one thread takes a whole chunk.
template <class Codecs>
struct AnyRowsDescriptor : DescriptorDefaults<Rows<Codecs>> {
  static bool has_passes(const Layout& matrix) { return rows_have_passes(matrix); }
  static constexpr ListChunk list_chunk = list_rows;
};

/// A row format whose index codec is fixed. The library's value codecs are picked at run time, and do not need the
/// scalar's type.
template <class Indices, class Values>
struct RowsDescriptor : AnyRowsDescriptor<CodedRows<Indices, AnyValueCoding>> {
  static Draft encode(const CrsInput& input, const Request& request) {
    return Rows<CodedRows<Indices, Values>>::template encode<void>(input, request, request.format);
  }
};

template <class Values>
struct DeltaUnitsDescriptor : RowsDescriptor<DeltaUnits, Values> {
  static constexpr IndexCoding indices = IndexCoding::delta_units;

  static void parse_parameter(std::string_view name, std::string_view text, Options& options) {
    parse_number(name, text, &options.delta_units.seq);
  }
};

template <>
struct Descriptor<Format::csr_du> : DeltaUnitsDescriptor<PlainValues> {
  static constexpr const char* name = "csr-du";
  static constexpr bool stands_for_its_indices = true;
  static constexpr std::array cpu_costs{FormatCosts{7, 110, 200}};

  static constexpr int least_entry_bytes(int scalar_bytes) { return scalar_bytes; }
};

template <>
struct Descriptor<Format::csr_vi> : RowsDescriptor<PlainIndices, IndexedValues> {
  static constexpr const char* name = "csr-vi";
  static constexpr ValueCoding values = ValueCoding::dictionary;
  static constexpr std::array cpu_costs{FormatCosts{10, 70, 400}};
  static constexpr bool gains_from_avx512 = true;  // It looks up a small table in one instruction.
};

template <>
struct Descriptor<Format::csr_duvi> : DeltaUnitsDescriptor<IndexedValues> {
  static constexpr const char* name = "csr-duvi";
  static constexpr ValueCoding values = ValueCoding::dictionary;
  static constexpr std::array cpu_costs{FormatCosts{11, 110, 450}};
};

template <>
struct Descriptor<Format::coded> : AnyRowsDescriptor<CodedRows<GapCodes, AnyValueCoding>> {
  static constexpr const char* name = "coded";
  static constexpr bool takes_any_codings = true;

  static Draft encode(const CrsInput& input, const Request& request);

  template <class F>
  static PYKNOS_INLINED void with_decoder(const Layout& matrix, const F& f) {
    if (matrix.index_coding == IndexCoding::plain) return f(Rows<CodedRows<PlainIndices, AnyValueCoding>>());
    if (matrix.index_coding == IndexCoding::delta_units) return f(Rows<CodedRows<DeltaUnits, AnyValueCoding>>());
    f(Rows<CodedRows<GapCodes, AnyValueCoding>>());
  }

  static bool is_slow_to_decode(const Layout& matrix);
  static void parse_parameter(std::string_view full_name, std::string_view text, Options& options);
  static void validate_layout(const Layout& layout);
  static void validate_tables(const Encoding& matrix);

  static constexpr int least_entry_bytes(int scalar_bytes) { return scalar_bytes; }
};

}  // namespace pyknos::detail
