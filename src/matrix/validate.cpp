#include "scalar_decoders.hpp"

#include <pyknos/core/detail/host/parallel.hpp>
#include <pyknos/matrix/detail/encoding/validate.hpp>

namespace pyknos::detail {

void validate_layout(const Layout& layout) {
  constexpr std::int64_t largest = std::int64_t{1} << 56;
  expect(is_format(layout.format) && layout.scalar <= ScalarKind::complex64 && layout.index_coding <= IndexCoding::sz &&
             layout.value_coding <= ValueCoding::half && layout.value_kind <= ValueKind::codes32,
         "it has an unknown format");
  const bool has_own_codings = with_format(layout.format, [&](auto format) {
    return format.takes_any_codings ||
           (layout.index_coding == format.indices &&
            (layout.value_coding == format.values || has_optional_values(format, layout.value_coding)));
  });
  expect(has_own_codings, "its codings are not those of its format");
  const ValueCoding coding_of_kind =
      layout.value_kind == ValueKind::narrow ? ValueCoding::single : ValueCoding::dictionary;
  expect(layout.value_kind <= ValueKind::plain || layout.value_coding == coding_of_kind,
         "its values are not in the form of their coding");
  expect(layout.rows >= 0 && layout.rows < largest && layout.cols >= 0 && layout.nnz >= 0 && layout.nnz < largest &&
             layout.chunks >= 0 && layout.chunks <= UINT32_MAX,
         "it has an impossible size");
  with_format(layout.format, [&](auto format) { format.validate_layout(layout); });
}

void validate_bytes(const Encoding& matrix) {
  if (matrix.bytes() == 0) return;
  with_format(matrix.format, [&](auto format) { format.validate_tables(matrix); });
  if (!has_row_chunks(matrix)) return;  // A format without strips has checked its chunks too.
  const auto check = scalar_decoders(matrix.scalar).check;
  const Encoding stored = as_stored(matrix);
  host_parallel_for("pyknos::validate", matrix.chunks, [&](std::int64_t chunk) { check(stored, chunk); });
}

}  // namespace pyknos::detail
