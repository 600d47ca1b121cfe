/// The sliced format. bytes.hpp has the layout.
#pragma once

#include <pyknos/formats/detail/consumer.hpp>
#include <pyknos/formats/detail/descriptor.hpp>
#include <pyknos/formats/detail/sliced/multiply.hpp>

namespace pyknos::detail {
namespace sliced {

/// Row i of each lane of a slice. It works out the columns and values of the lanes from first_lane to end_lane.
template <class Scalar, class Stream>
struct SliceStrip {
  static constexpr int max_packs = 1;
  Constant<1> packs;
  const Slice<Scalar, Stream>& slice;
  int i;
  int first_lane = 0, end_lane = pack_size;

  PYKNOS_INLINE Offsets<std::uint8_t> rows(int /*p*/) const { return {i, slice.header.rows}; }

  template <class F>
  PYKNOS_INLINE void for_each_pack(const F& f) const {
    Listed columns{};
    Scalar room[pack_size] = {};
    PYKNOS_ROLLED
    for (int at = 0; at < slice.steps * slice.width; ++at) {
      const int step = at / slice.width, j = at % slice.width;
      SomeLanes mask{0};
      PYKNOS_ROLLED
      for (int lane = first_lane; lane < end_lane; ++lane) {
        columns.index[lane] = slice.column(step, lane) + j;
        if (slice.has_halves) room[lane] = slice.value(step, i, j, lane);
        mask.bits |= (step < slice.steps_of(lane) ? 1U : 0U) << lane;
      }
      const std::int64_t first = (std::int64_t{at} * slice.height + i) * pack_size;
      f(0, columns, Plain<Scalar>{slice.has_halves ? room : static_cast<const Scalar*>(slice.values) + first}, mask);
    }
  }

  friend PYKNOS_INLINE SliceStrip in_lane(const SliceStrip& strip, int lane) {
    return {{}, strip.slice, strip.i, lane, lane + 1};
  }
};

}  // namespace sliced

struct Sliced {
  /// The rows need not be sorted.
  static Draft encode(const CrsInput& input, const Request& request);

  template <class Scalar, class Consumer>
  PYKNOS_OUTLINE static void decode(const Encoding& matrix, std::int64_t chunk, const Consumer consumer) {
    using Stream = typename Consumer::Stream;
    const sliced::Headers<Stream> headers(matrix, chunk);
    consumer.label("slices");
    for (int number = 0; number < headers.count; ++number) {
      const sliced::Slice<Scalar, Stream> slice(matrix, chunk, headers.first[number]);
      for (int i = 0; i < slice.height; ++i) consumer(sliced::SliceStrip<Scalar, Stream>{{}, slice, i}, number);
    }
  }
};

template <>
struct Descriptor<Format::sliced> : DescriptorDefaults<Sliced> {
  static constexpr const char* name = "sliced";
  static constexpr std::array optional_values{ValueCoding::half};
  using TeamDecoder = Sliced;

  static void validate_layout(const Layout& layout) {
    validate_directory_size(layout);
    expect(!layout.cuts_rows, "its rows are in pieces");
  }
  static void validate_tables(const Encoding& matrix);

  static bool copy_diagonal(const Encoding& matrix, std::int64_t chunk, void* diagonal);

  static constexpr int least_entry_bytes(int scalar_bytes) { return scalar_bytes; }

  /// For a multigrid, whose floats the library may have no other kernels for.
  template <class Scalar>
  static constexpr auto sum_rows = sliced::sum_rows_portably<Scalar>;

  struct FastPaths : NoFastPaths {
    template <class Lanes, class Scalar>
    PYKNOS_INLINE static bool store_chunk(const Encoding& matrix, std::int64_t chunk, Scaling<Scalar> scaling,
                                          const Scalar* x, Scalar* y, Scalar* sums) {
      if (!sliced::MultiplySlices<Lanes, Scalar>::sum_rows(matrix, chunk, x, sums)) return false;
      if (y == sums) return true;
      for (int row = 0, rows = matrix.rows_in(chunk); row < rows; ++row) scaling.store(y[row], sums[row]);
      return true;
    }
  };
};

}  // namespace pyknos::detail
