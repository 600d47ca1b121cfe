// Compiled once for each instruction set and scalar type, with that set's flags. Every function that is not inlined
// here must have the lanes in its name, or the linker could pick this copy of it for the rest of the program.
// A test checks that.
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
void multiply_in_vectors(const Encoding& matrix, const Product<Scalar>& product, const ChunkRange<Scalar>& range) {
  with_decoder(matrix.format, [&](auto decoder) {
    multiply_chunks<decltype(decoder), Scalar>(matrix, CompiledLanes(), product, range);
  });
}

template void multiply_in_vectors<compiled_set>(const Encoding&, const Product<CompiledLanes::Sum>&,
                                                const ChunkRange<CompiledLanes::Sum>&);

}  // namespace pyknos::detail
