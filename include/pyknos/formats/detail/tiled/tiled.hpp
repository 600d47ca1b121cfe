/// The tiled format, which gives each tile of rows the cheapest of a few vector-friendly encodings. bytes.hpp has the
/// layout.
#pragma once

#include <pyknos/formats/detail/descriptor.hpp>
#include <pyknos/formats/detail/tiled/decoder.hpp>
#include <pyknos/formats/detail/tiled/store_diagonals.hpp>
#include <pyknos/formats/detail/tiled/store_stencil.hpp>

namespace pyknos::detail {

template <>
struct Descriptor<Format::tiled> : DescriptorDefaults<Tiled> {
  static constexpr const char* name = "tiled";
  static constexpr std::array optional_values{ValueCoding::single};
  using TeamDecoder = Tiled;
  static constexpr std::array cpu_costs{FormatCosts{6, 25, 260}};
  static constexpr std::array gpu_costs{FormatCosts{20, 53, 8000}};
  static constexpr bool gains_from_avx512 = true;
  static constexpr bool gains_from_wide_kernels = true;
  static constexpr bool has_kernels_for_all_scalars = true;

  static double estimate_bytes(const CrsInput& input, const CrsInput& sample, Request& request);

  /// Tiles whose strips each finish their rows go straight to y.
  struct FastPaths {
    template <class Lanes, class Scalar>
    PYKNOS_INLINE static bool store_chunk(const Encoding& matrix, std::int64_t chunk, Scaling<Scalar> scaling,
                                          const Scalar* x, Scalar* y, Scalar* /*sums*/) {
      if (Tiled::is_all(tiled::PartKind::diagonals, matrix, chunk)) {
        Tiled::decode_diagonals<Scalar>(matrix, chunk, tiled::StoreDiagonals<Lanes>{{}, scaling, x, y});
        return true;
      }
      if (!Tiled::is_all(tiled::PartKind::stencil, matrix, chunk)) return false;
      store_stencil<Lanes>(matrix, chunk, scaling, x, y);
      return true;
    }

    /// A stencil that is followed by other parts, as at the edge of a rank's grid, where they hold the ghost columns.
    template <class Lanes, class Scalar>
    PYKNOS_INLINE static bool store_first_part(const Encoding& matrix, std::int64_t chunk, const Scalar* x,
                                               Scalar* sums) {
      if (!Tiled::begins_with(tiled::PartKind::stencil, matrix, chunk)) return false;
      store_stencil<Lanes>(matrix, chunk, Scaling<Scalar>{1, 0}, x, sums);
      return true;
    }

    template <class Scalar, class F>
    static bool describe_first_part(const Encoding& matrix, std::int64_t chunk, const F& f) {
      static_assert(ConstantDiagonal<Scalar>::rows_per_mask == tiled::diagonal_rows);
      if (!Tiled::begins_with(tiled::PartKind::stencil, matrix, chunk)) return false;
      Scalar weights[tiled::max_stencil_points];
      const auto stencil = Tiled::stencil_of(matrix, chunk, weights);
      const auto describe = [&](tiled::Diagonals run, const std::uint32_t* masks) {
        for (int i = run.begin; i < run.end; ++i) {
          f(ConstantDiagonal<Scalar>{std::int64_t{stencil.columns[i]} + run.shift, weights[run.weight_of(i)],
                                     reinterpret_cast<const std::uint8_t*>(masks), sizeof(tiled::Sides)});
        }
      };
      describe(stencil.on(tiled::Side::left), &stencil.sides->left);
      describe(stencil.on(tiled::Side::middle), nullptr);
      describe(stencil.on(tiled::Side::right), &stencil.sides->right);
      describe(stencil.singles(), nullptr);
      return true;
    }

   private:
    template <class Lanes, class Scalar>
    PYKNOS_INLINE static void store_stencil(const Encoding& matrix, std::int64_t chunk, Scaling<Scalar> scaling,
                                            const Scalar* x, Scalar* y) {
      prefetch_small_tiles(matrix, chunk);
      Scalar weights[tiled::max_stencil_points];
      tiled::StoreStencil<Lanes>::store(Tiled::stencil_of(matrix, chunk, weights), matrix.rows_in(chunk), scaling, x,
                                        y);
    }

    /// A stencil's tile is so small that a few cache lines are the whole of one.
    PYKNOS_INLINE static void prefetch_small_tiles(const Encoding& matrix, std::int64_t chunk) {
      const ChunkStart& start = matrix.start(chunk);
      for (int bytes = 0; bytes < 128; bytes += 64) {
        prefetch(matrix.at(matrix.indices, start.indices), prefetch_distance / 4 + bytes);
        prefetch(matrix.at(matrix.values, start.values), prefetch_distance / 4 + bytes);
      }
      prefetch(&start, prefetch_distance / 8);
    }
  };
};

}  // namespace pyknos::detail
