#include <pyknos/trilinos/muelu.hpp>

namespace pyknos::tpetra {

template class Multigrid<>;

}  // namespace pyknos::tpetra
