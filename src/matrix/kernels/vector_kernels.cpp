// Compiled once for each instruction set and real scalar type, with that set's flags. Every function that is not
// inlined here must have the set's namespace in its name, or the linker could pick this copy of it for the rest of the
// program. A test checks that.
#include "instruction_sets.hpp"

#include <pyknos/core/detail/lanes/vector.hpp>
#include <pyknos/formats/detail/decode.hpp>

namespace pyknos::detail::PYKNOS_SET {
namespace {

template <class Decoder, class FastPaths, class Scalar>
PYKNOS_KERNEL Result sum_in_vectors(const Encoding& matrix, std::int64_t chunk, const Product<Scalar>& product,
                                    Scalar* sums) {
  using Lanes = VectorLanes<Scalar>;
  const bool to_y = product.y.stride == 1;
  const Scaling<Scalar> scaling = to_y ? product.scaling() : Scaling<Scalar>{1, 0};
  if (FastPaths::template store_chunk<Lanes>(matrix, chunk, scaling, product.x.data, to_y ? product.y.data : sums)) {
    return to_y ? Result::in_y : Result::in_sums;
  }
  Decoder::template decode<Scalar>(matrix, chunk, SumRows<Lanes, Scalar>({}, product, sums, matrix.rows_in(chunk)));
  return Result::in_sums;
}

}  // namespace

template <class Scalar>
PYKNOS_KERNEL SumKernel<Scalar, Scalar> single_kernel(const Layout& matrix) {
  SumKernel<Scalar, Scalar> kernel = nullptr;
  with_format(matrix.format, [&](auto format) PYKNOS_INLINED {
    using Described = decltype(format);
    if constexpr (register_bytes == 32 || Described::gains_from_avx512) {
      Described::with_decoder(matrix, [&](auto decoder) PYKNOS_INLINED {
        kernel = sum_in_vectors<decltype(decoder), typename Described::FastPaths, Scalar>;
      });
    }
  });
  return kernel;
}

template SumKernel<PYKNOS_REAL, PYKNOS_REAL> single_kernel<PYKNOS_REAL>(const Layout&);

}  // namespace pyknos::detail::PYKNOS_SET
