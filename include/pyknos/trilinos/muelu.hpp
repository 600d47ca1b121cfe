/// A compressed copy of a MueLu preconditioner. Link Pyknos::muelu; docs/trilinos.md is the guide.
#pragma once

#include <pyknos/trilinos/detail/multigrid/muelu_levels.hpp>
#include <pyknos/trilinos/detail/multigrid/precision.hpp>
#include <pyknos/trilinos/detail/multigrid/summary.hpp>
#include <pyknos/trilinos/tpetra.hpp>

#include <MueLu_TpetraOperator.hpp>

#include <iostream>

namespace pyknos::tpetra {

/// One cycle of a MueLu hierarchy, from zero, on compressed levels. It refers only to those matrices and smoothers of
/// the hierarchy that it could not replace. It and its copies take one call of `apply` at a time.
template <class Scalar = Tpetra::CrsMatrix<>::scalar_type, class LO = Tpetra::Map<>::local_ordinal_type,
          class GO = Tpetra::Map<>::global_ordinal_type, class Node = Tpetra::Map<>::node_type>
class Multigrid final : public Tpetra::Operator<Scalar, LO, GO, Node> {
  using Crs = Tpetra::CrsMatrix<Scalar, LO, GO, Node>;
  using Map = Tpetra::Map<LO, GO, Node>;
  using MultiVector = Tpetra::MultiVector<Scalar, LO, GO, Node>;

 public:
  /// Compresses the levels. Collective.
  /// @param hierarchy It must be set up, and stays as it is.
  /// @param parameters "precision", "print" and "collective checks".
  /// @throws Error On all ranks, if the hierarchy or a parameter is wrong on any.
  explicit Multigrid(MueLu::Hierarchy<Scalar, LO, GO, Node>& hierarchy, const Teuchos::ParameterList& parameters = {});

  /// @return The map of the vectors that `apply` takes.
  Teuchos::RCP<const Map> getDomainMap() const override { return domain_map_; }

  /// @return The map of the vectors that `apply` gives.
  Teuchos::RCP<const Map> getRangeMap() const override { return range_map_; }

  /// Computes y = alpha * z + beta * y, where z is the result of one cycle for A z = x, from z = 0. Collective.
  /// @param x,y Multivectors on the domain map and the range map.
  /// @param mode Must be Teuchos::NO_TRANS.
  /// @param alpha,beta The factors.
  /// @throws Error If the mode is another, or the vectors do not suit the maps or each other.
  void apply(const MultiVector& x, MultiVector& y, Teuchos::ETransp mode = Teuchos::NO_TRANS, Scalar alpha = Scalar(1),
             Scalar beta = Scalar(0)) const override;

  /// @return That of the levels' values: `half`, `single`, or `full` if they are lossless.
  Precision precision() const { return parameters_.precision; }

  /// @return The memory of this rank's compressed levels, without the cycle's three vectors on each.
  std::size_t bytes() const { return cycle_.bytes(); }

  /// @return Some lines for each level, which say what was compressed, and what was kept and why. All ranks have the
  /// same.
  const std::string& summary() const { return summary_; }

 private:
  static constexpr const char* caller = "pyknos::tpetra::Multigrid";

