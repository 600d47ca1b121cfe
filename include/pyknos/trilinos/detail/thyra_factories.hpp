/// Thyra's factories for Belos and MueLu, with compression added. Each takes the parameters of the one that it derives
/// from, and its own in a sublist "Pyknos".
#pragma once

#include <pyknos/trilinos/muelu.hpp>

#include <MueLu_XpetraOperator.hpp>
#include <Thyra_BelosLinearOpWithSolve.hpp>
#include <Thyra_BelosLinearOpWithSolveFactory.hpp>
#include <Thyra_DefaultLinearOpSource.hpp>
#include <Thyra_MueLuPreconditionerFactory.hpp>
#include <Thyra_TpetraThyraWrappers.hpp>
#include <Thyra_XpetraLinearOp.hpp>

namespace pyknos::detail {

template <class Factory>
class WithPyknosSublist : public Factory {
 public:
  Teuchos::RCP<const Teuchos::ParameterList> getValidParameters() const override {
    const auto valid = Teuchos::parameterList(*Factory::getValidParameters());
    valid->sublist("Pyknos").disableRecursiveValidation();
    return valid;
  }

 protected:
  /// A copy of the whole list.
  Teuchos::ParameterList parameters() const {
    return this->getParameterList().is_null() ? Teuchos::ParameterList() : *this->getParameterList();
  }
};

/// Belos multiplies by a compressed copy of the matrix, and the preconditioner is built from the original.
template <class Scalar, class LO, class GO, class Node>
class BelosFactory final : public WithPyknosSublist<Thyra::BelosLinearOpWithSolveFactory<Scalar>> {
  using Base = Thyra::BelosLinearOpWithSolveFactory<Scalar>;
  using Source = Teuchos::RCP<const Thyra::LinearOpSourceBase<Scalar>>;
  using Preconditioner = Teuchos::RCP<const Thyra::PreconditionerBase<Scalar>>;
  using AnySolver = Thyra::LinearOpWithSolveBase<Scalar>;

 public:
  Teuchos::RCP<AnySolver> createOp() const override { return Teuchos::rcp(new Solver()); }

  void initializeOp(const Source& a, AnySolver* solver, Thyra::ESupportSolveUse use) const override {
    Base::initializeApproxPreconditionedOp(compressed(a, solver), a, solver, use);
    own(solver).has_preconditioner = true;
  }

  void initializeAndReuseOp(const Source& a, AnySolver* solver) const override {
    if (!own(solver).has_preconditioner) return initializeOp(a, solver, Thyra::SUPPORT_SOLVE_UNSPECIFIED);
    Base::initializeAndReuseOp(compressed(a, solver), solver);
    own(solver).has_preconditioner = true;
  }

  void initializePreconditionedOp(const Source& a, const Preconditioner& preconditioner, AnySolver* solver,
                                  Thyra::ESupportSolveUse use) const override {
    Base::initializePreconditionedOp(compressed(a, solver), preconditioner, solver, use);
  }

  void initializeApproxPreconditionedOp(const Source& a, const Source& approximation, AnySolver* solver,
                                        Thyra::ESupportSolveUse use) const override {
    Base::initializeApproxPreconditionedOp(compressed(a, solver), approximation, solver, use);
    own(solver).approximation = approximation;
    own(solver).has_preconditioner = true;
  }

  /// Hands back what the application gave, since it may assemble its next matrix there.
  void uninitializeOp(AnySolver* solver, Source* a, Preconditioner* preconditioner, Source* approximation,
                      Thyra::ESupportSolveUse* use) const override {
    Base::uninitializeOp(solver, nullptr, preconditioner, nullptr, use);
    const Source given = std::exchange(own(solver).original, Teuchos::null);
    const Source near = std::exchange(own(solver).approximation, Teuchos::null);
    if (a != nullptr) *a = given;
    if (approximation != nullptr) *approximation = near;
  }

  std::string description() const override { return "Pyknos, with " + Base::description(); }

 private:
  struct Solver final : Thyra::BelosLinearOpWithSolve<Scalar> {
    Source original, approximation;
    Teuchos::RCP<tpetra::Matrix<Scalar, LO, GO, Node>> matrix;
    bool has_preconditioner = false;  ///< One that this factory has made, and so can reuse.
  };

  static Solver& own(AnySolver* solver) {
    auto* const found = dynamic_cast<Solver*>(solver);
    if (found == nullptr) fail("Pyknos Belos: the solver must come from this factory's createOp");
    return *found;
  }

