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

void validate_layout(const Layout& a) {
  constexpr std::int64_t largest = std::int64_t{1} << 56;
  expect(a.format > Format::automatic && a.format <= Format::coded && a.scalar <= ScalarKind::complex64 &&
             a.index_coding <= IndexCoding::sz && a.value_coding <= ValueCoding::zfp &&
             a.value_kind <= ValueKind::codes32,
         "it has an unknown format");
  expect(a.format == Format::coded || has_own_codings(a), "its codings are not those of its format");
  expect(a.rows >= 0 && a.rows < largest && a.cols >= 0 && a.nnz >= 0 && a.nnz < largest && a.chunks >= 0 &&
             a.chunks <= UINT32_MAX,
         "it has an impossible size");
  expect(a.order.bytes == 0 || (is_bro(a.format) && a.order.bytes == 2 * a.rows), "its row order has the wrong size");
  expect(a.value_coding != ValueCoding::one_bit || a.value_table.bytes == 2 * size_of(a.scalar),
         "its table lacks a value");
  expect(a.value_coding != ValueCoding::zfp || a.value_kind == ValueKind::plain, "its ZFP values are not plain");
  if (a.format == Format::csr && a.rows == 0 && a.bytes() == 0)
    return expect(a.nnz + a.chunks == 0, "it has no rows for its entries");
  if (a.format == Format::csr) return validate_csr(a);
  expect(a.rows_per_chunk == 0 && a.directory.bytes == (a.chunks + 1) * static_cast<std::int64_t>(sizeof(ChunkStart)),
         "its directory has the wrong size");
}

}  // namespace pyknos::detail
