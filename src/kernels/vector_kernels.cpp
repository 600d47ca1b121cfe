// Compiled once for each instruction set and scalar type, with that set's flags. Every function that is not inlined
// here must have the lanes in its name, or the linker could pick this copy of it for the rest of the program.
// A test checks that.
#include "store_stencil.hpp"

#include <pyknos/core/detail/lanes/avx2.hpp>
#include <pyknos/formats/detail/decode.hpp>
#include <pyknos/matrix/detail/vector_kernels.hpp>
#ifdef PYKNOS_KERNEL_AVX512
#include <pyknos/core/detail/lanes/avx512.hpp>
#endif

namespace pyknos::detail {

#ifdef PYKNOS_KERNEL_AVX512
constexpr InstructionSet compiled_set = InstructionSet::avx512;
using CompiledLanes = Avx512Lanes<PYKNOS_KERNEL_SCALAR>;
#else
constexpr InstructionSet compiled_set = InstructionSet::avx2;
using CompiledLanes = Avx2Lanes<PYKNOS_KERNEL_SCALAR>;
#endif

template <InstructionSet Set, class Scalar>
PYKNOS_KERNEL Result sum_in_vectors(const Encoding& matrix, std::int64_t chunk, const Product<Scalar>& product,
                                    Scalar* sums) {
  if (matrix.format == Format::tiled && product.y.stride == 1 && Tiled::is_stencil(matrix, chunk)) {
    Tiled::decode_stencil<Scalar>(matrix, chunk,
                                  StoreStencil<CompiledLanes>{{}, product.scaling(), product.x.data, product.y.data});
    return Result::in_y;
  }
  decode_chunk<void, Scalar>(matrix, chunk, SumRows<CompiledLanes, Scalar>({}, product, sums, matrix.rows_in(chunk)));
  return Result::in_sums;
}

template Result sum_in_vectors<compiled_set>(const Encoding&, std::int64_t, const Product<CompiledLanes::Sum>&,
                                             CompiledLanes::Sum*);

}  // namespace pyknos::detail
