// Compiled for AVX2, under the same rule as vector_kernels.cpp. CPUs with AVX-512 use it too.
#include <pyknos/core/detail/lanes/across.hpp>
#include <pyknos/formats/detail/decode.hpp>
#include <pyknos/matrix/detail/vector_kernels.hpp>

namespace pyknos::detail {

template <InstructionSet Set, class Scalar>
void sum_across_vectors(const Encoding& matrix, std::int64_t chunk, Vector<const Scalar> x, int vectors, Scalar* sums) {
  using Lanes = x86::AcrossLanes<x86::Avx2<Scalar>>;
  decode_chunk<void, Scalar>(
      matrix, chunk,
      SumRows<Lanes, Scalar>({SomeLanes::first(vectors)}, x, reinterpret_cast<typename Lanes::Sum*>(sums),
                             matrix.rows_in(chunk)));
}

template void sum_across_vectors<InstructionSet::avx2>(const Encoding&, std::int64_t, Vector<const float>, int, float*);
template void sum_across_vectors<InstructionSet::avx2>(const Encoding&, std::int64_t, Vector<const double>, int,
                                                       double*);

}  // namespace pyknos::detail
