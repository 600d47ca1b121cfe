/// The kernels of the sliced format. bytes.hpp has the layout.
#pragma once

#include <pyknos/formats/detail/sliced/bytes.hpp>

#include <algorithm>

namespace pyknos::detail::sliced {

/// Sets the sums of a chunk's rows without vector registers, and without multiplying the padding.
template <class Scalar>
PYKNOS_KERNEL void sum_rows_portably(const Encoding& matrix, std::int64_t chunk, const Scalar* x, Scalar* sums) {
  std::fill_n(sums, matrix.rows_in(chunk), Scalar(0));
  const Headers<> headers(matrix, chunk);
  for (int number = 0; number < headers.count; ++number) {
    const Slice<Scalar> slice(matrix, chunk, headers.first[number]);
    for (int lane = 0; lane < pack_size; ++lane) {
      for (int i = 0; i < slice.height; ++i) {
        Scalar sum(0);
        for (int step = 0, steps = slice.steps_of(lane); step < steps; ++step) {
          const Scalar* elements = x + slice.column(step, lane);
          for (int j = 0; j < slice.width; ++j) sum += slice.value(step, i, j, lane) * elements[j];
        }
        sums[slice.header.rows[lane] + i] += sum;
      }
    }
  }
}

/// The vector kernel, in which a register holds one value of each lane.
template <class Lanes, class Scalar>
class MultiplySlices {
 public:
  /// Sets the sums of a chunk's rows. Padding is multiplied too, which changes no sum unless x is not finite. So it
  /// returns false if any sum is a NaN, and the caller must then take a kernel that leaves the padding out.
  PYKNOS_OUTLINE static bool sum_rows(const Encoding& matrix, std::int64_t chunk, const Scalar* x, Scalar* sums) {
    for (int row = 0, rows = matrix.rows_in(chunk); row < rows; row += pack_size) Pack{}.store(sums + row);
    const Scalar total = matrix.value_coding == ValueCoding::half ? add_slices<std::uint16_t>(matrix, chunk, x, sums)
                                                                  : add_slices<Scalar>(matrix, chunk, x, sums);
    return total == total;  // NOLINT(misc-redundant-expression): false for a NaN, real or complex.
  }

 private:
  using Pack = typename Lanes::Pack;

  PYKNOS_INLINE static Pack load(const Scalar* values) { return Pack::load(values); }
  PYKNOS_INLINE static Pack load(const std::uint16_t* halves) { return Pack::load_halves(halves); }

  /// Returns the sum of all sums.
  template <class Stored>
  PYKNOS_INLINE static Scalar add_slices(const Encoding& matrix, std::int64_t chunk, const Scalar* x, Scalar* sums) {
    const Headers<> headers(matrix, chunk);
    Pack total{};
    for (int number = 0; number < headers.count; ++number) {
      const Slice<Scalar> slice(matrix, chunk, headers.first[number]);
      const auto add = [&](auto height) PYKNOS_INLINED { add_slice<Stored>(slice, height, x, sums, total); };
      switch (slice.height) {
        case 1:
          add(Constant<1>());
          break;
        case 2:
          add(Constant<2>());
          break;
        case 3:
          add(Constant<3>());
          break;
        case 4:
          add(Constant<4>());
          break;
        default:
          add(Constant<max_height>());
      }
    }
    return total.sum();
  }

  template <class Stored, int Height>
  PYKNOS_INLINE static void add_slice(const Slice<Scalar>& slice, Constant<Height> height, const Scalar* x,
                                      Scalar* sums, Pack& total) {
    constexpr int per_value = std::is_same_v<Stored, Scalar> ? 1 : parts_of<Scalar>;
    constexpr int packs_per_line = sizeof(Stored) < 8 ? 64 / (pack_size * sizeof(Stored) * per_value) : 1;
    Pack sum[Height] = {};
    const auto* values = static_cast<const Stored*>(slice.values);
    const auto multiply = [&](Pack elements) PYKNOS_INLINED {
      repeat<Height>(height, [&](int i) PYKNOS_INLINED {
        if (i % packs_per_line == 0) prefetch(values, prefetch_distance);
        sum[i].multiply_add(load(values), elements);
        values += pack_size * per_value;
      });
    };
    const auto gather_steps = [&](const auto* offsets) PYKNOS_INLINED {
      const Scalar* const first = x + slice.header.base;
      for (const auto* end = offsets + std::int64_t{slice.steps} * pack_size; offsets != end; offsets += pack_size) {
        prefetch(offsets, prefetch_distance);
        multiply(Lanes::pick(first, offsets));
        if constexpr (Height > 1) {
          PYKNOS_ROLLED
          for (int j = 1; j < slice.width; ++j) multiply(Lanes::pick(first + j, offsets));
        }
      }
    };
    if (slice.columns == Columns::near) {
      gather_steps(static_cast<const std::uint16_t*>(slice.offsets));
    } else if (slice.columns == Columns::far) {
      gather_steps(static_cast<const std::uint32_t*>(slice.offsets));
    } else if constexpr (Height == 1) {
      prefetch(&slice.header, prefetch_distance);
      for (int step = 0; step < slice.steps; ++step) multiply(Pack::load(x + slice.column(step, 0)));
    }
    repeat<Height>(height, [&](int i) PYKNOS_INLINED {
      Pack scaled = sum[i];
      if (slice.scales != nullptr) {
        Scalar scales[pack_size];
        for (int lane = 0; lane < pack_size; ++lane) scales[lane] = slice.scales[i * pack_size + lane];
        scaled = Pack{};
        scaled.multiply_add(sum[i], Pack::load(scales));
      }
      total += scaled;
      if (Height == 1 && slice.columns == Columns::diagonal) return scaled.store(sums + slice.header.rows[0]);
      scaled.add_each_to(sums + i, slice.header.rows);
    });
  }
};

}  // namespace pyknos::detail::sliced
