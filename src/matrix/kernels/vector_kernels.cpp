// Compiled once for each instruction set and scalar type, with that set's flags. Every function that is not
// inlined here must have the set's namespace in its name, or the linker could pick this copy of it for the rest of the
// program. A test checks that.
#include "instruction_sets.hpp"

#include <pyknos/core/detail/lanes/vector.hpp>
#include <pyknos/formats/detail/decode.hpp>

namespace pyknos::detail::PYKNOS_SET {
namespace {

template <class Decoder, class FastPaths, class Scalar, class Sum>
PYKNOS_KERNEL Result sum_in_vectors(const Encoding& matrix, std::int64_t chunk, const Product<Sum>& product,
                                    Sum* sums) {
  using Lanes = VectorLanes<Sum, Scalar>;
  if constexpr (Lanes::specialised) {
    const bool to_y = product.y.stride == 1;
    const Scaling<Sum> scaling = to_y ? product.scaling() : Scaling<Sum>{1, 0};
    if (FastPaths::template store_chunk<Lanes>(matrix, chunk, scaling, product.x.data, to_y ? product.y.data : sums,
                                               sums)) {
      return to_y ? Result::in_y : Result::in_sums;
    }
  }
  SumRows<Lanes, Sum> consumer({}, product, sums, matrix.rows_in(chunk));
  if constexpr (Lanes::specialised) {
    consumer.is_started = FastPaths::template store_first_part<Lanes>(matrix, chunk, product.x.data, sums);
  }
  Decoder::template decode<Scalar>(matrix, chunk, consumer);
  return Result::in_sums;
}

template <class Described, class Scalar, class Sum>
constexpr bool has_kernel() {
  if (!Described::gains_from_vectors) return false;
  if (register_bytes == 64) return Described::gains_from_avx512 && VectorLanes<Sum, Scalar>::specialised;
  return Described::has_kernels_for_all_scalars || VectorLanes<Sum, Scalar>::specialised;
}

}  // namespace

template <class Scalar, class Sum>
PYKNOS_KERNEL SumKernel<Sum, Sum> single_kernel(const Layout& matrix) {
  SumKernel<Sum, Sum> kernel = nullptr;
  with_format(matrix.format, [&](auto format) PYKNOS_INLINED {
    using Described = decltype(format);
    if constexpr (has_kernel<Described, Scalar, Sum>() && !has_strips<Described>) {
      kernel = Described::OwnProduct::template multiply_chunk<VectorLanes<Sum, Scalar>, Scalar, 1>;
    } else if constexpr (has_kernel<Described, Scalar, Sum>()) {
      Described::with_decoder(matrix, [&](auto decoder) PYKNOS_INLINED {
        kernel = sum_in_vectors<decltype(decoder), typename Described::FastPaths, Scalar, Sum>;
      });
    }
  });
  return kernel;
}

#define PYKNOS_SINGLE_KERNEL(Scalar, Sum) template SumKernel<Sum, Sum> single_kernel<Scalar, Sum>(const Layout&)
PYKNOS_FOR_EACH_SUM(PYKNOS_SINGLE_KERNEL);

}  // namespace pyknos::detail::PYKNOS_SET
