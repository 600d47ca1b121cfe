// Compiled for AVX2 once for each width, under the same rule as vector_kernels.cpp. CPUs with AVX-512 use it too.
#include "sum_across.hpp"

#include <pyknos/formats/detail/decode.hpp>
#include <pyknos/matrix/detail/vector_kernels.hpp>

namespace pyknos::detail {

template <InstructionSet Set, int Width, class Scalar>
PYKNOS_KERNEL Result sum_across_vectors(const Encoding& matrix, std::int64_t chunk, const Product<Scalar>& product,
                                        Scalar* sums) {
  using Sum = x86::Across<Scalar, Width>;
  const int rows = matrix.rows_in(chunk);
  if constexpr (std::is_same_v<Scalar, double>) {
    if (has_fast_across<Scalar>(matrix) && product.x.count >= Width) {
      Tiled::decode<Scalar>(matrix, chunk, x86::SumAcross<Sum, AllLanes>({}, product, sums, rows));
      return Result::in_sums;
    }
  }
  if constexpr (Width == narrow_across) {
    const auto vectors = SomeLanes::first(static_cast<int>(lesser<std::int64_t>(product.x.count, Width)));
    decode_chunk<void, Scalar>(matrix, chunk, x86::SumAcross<Sum, SomeLanes>(vectors, product, sums, rows));
  }
  return Result::in_sums;
}

constexpr int compiled_width = PYKNOS_KERNEL_WIDTH;
template Result sum_across_vectors<InstructionSet::avx2, compiled_width>(const Encoding&, std::int64_t,
                                                                         const Product<double>&, double*);
#if PYKNOS_KERNEL_WIDTH == 4
template Result sum_across_vectors<InstructionSet::avx2, compiled_width>(const Encoding&, std::int64_t,
                                                                         const Product<float>&, float*);
#endif

}  // namespace pyknos::detail
