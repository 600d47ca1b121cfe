// Compiled for AVX2, under the same rule as vector_kernels.cpp. CPUs with AVX-512 use it too.
#include "sum_across.hpp"

#include <pyknos/formats/detail/decode.hpp>
#include <pyknos/matrix/detail/vector_kernels.hpp>

namespace pyknos::detail {

/// Only the usual case, four vectors of doubles and the tiled format, gets a loop for each kind of data, since
/// those are slow to compile.
template <InstructionSet Set, class Scalar>
PYKNOS_KERNEL void sum_across_vectors(const Encoding& matrix, std::int64_t chunk, Vector<const Scalar> x, int vectors,
                                      Scalar* sums) {
  auto* quads = reinterpret_cast<x86::Quad<Scalar>*>(sums);
  for (int row = 0; row < sums_to_clear(matrix.rows_in(chunk)); ++row) quads[row] = x86::Quad<Scalar>();
  if constexpr (std::is_same_v<Scalar, double>) {
    if (matrix.format == Format::tiled && vectors == vectors_across) {
      return Tiled::decode<Scalar>(matrix, chunk, x86::SumAcross<Scalar, AllLanes>{{}, {}, x, quads});
    }
  }
  decode_chunk<void, Scalar>(matrix, chunk, x86::SumAcross<Scalar, SomeLanes>{{}, SomeLanes::first(vectors), x, quads});
}

template void sum_across_vectors<InstructionSet::avx2>(const Encoding&, std::int64_t, Vector<const float>, int, float*);
template void sum_across_vectors<InstructionSet::avx2>(const Encoding&, std::int64_t, Vector<const double>, int,
                                                       double*);

}  // namespace pyknos::detail