  Teuchos::RCP<const Map> domain_map_, range_map_;
  detail::MultigridParameters parameters_;
  detail::CycleOf<Crs> cycle_;
  std::string summary_;
};

template <class Scalar, class LO, class GO, class Node>
Multigrid<Scalar, LO, GO, Node>::Multigrid(MueLu::Hierarchy<Scalar, LO, GO, Node>& hierarchy,
                                           const Teuchos::ParameterList& parameters) {
  using Reader = detail::MueLuReader<Scalar, LO, GO, Node>;
  const detail::Region region("pyknos::tpetra::Multigrid::setup");
  const auto finest = hierarchy.GetNumLevels() == 0
                          ? Teuchos::null
                          : Reader::template find<Xpetra::Operator<Scalar, LO, GO, Node>>(*hierarchy.GetLevel(0), "A");
  if (finest.is_null()) detail::fail(caller, ": the hierarchy has no matrix; set it up first");
  if (finest->getDomainMap()->lib() != Xpetra::UseTpetra)
    detail::fail(caller, ": the hierarchy must use Tpetra, not Epetra");
  const auto comm = finest->getDomainMap()->getComm();
  detail::together(*comm, [&] { parameters_ = detail::multigrid_parameters(parameters); });

  const auto plain = Reader::read(hierarchy);
  domain_map_ = plain[0].a.to;
  range_map_ = plain[0].a.from;
  const std::vector<detail::LevelPlan> plans = detail::plan_levels(*comm, plain, caller);
  cycle_ = detail::choose_cycle(*comm, plain, plans, parameters_.precision);
  summary_ = detail::summarise(*comm, plain, plans, cycle_.infos, precision());
  if (parameters_.print && comm->getRank() == 0) std::cout << summary_ << std::flush;
}

template <class Scalar, class LO, class GO, class Node>
void Multigrid<Scalar, LO, GO, Node>::apply(const MultiVector& x, MultiVector& y, Teuchos::ETransp mode, Scalar alpha,
                                            Scalar beta) const {
  using Number = typename detail::CycleOf<Crs>::Number;
  if (!detail::begin_apply(caller, *this, parameters_.collective_checks, x, y, mode, alpha, beta)) return;
  std::function<double(double)> largest_of_all;
  const bool narrows = detail::has_doubles(detail::scalar_kind<Scalar>) && precision() != Precision::full;
  if (parameters_.collective_checks && narrows)
    largest_of_all = [&](double mine) { return detail::reduce(*domain_map_->getComm(), Teuchos::REDUCE_MAX, mine); };
  // A vector is read before its result is written, but that result might be a later vector of x.
  const MultiVector source(x, x.getNumVectors() > 1 && detail::share_memory(x, y) ? Teuchos::Copy : Teuchos::View);
  bool fits = true;
  for (std::size_t j = 0; j < x.getNumVectors(); ++j)
    fits &= cycle_.apply(detail::for_reading(*source.getVector(j)).data(),
                         detail::for_writing(*y.getVectorNonConst(j)).data(), {Number(alpha), Number(beta)},
                         largest_of_all);
  if (narrows && !fits)
    detail::fail(caller,
                 R"(: the vector is too large for floats; scale it, or set "collective checks" or "precision")");
}

extern template class Multigrid<>;

/// Compresses a MueLu preconditioner. Its plain levels are freed once nothing else refers to it. Collective.
/// @param hierarchy,parameters As for the constructor of Multigrid, whose errors it has too.
/// @return The preconditioner, ready to hand to Belos.
template <class Scalar, class LO, class GO, class Node>
Teuchos::RCP<Multigrid<Scalar, LO, GO, Node>> compress(MueLu::Hierarchy<Scalar, LO, GO, Node>& hierarchy,
                                                       const Teuchos::ParameterList& parameters = {}) {
  return Teuchos::rcp(new Multigrid<Scalar, LO, GO, Node>(hierarchy, parameters));
}

/// Compresses a MueLu operator. Collective.
/// @param preconditioner The result of MueLu::CreateTpetraPreconditioner.
/// @param parameters As above.
/// @return The preconditioner, ready to hand to Belos.
template <class Scalar, class LO, class GO, class Node>
Teuchos::RCP<Multigrid<Scalar, LO, GO, Node>> compress(
    const MueLu::TpetraOperator<Scalar, LO, GO, Node>& preconditioner, const Teuchos::ParameterList& parameters = {}) {
  if (preconditioner.GetHierarchy().is_null())
    detail::fail("pyknos::tpetra::compress: the MueLu operator has no hierarchy");
  return compress(*preconditioner.GetHierarchy(), parameters);
}

}  // namespace pyknos::tpetra
