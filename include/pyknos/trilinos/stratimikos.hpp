/// Pyknos as a choice in the XML of Stratimikos. Link Pyknos::stratimikos; docs/trilinos.md is the guide.
#pragma once

#include <pyknos/trilinos/detail/thyra_factories.hpp>

#include <Stratimikos_DefaultLinearSolverBuilder.hpp>
#include <Teuchos_AbstractFactoryStd.hpp>

namespace pyknos::tpetra {

/// Adds the linear solver type "Pyknos Belos" and the preconditioner type "Pyknos MueLu" to a builder. Each takes the
/// parameters of "Belos" or "MueLu", and those of `compress` in a sublist "Pyknos".
/// @param builder The builder, which must not have been given its parameters yet.
template <class LO = Tpetra::Map<>::local_ordinal_type, class GO = Tpetra::Map<>::global_ordinal_type,
          class Node = Tpetra::Map<>::node_type>
void enable(Stratimikos::DefaultLinearSolverBuilder& builder) {
  builder.setLinearSolveStrategyFactory(Teuchos::abstractFactoryStd<Thyra::LinearOpWithSolveFactoryBase<double>,
                                                                    detail::BelosFactory<double, LO, GO, Node>>(),
                                        "Pyknos Belos");
  builder.setPreconditioningStrategyFactory(Teuchos::abstractFactoryStd<Thyra::PreconditionerFactoryBase<double>,
                                                                        detail::MueLuFactory<double, LO, GO, Node>>(),
                                            "Pyknos MueLu");
}

extern template void enable<>(Stratimikos::DefaultLinearSolverBuilder&);

}  // namespace pyknos::tpetra
