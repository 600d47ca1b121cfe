#include "scalar_decoders.hpp"

#include <pyknos/core/detail/host/parallel.hpp>
#include <pyknos/matrix/detail/encoding/validate.hpp>

namespace pyknos::detail {

void validate_bytes(const Encoding& matrix) {
  if (matrix.bytes() == 0) return;
  with_format(matrix.format, [&](auto format) { format.validate_tables(matrix); });
  if (!has_row_chunks(matrix)) return;  // A format without strips has checked its chunks too.
  const auto check = scalar_decoders(matrix.scalar).check;
  const Encoding stored = as_stored(matrix);
  host_parallel_for("pyknos::validate", matrix.chunks, [&](std::int64_t chunk) { check(stored, chunk); });
}

}  // namespace pyknos::detail
