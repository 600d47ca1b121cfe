#include <pyknos/trilinos/stratimikos.hpp>

namespace pyknos::tpetra {

template void enable<>(Stratimikos::DefaultLinearSolverBuilder&);

}  // namespace pyknos::tpetra
