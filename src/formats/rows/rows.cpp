#include <pyknos/core/error.hpp>
#include <pyknos/formats/detail/rows/rows.hpp>

namespace pyknos::detail {
namespace {

/// The library's value codecs do not need the scalar's type.
template <class Index, class Value>
Draft encode_as(const CrsInput& input, const Request& request) {
  return Rows<CodedRows<Index, Value>>::template encode<void>(input, request, request.format);
}

}  // namespace

Draft encode_rows(const CrsInput& input, const Request& request, const Layout& layout, CodecEncoder indices,
                  CodecEncoder values) {
  const auto encode_chunk = [&](const RowBlock& block, ByteWriter& index_stream, ByteWriter& value_stream) {
    indices.encode(block, index_stream);
    values.encode(block, value_stream);
  };
  return encode_chunks(input, layout, {preferred_chunk_entries(input, request.for_gpu)},
                       {{}, std::move(indices.table), std::move(values.table)}, [&] { return encode_chunk; });
}

Draft encode_named_rows(const CrsInput& input, const Request& request) {
  if (request.format == Format::csr_du) return encode_as<DeltaUnits, PlainValues>(input, request);
  if (request.format == Format::csr_vi) return encode_as<PlainIndices, IndexedValues>(input, request);
  if (request.format == Format::csr_duvi) return encode_as<DeltaUnits, IndexedValues>(input, request);
  if (request.values == ValueCoding::zfp && request.for_gpu)
    fail("pyknos::compress: ZFP values cannot be read on a GPU");
  if (request.indices == IndexCoding::plain) return encode_as<PlainIndices, AnyValueCoding>(input, request);
  if (request.indices == IndexCoding::delta_units) return encode_as<DeltaUnits, AnyValueCoding>(input, request);
  return encode_as<GapCodes, AnyValueCoding>(input, request);
}

}  // namespace pyknos::detail
