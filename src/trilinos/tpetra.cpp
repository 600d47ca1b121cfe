#include <pyknos/trilinos/tpetra.hpp>

namespace pyknos::tpetra {

template class Matrix<>;
template class GaussSeidel<>;

}  // namespace pyknos::tpetra
