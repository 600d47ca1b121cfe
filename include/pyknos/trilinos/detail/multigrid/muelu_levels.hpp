/// Reads a MueLu hierarchy, and leaves it as it is.
#pragma once

#include <pyknos/trilinos/detail/multigrid/plain_levels.hpp>

#include <Ifpack2_Chebyshev.hpp>
#include <Ifpack2_Relaxation.hpp>
#include <MueLu_Hierarchy.hpp>
#include <MueLu_Ifpack2Smoother.hpp>
#include <MueLu_TrilinosSmoother.hpp>
#include <Teuchos_DefaultSerialComm.hpp>
#include <Tpetra_RowMatrixTransposer.hpp>
#include <Xpetra_CrsMatrixWrap.hpp>
#include <Xpetra_TpetraCrsMatrix.hpp>
#include <Xpetra_TpetraImport.hpp>
#include <Xpetra_TpetraMultiVector.hpp>

namespace pyknos::detail {

template <class Scalar, class LO, class GO, class Node>
class MueLuReader {
  using Crs = Tpetra::CrsMatrix<Scalar, LO, GO, Node>;
  using Hierarchy = MueLu::Hierarchy<Scalar, LO, GO, Node>;
  using MultiVector = MultiVectorOf<Crs>;
  using Operator = Xpetra::Operator<Scalar, LO, GO, Node>;
  using Smoother = MueLu::SmootherBase<Scalar, LO, GO, Node>;
  using Wrapped = Xpetra::TpetraMultiVector<Scalar, LO, GO, Node>;
  template <class T>
  using RCP = Teuchos::RCP<T>;

 public:
  /// Collective.
  static std::vector<PlainLevel<Crs>> read(Hierarchy& hierarchy) {
    std::vector<PlainLevel<Crs>> levels(hierarchy.GetNumLevels());
    for (int depth = 0; depth < hierarchy.GetNumLevels(); ++depth) {
      MueLu::Level& level = *hierarchy.GetLevel(depth);
      PlainLevel<Crs>& plain = levels[depth];
      plain.a = read_operator(find<Operator>(level, "A"));
      if (!plain.a.apply) {
        levels.resize(depth + 1);
        break;
      }
      plain.before = read_smoother(find<Smoother>(level, "PreSmoother"));
      plain.after = read_smoother(find<Smoother>(level, "PostSmoother"));
      if (depth + 1 < hierarchy.GetNumLevels()) {
        read_transfers(*hierarchy.GetLevel(depth + 1), hierarchy.GetImplicitTranspose(), plain);
      } else if (!plain.before.apply && !plain.after.apply) {
        plain.before = {{"No coarse solver", std::nullopt, "it only copies a vector"},
                        [](const MultiVector& b, MultiVector& x, bool /*from_zero*/) { Tpetra::deep_copy(x, b); }};
      }
    }
    read_cycle(hierarchy, levels);
    return levels;
  }

  template <class T>
  static RCP<T> find(MueLu::Level& level, const char* name) {
    return level.IsAvailable(name) ? level.Get<RCP<T>>(name) : Teuchos::null;
  }

 private:
  static Wrapped wrap(const MultiVector& x) { return Wrapped(Teuchos::rcpFromRef(const_cast<MultiVector&>(x))); }

  static PlainOperator<Crs> read_operator(const RCP<Operator>& given, Teuchos::ETransp mode = Teuchos::NO_TRANS) {
    if (given.is_null()) return {};
    PlainOperator<Crs> plain{Xpetra::toTpetra(given->getDomainMap()->getMap()),
                             Xpetra::toTpetra(given->getRangeMap()->getMap()),
                             [given, mode](const MultiVector& x, MultiVector& y) {
                               Wrapped result = wrap(y);
                               given->apply(wrap(x), result, mode, Scalar(1), Scalar(0));
                             }};
    if (const auto* outer = dynamic_cast<const Xpetra::CrsMatrixWrap<Scalar, LO, GO, Node>*>(given.get())) {
      const auto inner =
          Teuchos::rcp_dynamic_cast<const Xpetra::TpetraCrsMatrix<Scalar, LO, GO, Node>>(outer->getCrsMatrix());
      if (!inner.is_null()) plain.matrix = inner->getTpetra_CrsMatrix();
    }
    return plain;
  }

  /// A compressed R is smaller than the work that a transposed product would need. The versions of Tpetra differ in
  /// whether they conjugate a transpose, so a complex one stays implicit.
  static PlainOperator<Crs> read_transposed(const RCP<Operator>& p) {
    PlainOperator<Crs> r = read_operator(p, Teuchos::TRANS);
    std::swap(r.from, r.to);
    r.is_stored = false;
    if (Teuchos::ScalarTraits<Scalar>::isComplex) r.matrix = Teuchos::null;
    if (!r.matrix.is_null()) r.matrix = Tpetra::RowMatrixTransposer<Scalar, LO, GO, Node>(r.matrix).createTranspose();
    return r;
  }

