#pragma once

#include <pyknos/solvers/detail/relaxation/gauss_seidel.hpp>
#include <pyknos/trilinos/matrix.hpp>

namespace pyknos::tpetra {

/// Gauss-Seidel on each rank's compressed rows, as a preconditioner. Like Ifpack2's, which needs a CRS copy, it
/// exchanges values between sweeps and not during one. It keeps the values that the matrix had when it was made.
template <class Scalar = Tpetra::CrsMatrix<>::scalar_type, class LO = Tpetra::Map<>::local_ordinal_type,
          class GO = Tpetra::Map<>::global_ordinal_type, class Node = Tpetra::Map<>::node_type>
class GaussSeidel final : public Tpetra::Operator<Scalar, LO, GO, Node> {
  using Distributed = detail::Distributed<Scalar, LO, GO, Node>;
  using Map = Tpetra::Map<LO, GO, Node>;
  using MultiVector = Tpetra::MultiVector<Scalar, LO, GO, Node>;

 public:
  /// Gets the sweeps ready. Collective.
  /// @param a The compressed matrix.
  /// @param parameters "sweeps", "direction" and "order". The default is one symmetric sweep.
  /// @throws Error On all ranks, if a parameter is unknown or out of range, if the row, domain and range maps differ,
  /// if the column map does not begin with the rows, or if the diagonal has a zero.
  explicit GaussSeidel(const Matrix<Scalar, LO, GO, Node>& a, const Teuchos::ParameterList& parameters = {});

  /// @return The map of the vectors that `apply` takes.
  Teuchos::RCP<const Map> getDomainMap() const override { return map_; }

  /// @return The map of the vectors that `apply` gives.
  Teuchos::RCP<const Map> getRangeMap() const override { return map_; }

  /// Computes y = alpha * z + beta * y, where z is the result of the sweeps for A z = x, from z = 0. Collective.
  /// @param x,y Multivectors on the domain map and the range map.
  /// @param mode Must be Teuchos::NO_TRANS.
  /// @param alpha,beta The factors.
  /// @throws Error If the mode is another, or the vectors do not suit the maps or each other.
  void apply(const MultiVector& x, MultiVector& y, Teuchos::ETransp mode = Teuchos::NO_TRANS, Scalar alpha = Scalar(1),
             Scalar beta = Scalar(0)) const override;

  /// Improves x towards the solution of A x = b. Collective.
  /// @param b,x Multivectors on the row map.
  /// @throws Error If the vectors do not suit the map or each other.
  void smooth(const MultiVector& b, MultiVector& x) const;

 private:
  static constexpr const char* caller = "pyknos::tpetra::GaussSeidel";

  /// Returns the rank's own part of the result, as a view of the buffer. A null guess is zero.
  MultiVector sweep(const MultiVector& b, const MultiVector* guess) const;

  Teuchos::RCP<const Map> map_, column_map_;
  Teuchos::RCP<const Tpetra::Import<LO, GO, Node>> importer_;
  bool collective_checks_;
  detail::SweepParameters parameters_;
  std::optional<detail::Smoother<typename Distributed::Local>> smoother_;
  mutable detail::Buffer<MultiVector> buffer_;
};

template <class Scalar, class LO, class GO, class Node>
GaussSeidel<Scalar, LO, GO, Node>::GaussSeidel(const Matrix<Scalar, LO, GO, Node>& a,
                                               const Teuchos::ParameterList& parameters)
    : map_(a.matrix_->row_map),
      column_map_(a.matrix_->column_map),
      importer_(a.matrix_->importer),
      collective_checks_(a.matrix_->collective_checks) {
  const Distributed& matrix = *a.matrix_;
  detail::together(matrix.comm(), [&] {
    parameters_ = detail::sweep_parameters(parameters);
    matrix.check_smoothable(caller);
    if (!matrix.columns_begin_with_rows()) {
      detail::fail(caller,
                   ": the column map must begin with the rank's rows in their order, as it does if "
                   "fillComplete makes it and every row has a diagonal entry");
    }
    smoother_.emplace(matrix.local, parameters_.order);
  });
}

template <class Scalar, class LO, class GO, class Node>
void GaussSeidel<Scalar, LO, GO, Node>::apply(const MultiVector& x, MultiVector& y, Teuchos::ETransp mode, Scalar alpha,
                                              Scalar beta) const {
  if (detail::begin_apply(caller, *this, collective_checks_, x, y, mode, alpha, beta))
    detail::scale_into(y, alpha, sweep(x, nullptr), beta);
}

template <class Scalar, class LO, class GO, class Node>
void GaussSeidel<Scalar, LO, GO, Node>::smooth(const MultiVector& b, MultiVector& x) const {
  detail::check_vectors(caller, collective_checks_, b, *getDomainMap(), x, *getRangeMap());
  Tpetra::deep_copy(x, sweep(b, &x));
}

template <class Scalar, class LO, class GO, class Node>
auto GaussSeidel<Scalar, LO, GO, Node>::sweep(const MultiVector& b, const MultiVector* guess) const -> MultiVector {
  using detail::SweepDirection;
  MultiVector& x = buffer_.get(column_map_, b.getNumVectors());
  MultiVector own(x, map_, 0);
  guess == nullptr ? x.putScalar(Scalar(0)) : Tpetra::deep_copy(own, *guess);
  for (int n = 0; n < parameters_.sweeps; ++n) {
    if (!importer_.is_null() && (n > 0 || guess != nullptr)) x.doImport(own, *importer_, Tpetra::INSERT);
    for (std::size_t j = 0; j < b.getNumVectors() && x.getLocalLength() > 0; ++j) {
      const auto in = Kokkos::subview(detail::for_reading(*b.getVector(j)), Kokkos::ALL, 0);
      const auto out = Kokkos::subview(detail::for_writing(x), Kokkos::ALL, j);
      if (n == 0 && guess == nullptr && parameters_.direction == SweepDirection::symmetric) {
        smoother_->precondition(in, out);
        continue;
      }
      if (parameters_.direction != SweepDirection::backward) smoother_->sweep(in, out, false);
      if (parameters_.direction != SweepDirection::forward) smoother_->sweep(in, out, true);
    }
  }
  return own;
}

extern template class GaussSeidel<>;

/// Makes a GaussSeidel. Collective.
/// @param a,parameters As for its constructor, whose errors it has too.
/// @return The preconditioner, ready to hand to Belos.
template <class Scalar, class LO, class GO, class Node>
Teuchos::RCP<GaussSeidel<Scalar, LO, GO, Node>> gauss_seidel(const Matrix<Scalar, LO, GO, Node>& a,
                                                             const Teuchos::ParameterList& parameters = {}) {
  return Teuchos::rcp(new GaussSeidel<Scalar, LO, GO, Node>(a, parameters));
}

}  // namespace pyknos::tpetra
