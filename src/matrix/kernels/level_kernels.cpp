// Compiled for AVX2 or NEON once, under the same rule as vector_kernels.cpp. A multigrid works on floats whatever
// scalar types the library holds.
#include <pyknos/core/detail/lanes/vector.hpp>
#include <pyknos/formats/detail/sliced/multiply.hpp>

namespace pyknos::detail::PYKNOS_SET {

template <class T>
bool sum_slices(const Encoding& matrix, std::int64_t chunk, const T* x, T* sums) {
  return sliced::MultiplySlices<VectorLanes<T>, T>::sum_rows(matrix, chunk, x, sums);
}

template bool sum_slices(const Encoding&, std::int64_t, const float*, float*);
template bool sum_slices(const Encoding&, std::int64_t, const Complex<float>*, Complex<float>*);

}  // namespace pyknos::detail::PYKNOS_SET