  static void read_transfers(MueLu::Level& coarse, bool is_r_implicit, PlainLevel<Crs>& fine) {
    const auto p = find<Operator>(coarse, coarse.IsAvailable("Pbar") ? "Pbar" : "P");
    fine.p = read_operator(p);
    fine.r = is_r_implicit ? read_transposed(p) : read_operator(find<Operator>(coarse, "R"));
    const auto importer = find<const Xpetra::Import<LO, GO, Node>>(coarse, "Importer");
    if (importer.is_null()) return;
    const auto rebalance = Xpetra::toTpetra(importer);
    if (fine.p.from->isSameAs(*rebalance->getTargetMap())) return;  // MueLu has moved P and R themselves.

    fine.rebalance = rebalance;
    fine.p.from = fine.r.to = rebalance->getTargetMap();
    const auto unmoved = std::make_shared<MultiVector>(rebalance->getSourceMap(), 1);
    fine.p.apply = [prolong = fine.p.apply, rebalance, unmoved](const MultiVector& x, MultiVector& y) {
      unmoved->doExport(x, *rebalance, Tpetra::INSERT);
      prolong(*unmoved, y);
    };
    fine.r.apply = [shorten = fine.r.apply, rebalance, unmoved](const MultiVector& x, MultiVector& y) {
      shorten(x, *unmoved);
      y.doImport(*unmoved, *rebalance, Tpetra::INSERT);
    };
  }

  static PlainSmoother<Crs> read_smoother(const RCP<Smoother>& given) {
    if (given.is_null()) return {};
    return {kind_of(*given), [given](const MultiVector& b, MultiVector& x, bool from_zero) {
              Wrapped result = wrap(x);
              given->Apply(result, wrap(b), from_zero);
            }};
  }

  static SmootherKind kind_of(Smoother& given) {
    using Rows = Tpetra::RowMatrix<Scalar, LO, GO, Node>;
    if (auto* outer = dynamic_cast<MueLu::TrilinosSmoother<Scalar, LO, GO, Node>*>(&given))
      return kind_of(*outer->getSmoother());
    std::string name = given.description();
    if (auto* ifpack2 = dynamic_cast<MueLu::Ifpack2Smoother<Scalar, LO, GO, Node>*>(&given)) {
      const auto inner = ifpack2->getPreconditioner();
      if (const auto* chebyshev = dynamic_cast<const Ifpack2::Chebyshev<Rows>*>(inner.get()))
        return chebyshev_kind(ifpack2->GetParameterList(), std::real(chebyshev->getLambdaMaxForApply()),
                              Teuchos::ScalarTraits<Scalar>::eps());
      if (const auto* relaxation = dynamic_cast<const Ifpack2::Relaxation<Rows>*>(inner.get()))
        return relaxation_kind(ifpack2->GetParameterList(), *relaxation->getValidParameters());
    }
    name.erase(0, name.find_first_not_of('"'));
    name.erase(std::min(name.find_first_of("\"<{\n"), name.size()));
    return {name.empty() ? "A smoother" : name, std::nullopt, "Pyknos has no such smoother"};
  }

  /// Counts its calls, and sets x to 1.
  struct Spy final : Smoother {
    void Apply(Xpetra::MultiVector<Scalar, LO, GO, Node>& x, const Xpetra::MultiVector<Scalar, LO, GO, Node>& /*b*/,
               bool /*from_zero*/) const override {
      x.putScalar(Scalar(1));
      ++calls;
    }
    std::size_t getNodeSmootherComplexity() const override { return 0; }

    mutable int calls = 0;
  };

  /// MueLu tells neither where a W-cycle ends nor by what it multiplies a correction. So this runs a copy of the
  /// hierarchy whose matrices are all the number 1, on this rank alone.
  static void read_cycle(const Hierarchy& hierarchy, std::vector<PlainLevel<Crs>>& levels) {
    const auto map = Teuchos::rcp(new const typename Crs::map_type(1, 0, Teuchos::rcp(new Teuchos::SerialComm<int>())));
    const auto matrix = Teuchos::rcp(new Crs(map, 1));
    matrix->insertGlobalValues(0, Teuchos::tuple<GO>(0), Teuchos::tuple(Scalar(1)));
    matrix->fillComplete();
    const RCP<Xpetra::CrsMatrix<Scalar, LO, GO, Node>> wrapped =
        Teuchos::rcp(new Xpetra::TpetraCrsMatrix<Scalar, LO, GO, Node>(matrix));
    const RCP<Operator> one = Teuchos::rcp(new Xpetra::CrsMatrixWrap<Scalar, LO, GO, Node>(wrapped));

    Hierarchy copy;
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wdeprecated-copy"
    copy = hierarchy;
#pragma GCC diagnostic pop
    copy.IsPreconditioner(true);
    copy.DeleteLevelMultiVectors();
    std::vector<RCP<Spy>> spies;
    for (int depth = 0; depth < copy.GetNumLevels(); ++depth) {
      MueLu::Level& level = *(copy.GetLevel(depth) = Teuchos::rcp(new MueLu::Level()));
      level.SetLevelID(depth);
      level.setlib(Xpetra::UseTpetra);
      for (const char* name : {"A", "P", "R"}) level.Set(name, one);
      spies.push_back(Teuchos::rcp(new Spy()));
      if (depth > 0 || copy.GetNumLevels() == 1) level.Set("PostSmoother", RCP<Smoother>(spies.back()));
    }
    const MultiVector b(map, 1), x(map, 1);
    Wrapped result = wrap(x);
    copy.Iterate(wrap(b), result, 1, /*InitialGuessIsZero=*/true);
    for (std::size_t depth = 0; depth + 1 < levels.size(); ++depth) {
      levels[depth].cycle_index = spies[depth + 1]->calls / (depth == 0 ? 1 : spies[depth]->calls);
      levels[depth].p_factor = std::real(x.getData(0)[0]);
    }
  }
};

}  // namespace pyknos::detail
