#include <pyknos/core/detail/numbers/complex.hpp>
#include <pyknos/formats/detail/sliced/sliced.hpp>

namespace pyknos::detail {
namespace {

/// The search stops at the diagonal entry, which is the first in a multigrid's matrix.
template <class Scalar>
void find_diagonal(const sliced::Slice<Scalar>& slice, int lane, int i, std::int64_t row, Scalar* diagonal) {
  for (int step = 0; step < slice.steps_of(lane); ++step) {
    const std::int64_t j = row - slice.column(step, lane);
    if (j < 0 || j >= slice.width) continue;
    diagonal[row] = slice.value(step, i, static_cast<int>(j), lane);
    return;
  }
}

}  // namespace

bool Descriptor<Format::sliced>::copy_diagonal(const Encoding& matrix, std::int64_t chunk, void* diagonal) {
  const sliced::Headers<> headers(matrix, chunk);
  with_scalar(matrix.scalar, [&](auto zero) {
    using Scalar = decltype(zero);
    for (int number = 0; number < headers.count; ++number) {
      const sliced::Slice<Scalar> slice(matrix, chunk, headers.first[number]);
      for (int i = 0; i < slice.height; ++i) {
        for (int lane = 0; lane < pack_size; ++lane)
          find_diagonal(slice, lane, i, matrix.first_row(chunk) + slice.header.rows[lane] + i,
                        static_cast<Scalar*>(diagonal));
      }
    }
  });
  return true;
}

}  // namespace pyknos::detail
