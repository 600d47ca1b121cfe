#include "header.hpp"

#include "checksum.hpp"

#include <pyknos/core/error.hpp>
#include <pyknos/matrix/detail/encoding/validate.hpp>

namespace pyknos::detail {
namespace {

/// The order of the fields in a file, which can only be added to.
template <class F>
void for_each_field(Layout& a, Options& o, const F& f) {
  const auto each = [&](auto&... fields) { (f(fields), ...); };
  each(a.format, a.scalar, a.index_coding, a.value_coding, a.value_kind, a.rows, a.cols, a.nnz, a.chunks);
  each(a.rows_per_chunk, a.row_map_width, a.cuts_rows);
  for (Section* section : a.sections()) each(section->bytes);
  each(o.format, o.indices, o.values, o.goal, o.multiplications, o.delta_units.seq, o.delta_units.split, o.csx);
  each(o.bro.slice_height, o.bro.symbol_bits, o.bro.lanes_per_row, o.bro.reorder, o.huffman.window,
       o.huffman.code_first);
  each(o.loss.absolute_error, o.loss.relative_error, o.loss.sz_predictors, o.loss.zfp_rate);
}

/// A field that is not set is -1, which as a double is a NaN.
template <class T>
std::int64_t to_field(const T& value) {
  return static_cast<std::int64_t>(value);
}
template <class T>
std::int64_t to_field(const std::optional<T>& value) {
  return value ? load_unaligned<std::int64_t>(&*value) : -1;
}

template <class T>
void from_field(std::int64_t field, T& value) {
  value = static_cast<T>(field);
  expect(to_field(value) == field, "a field of its header is out of range");
}
template <class T>
void from_field(std::int64_t field, std::optional<T>& value) {
  value = field == -1 ? std::nullopt : std::optional(load_unaligned<T>(&field));
}

std::uint32_t checksum_of(const SavedHeader& header) { return crc32c(&header, offsetof(SavedHeader, checksum)); }

}  // namespace

SavedHeader make_header(Layout layout, Options options, std::uint32_t body_checksum) {
  SavedHeader header{{}, saved_version, body_checksum, {}, 0, 0};
  saved_magic.copy(header.magic, sizeof(header.magic));
  std::int64_t* field = header.fields;
  for_each_field(layout, options, [&](const auto& value) { *field++ = to_field(value); });
  header.checksum = checksum_of(header);
  return header;
}

void parse_header(const SavedHeader& header, std::int64_t body_bytes, Layout& layout, Options& options) {
  if (header.version > saved_version) {
    fail("it has version ", header.version, " of the format, but this release reads up to ", saved_version,
         "; use a newer Pyknos");
  }
  expect(header.checksum == checksum_of(header) && header.version > 0, "its header's checksum is wrong");
  const std::int64_t* field = header.fields;
  for_each_field(layout, options, [&](auto& value) { from_field(*field++, value); });
  for (const Section* section : layout.sections()) {
    expect(section->bytes >= 0 && section->bytes < std::int64_t{1} << 56, "a section has an impossible size");
  }
  layout.place_sections();
  validate_layout(layout);
  check_options(options);
  if (layout.bytes() != body_bytes) {
    fail("it should have ", layout.bytes() + sizeof(header), " bytes, but has ", body_bytes + sizeof(header),
         layout.bytes() > body_bytes ? "; it was cut short" : "");
  }
}

}  // namespace pyknos::detail
