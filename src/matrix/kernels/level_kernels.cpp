// Compiled for AVX2 or NEON once, under the same rule as vector_kernels.cpp. A multigrid works on floats whatever
// scalar types the library holds.
#include <pyknos/core/detail/lanes/vector.hpp>
#include <pyknos/formats/detail/list.hpp>
#include <pyknos/matrix/detail/encoding/choice.hpp>

namespace pyknos::detail::PYKNOS_SET {

template <class T>
bool sum_level_rows(const Encoding& matrix, std::int64_t chunk, const T* x, T* sums) {
  return Descriptor<quick_cpu_format>::FastPaths::store_chunk<VectorLanes<T>, T>(matrix, chunk, {T(1), T(0)}, x, sums,
                                                                                 sums);
}

template bool sum_level_rows(const Encoding&, std::int64_t, const float*, float*);
template bool sum_level_rows(const Encoding&, std::int64_t, const Complex<float>*, Complex<float>*);

}  // namespace pyknos::detail::PYKNOS_SET
