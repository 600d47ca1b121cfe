#include <pyknos/core/detail/host/arrays.hpp>
#include <pyknos/core/detail/numbers/complex.hpp>
#include <pyknos/formats/detail/sliced/sliced.hpp>

namespace pyknos::detail {

/// The vector kernel multiplies the padding and the decoder skips it, so the two agree only if it is zero.
void Descriptor<Format::sliced>::validate_tables(const Encoding& matrix) {
  validate_directory(matrix, INT64_MAX);
  const auto check_padding = [](const auto& slice, auto zero) {
    for (int lane = 0; lane < pack_size; ++lane) {
      for (int step = std::max(slice.steps_of(lane), 0); step < slice.steps; ++step) {
        for (int at = 0; at < slice.height * slice.width; ++at)
          expect(slice.value(step, at / slice.width, at % slice.width, lane) == zero, "its padding is not zero");
      }
    }
  };
  for_each_index("pyknos::validate", matrix.chunks, [&](std::int64_t chunk) {
    const sliced::Headers<ChunkStream<true>> headers(matrix, chunk);
    with_scalar(matrix.scalar, [&](auto zero) {
      for (int number = 0; number < headers.count; ++number)
        check_padding(sliced::Slice<decltype(zero), ChunkStream<true>>(matrix, chunk, headers.first[number]), zero);
    });
  });
}

}  // namespace pyknos::detail
