#include <pyknos/matrix/detail/multiply_chunks.hpp>

namespace pyknos::detail {

PYKNOS_MULTIPLY_CHUNKS(float);
PYKNOS_MULTIPLY_CHUNKS(double);
PYKNOS_MULTIPLY_CHUNKS(Complex<float>);
PYKNOS_MULTIPLY_CHUNKS(Complex<double>);

}  // namespace pyknos::detail
