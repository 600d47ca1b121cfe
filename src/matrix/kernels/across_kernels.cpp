// Compiled for AVX2 or NEON once for each real scalar type, under the same rule as vector_kernels.cpp. CPUs with
// AVX-512 use it too: a register of 512 bits gains 7% on Skylake, which does not pay for compiling the kernels again.
#include "instruction_sets.hpp"
#include "sum_across.hpp"

#include <pyknos/core/detail/lanes/vector.hpp>
#include <pyknos/formats/detail/decode.hpp>

namespace pyknos::detail::PYKNOS_SET {
namespace {

/// This kernel has a loop for each kind of data. x must have `Width` vectors.
template <class Decoder, int Width, class Scalar>
PYKNOS_KERNEL Result sum_across_all(const Encoding& matrix, std::int64_t chunk, const Product<Scalar>& product,
                                    Scalar* sums) {
  using Consumer = SumAcross<Register<Scalar, Width>, AllLanes>;
  Decoder::template decode<Scalar>(matrix, chunk, Consumer({}, product, sums, matrix.rows_in(chunk)));
  return Result::in_sums;
}

/// The narrow kernel, for any number of vectors.
template <class Decoder, bool IsSpecialised, class Scalar>
PYKNOS_KERNEL Result sum_across(const Encoding& matrix, std::int64_t chunk, const Product<Scalar>& product,
                                Scalar* sums) {
  if constexpr (IsSpecialised) {
    if (product.x.count >= narrow_across) return sum_across_all<Decoder, narrow_across>(matrix, chunk, product, sums);
  }
  using Consumer = SumAcross<Register<Scalar, narrow_across>, SomeLanes>;
  const auto vectors = SomeLanes::first(static_cast<int>(lesser<std::int64_t>(product.x.count, narrow_across)));
  Decoder::template decode<Scalar>(matrix, chunk, Consumer(vectors, product, sums, matrix.rows_in(chunk)));
  return Result::in_sums;
}

}  // namespace

template <class Scalar>
PYKNOS_KERNEL SumKernels<Scalar> across_kernels(const Layout& matrix) {
  SumKernels<Scalar> kernels{};
  with_format(matrix.format, [&](auto format) PYKNOS_INLINED {
    using Described = decltype(format);
    if constexpr (!has_strips<Described>) {
      kernels.narrow = Described::OwnProduct::template multiply_chunk<VectorLanes<Scalar>, Scalar, narrow_across>;
      kernels.wide = Described::OwnProduct::template multiply_chunk<VectorLanes<Scalar>, Scalar, wide_across>;
    } else if constexpr (Described::gains_from_vectors) {
      Described::with_decoder(matrix, [&](auto decoder) PYKNOS_INLINED {
        constexpr bool is_specialised = Described::gains_from_wide_kernels && std::is_same_v<Scalar, double>;
        kernels.narrow = sum_across<decltype(decoder), is_specialised, Scalar>;
        if constexpr (is_specialised) kernels.wide = sum_across_all<decltype(decoder), wide_across, Scalar>;
      });
    }
  });
  return kernels;
}

template SumKernels<PYKNOS_REAL> across_kernels<PYKNOS_REAL>(const Layout&);

}  // namespace pyknos::detail::PYKNOS_SET
