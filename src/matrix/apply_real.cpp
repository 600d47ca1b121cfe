#include <pyknos/matrix/detail/apply.hpp>

namespace pyknos::detail {

PYKNOS_APPLY(float);
PYKNOS_APPLY(double);

}  // namespace pyknos::detail
