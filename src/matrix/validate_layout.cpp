#include <pyknos/formats/detail/decode.hpp>
#include <pyknos/matrix/detail/validate.hpp>

namespace pyknos::detail {
namespace {

constexpr auto expect = ChunkStream<true>::expect;

void validate_csr(const Layout& a) {
  expect(a.rows_per_chunk >= 1 && a.rows_per_chunk <= max_chunk_rows && !a.cuts_rows,
         "its chunks have an impossible size");
  expect(a.chunks == (a.rows + a.rows_per_chunk - 1) / a.rows_per_chunk, "its chunks do not cover its rows");
  expect(a.row_map_width == 4 || a.row_map_width == 8, "its row map has an impossible width");
  expect(a.values.bytes == a.nnz * size_of(a.scalar) &&
             a.indices.bytes == Csr::columns_offset(a) + (a.nnz + pack_size - 1) * (Csr::has_wide_columns(a) ? 8 : 4),
         "its arrays do not have the size of its entries");
}

bool has_own_codings(const Layout& a) {
  const bool units = a.format == Format::csr_du || a.format == Format::csr_duvi;
  const bool dictionary = a.format == Format::csr_vi || a.format == Format::csr_duvi;
  const bool optional = (is_bro(a.format) && a.value_coding == ValueCoding::dictionary) ||
                        (a.format == Format::tiled && a.value_coding == ValueCoding::single);
  return a.index_coding == (units ? IndexCoding::delta_units : IndexCoding::plain) &&
         (optional || a.value_coding == (dictionary ? ValueCoding::dictionary : ValueCoding::plain));
}

}  // namespace

void validate_layout(const Layout& layout) {
  constexpr std::int64_t largest = std::int64_t{1} << 56;
  expect(layout.format > Format::automatic && layout.format <= Format::coded &&
             layout.scalar <= ScalarKind::complex64 && layout.index_coding <= IndexCoding::sz &&
             layout.value_coding <= ValueCoding::zfp && layout.value_kind <= ValueKind::codes32,
         "it has an unknown format");
  expect(layout.format == Format::coded || has_own_codings(layout), "its codings are not those of its format");
  expect(layout.rows >= 0 && layout.rows < largest && layout.cols >= 0 && layout.nnz >= 0 && layout.nnz < largest &&
             layout.chunks >= 0 && layout.chunks <= UINT32_MAX,
         "it has an impossible size");
  expect(layout.order.bytes == 0 || (is_bro(layout.format) && layout.order.bytes == 2 * layout.rows),
         "its row order has the wrong size");
  expect(layout.value_coding != ValueCoding::one_bit || layout.value_table.bytes == 2 * size_of(layout.scalar),
         "its table lacks a value");
  expect(layout.value_coding != ValueCoding::zfp || layout.value_kind == ValueKind::plain,
         "its ZFP values are not plain");
  if (layout.format == Format::csr && layout.rows == 0 && layout.bytes() == 0)
    return expect(layout.nnz + layout.chunks == 0, "it has no rows for its entries");
  if (layout.format == Format::csr) return validate_csr(layout);
  expect(layout.rows_per_chunk == 0 &&
             layout.directory.bytes == (layout.chunks + 1) * static_cast<std::int64_t>(sizeof(ChunkStart)),
         "its directory has the wrong size");
}

}  // namespace pyknos::detail
