/// Gauss-Seidel in exact row order, straight from the compressed bytes of any format.
///
/// A row depends on its own chunk only through the triangle of entries that point to earlier rows of that chunk. So
/// the chunk is first multiplied by x as it stands, with the vector kernels. Then the triangle is decoded, and corrects
/// each row's residual by the changes to those before it. Diagonals that reach back a whole pack do that a pack at a
/// time. A stencil is not decoded a second time, since its format describes it as a few constant diagonals.
#pragma once

#include <pyknos/matrix/detail/host/kernels.hpp>
#include <pyknos/solvers/detail/relaxation/triangle.hpp>

namespace pyknos::detail {

template <class T>
struct CollectTriangle : ConsumerDefaults {
  Triangle<T>& triangle;
  bool is_started;

  PYKNOS_INLINE bool has_first_part() const { return is_started; }

  template <class Strip, std::enable_if_t<!follows_diagonals<Strip> && !has_dense_blocks<Strip>, int> = 0>
  void operator()(const Strip& strip, int /*key*/) const {
    using Rows = decltype(strip.rows(0));
    constexpr int most_rows = is_one_row<Rows> ? 1 : pack_size;
    ColumnRange wanted[Strip::max_packs][most_rows] = {};
    for (int p = 0; p < strip.packs; ++p) {
      for (int i = 0; i < most_rows; ++i) wanted[p][i] = triangle.columns_that_meet(strip.rows(p)[i], 1);
    }
    strip.for_each_pack([&](int p, const auto& columns, const auto& values, auto mask) PYKNOS_INLINED {
      unsigned lanes = 0;
      for (int i = 0; i < pack_size; ++i) lanes |= (wanted[p][i % most_rows].has(columns[i]) ? 1U : 0U) << i;
      for (lanes &= lane_bits(mask); lanes != 0; lanes &= lanes - 1) {
        const int i = __builtin_ctz(lanes);
        triangle.add(static_cast<int>(strip.rows(p)[i]), columns[i], to_host_type(values[i]));
      }
    });
  }

  template <class Strip, std::enable_if_t<has_dense_blocks<Strip>, int> = 0>
  void operator()(const Strip& strip, int /*key*/) const {
    strip.for_each_block([&](const DenseBlock<T>& block) {
      triangle.add_block(block.row, block.column, block.height, block.values, block.transposed);
    });
  }

  template <class Strip, std::enable_if_t<follows_diagonals<Strip>, int> = 0>
  void operator()(const Strip& strip, int /*key*/) const {
    const auto add = [&](int p, Consecutive columns, const auto& values, auto mask) PYKNOS_INLINED {
      const auto row = static_cast<int>(strip.rows(p).first);
      if (mask.end() == 0 || !triangle.meets(row, columns.first, pack_size)) return;
      T room[pack_size];
      const auto pack = unpacked(values, room);
      if (lane_bits(mask) == lane_bits(AllLanes()))
        return triangle.add_diagonal(row, columns.first, [&](int i) { return T(pack[i]); });
      triangle.add_diagonal(row, columns.first, [&](int i) { return mask.has(i) ? T(pack[i]) : T(0); });
    };
    const bool is_first = strip.rows(0).first == 0;
    const ColumnRange wanted = triangle.columns_that_meet(strip.rows(0).first, Strip::max_packs * pack_size);
    strip.for_each_pack(add, [&](std::int64_t column) PYKNOS_INLINED {
      if (is_first) triangle.note_diagonal(column);
      return wanted.has(column);
    });
  }
};

template <class Codecs, class Scalar, class T>
void collect_triangle(const Encoding& matrix, std::int64_t chunk, Triangle<T>& triangle) {
  bool is_started = false;
  if constexpr (std::is_void_v<Codecs>) {
    const auto add = [&](const ConstantDiagonal<T>& diagonal) { triangle.add_constant(diagonal); };
    is_started = with_format(matrix.format, [&](auto format) {
      return decltype(format)::FastPaths::template describe_first_part<T>(matrix, chunk, add);
    });
  }
  decode_chunk<Codecs, Scalar>(matrix, chunk, CollectTriangle<T>{{}, triangle, is_started});
}

/// Sweeps through a range of chunks, which must hold all pieces of its rows.
template <class Codecs, class Scalar>
void sweep_chunks(const Encoding& matrix, const Sweep<OnHost<Scalar>>& sweep, std::int64_t begin, std::int64_t end) {
  using T = OnHost<Scalar>;
  static thread_local const auto triangle = std::make_unique<Triangle<T>>();
  alignas(64) T sums[chunk_sums];
  T pieces(0);
  for (std::int64_t n = begin; n < end; ++n) {
    const std::int64_t chunk = sweep.backward ? begin + end - 1 - n : n;
    const std::int64_t first_row = matrix.first_row(chunk);
    const int rows = matrix.rows_in(chunk);
    if (sweep.backward && n + 1 < end && matrix.rows_per_chunk == 0) {  // The decoders look only forward.
      for (int bytes = 0; bytes < prefetch_distance; bytes += 64) {
        prefetch(matrix.indices_of(chunk - 1).begin, bytes);
        prefetch(matrix.values_of(chunk - 1).begin, bytes);
      }
    }
    sweep.sum_rows(matrix, chunk, sums_of<T>({sweep.x, 1}), sums);
    pieces = sums[0] += pieces;
    if (sweep.backward ? matrix.continues(chunk) : matrix.is_continued(chunk)) continue;
    pieces = T(0);
    triangle->start(first_row, rows, sweep.backward);
    if (rows > 1) collect_triangle<Codecs, Scalar>(matrix, chunk, *triangle);
    triangle->solve(sweep, sums);
  }
}

#define PYKNOS_SWEEP(T) \
  template void sweep_chunks<void, T>(const Encoding&, const Sweep<T>&, std::int64_t, std::int64_t)

PYKNOS_PRECOMPILED(PYKNOS_SWEEP, Complex)

}  // namespace pyknos::detail
