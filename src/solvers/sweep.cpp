#include <pyknos/solvers/detail/sweep.hpp>

namespace pyknos::detail {

PYKNOS_SWEEP(float);
PYKNOS_SWEEP(double);
PYKNOS_SWEEP(Complex<float>);
PYKNOS_SWEEP(Complex<double>);

}  // namespace pyknos::detail