  /// An operator that is neither a CrsMatrix nor a BlockCrsMatrix stays as it is.
  Source compressed(const Source& a, AnySolver* any) const {
    Solver& solver = own(any);
    const auto* const wrapper = dynamic_cast<const Thyra::TpetraLinearOp<Scalar, LO, GO, Node>*>(a->getOp().get());
    const auto* const inner = wrapper == nullptr ? nullptr : wrapper->getConstTpetraOperator().get();
    if (const auto* rows = dynamic_cast<const Tpetra::CrsMatrix<Scalar, LO, GO, Node>*>(inner)) {
      take(*rows, solver);
    } else if (const auto* blocks = dynamic_cast<const Tpetra::BlockCrsMatrix<Scalar, LO, GO, Node>*>(inner)) {
      take(*blocks, solver);
    } else {
      solver.matrix = Teuchos::null;
    }
    solver.original = a;
    solver.approximation = Teuchos::null;
    solver.has_preconditioner = false;
    if (solver.matrix.is_null()) return a;
    return Thyra::defaultLinearOpSource<Scalar>(
        Thyra::constTpetraLinearOp<Scalar, LO, GO, Node>(wrapper->range(), wrapper->domain(), solver.matrix));
  }

  /// A matrix with the pattern of the last one only brings new values.
  template <class Plain>
  void take(const Plain& a, Solver& solver) const {
    try {
      if (!solver.matrix.is_null()) return solver.matrix->update_values(a);
    } catch (const Error&) {
      solver.matrix = Teuchos::null;  // All ranks are here. If more than the pattern is wrong, `compress` says so.
    }
    Teuchos::ParameterList parameters = this->parameters().sublist("Pyknos");
    if (!parameters.isParameter("collective checks")) parameters.set("collective checks", false);
    solver.matrix = tpetra::compress(a, parameters);
  }
};

/// MueLu sets the hierarchy up, and then it is compressed. The plain one is kept only if MueLu is told to reuse it.
template <class Scalar, class LO, class GO, class Node>
class MueLuFactory final : public WithPyknosSublist<Thyra::MueLuPreconditionerFactory<Scalar, LO, GO, Node>> {
  using Base = Thyra::MueLuPreconditionerFactory<Scalar, LO, GO, Node>;

 public:
  Teuchos::RCP<Thyra::PreconditionerBase<Scalar>> createPrec() const override {
    return Teuchos::rcp(new Preconditioner());
  }

  void initializePrec(const Teuchos::RCP<const Thyra::LinearOpSourceBase<Scalar>>& a,
                      Thyra::PreconditionerBase<Scalar>* any, Thyra::ESupportSolveUse use) const override {
    auto* const result = dynamic_cast<Preconditioner*>(any);
    if (result == nullptr) fail("Pyknos MueLu: the preconditioner must come from this factory's createPrec");
    const auto for_muelu = Teuchos::parameterList(this->parameters());
    const Teuchos::ParameterList own = for_muelu->sublist("Pyknos");
    for_muelu->remove("Pyknos");
    Base muelu;
    muelu.setParameterList(for_muelu);
    const auto plain = result->plain.is_null() ? muelu.createPrec() : result->plain;
    muelu.initializePrec(a, plain.get(), use);
    result->plain = for_muelu->template get<std::string>("reuse: type", "none") == "none" ? Teuchos::null : plain;

    const auto outer = plain->getNonconstUnspecifiedPrecOp();
    auto* const wrapper = dynamic_cast<Thyra::XpetraLinearOp<Scalar, LO, GO, Node>*>(outer.get());
    const auto* const inner =
        wrapper == nullptr
            ? nullptr
            : dynamic_cast<MueLu::XpetraOperator<Scalar, LO, GO, Node>*>(wrapper->getXpetraOperator().get());
    const auto* const matrix = dynamic_cast<const Thyra::TpetraLinearOp<Scalar, LO, GO, Node>*>(a->getOp().get());
    if (inner == nullptr || matrix == nullptr) return result->initializeUnspecified(outer);  // Such as one of blocks.
    const Teuchos::RCP<Thyra::LinearOpBase<Scalar>> cycle = Thyra::tpetraLinearOp<Scalar, LO, GO, Node>(
        matrix->domain(), matrix->range(), tpetra::compress(*inner->GetHierarchy(), own));
    result->initializeUnspecified(cycle);
  }

  void uninitializePrec(Thyra::PreconditionerBase<Scalar>* any,
                        Teuchos::RCP<const Thyra::LinearOpSourceBase<Scalar>>* a,
                        Thyra::ESupportSolveUse* use) const override {
    Base::uninitializePrec(any, a, use);
    if (auto* const own = dynamic_cast<Preconditioner*>(any)) own->plain = Teuchos::null;
  }

  std::string description() const override { return "Pyknos, with " + Base::description(); }

 private:
  struct Preconditioner final : Thyra::DefaultPreconditioner<Scalar> {
    Teuchos::RCP<Thyra::PreconditionerBase<Scalar>> plain;
  };
};

}  // namespace pyknos::detail
