// Compiled once for each instruction set and scalar type, with that set's flags. Every function that is not inlined
// here must have the lanes in its name, or the linker could pick this copy of it for the rest of the program.
// A test checks that.
#include "store_diagonals.hpp"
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

/// Multiplies a tile whose strips each finish their rows, or returns false.
template <class Lanes, class Scalar>
PYKNOS_INLINE bool store_tile(const Encoding& matrix, std::int64_t chunk, Scaling<Scalar> scaling, const Scalar* x,
                              Scalar* y) {
  if (Tiled::is_all(tiled::PartKind::diagonals, matrix, chunk)) {
    Tiled::decode_diagonals<Scalar>(matrix, chunk, StoreDiagonals<Lanes>{{}, scaling, x, y});
    return true;
  }
  if (!Tiled::is_all(tiled::PartKind::stencil, matrix, chunk)) return false;
  Scalar weights[tiled::max_stencil_points];
  StoreStencil<Lanes>::store(Tiled::stencil_of(matrix, chunk, weights), matrix.rows_in(chunk), scaling, x, y);
  return true;
}

template <InstructionSet Set, class Scalar>
PYKNOS_KERNEL Result sum_in_vectors(const Encoding& matrix, std::int64_t chunk, const Product<Scalar>& product,
                                    Scalar* sums) {
  if (matrix.format == Format::tiled) {
    const bool to_y = product.y.stride == 1;
    const Scaling<Scalar> scaling = to_y ? product.scaling() : Scaling<Scalar>{1, 0};
    if (store_tile<CompiledLanes>(matrix, chunk, scaling, product.x.data, to_y ? product.y.data : sums)) {
      return to_y ? Result::in_y : Result::in_sums;
    }
  }
  decode_chunk<void, Scalar>(matrix, chunk, SumRows<CompiledLanes, Scalar>({}, product, sums, matrix.rows_in(chunk)));
  return Result::in_sums;
}

template Result sum_in_vectors<compiled_set>(const Encoding&, std::int64_t, const Product<CompiledLanes::Sum>&,
                                             CompiledLanes::Sum*);

}  // namespace pyknos::detail
