#include <pyknos/trilinos/tpetra.hpp>

namespace pyknos::tpetra {

template class Matrix<>;
template class GaussSeidel<>;
template class Chebyshev<>;

}  // namespace pyknos::tpetra
