#pragma once

#include <pyknos/core/detail/numbers/noise.hpp>
#include <pyknos/solvers/detail/multigrid/fused_step.hpp>
#include <pyknos/solvers/detail/relaxation/polynomials.hpp>
#include <pyknos/trilinos/matrix.hpp>

namespace pyknos::tpetra {

/// Chebyshev's polynomial in D^-1 A as a preconditioner, where D is the diagonal. The polynomial is that of Ifpack2,
/// and it takes any number of vectors in each call. It shares the compressed matrix, so make a new one after
/// `update_values`.
template <class Scalar = Tpetra::CrsMatrix<>::scalar_type, class LO = Tpetra::Map<>::local_ordinal_type,
          class GO = Tpetra::Map<>::global_ordinal_type, class Node = Tpetra::Map<>::node_type>
class Chebyshev final : public Tpetra::Operator<Scalar, LO, GO, Node> {
  using Distributed = detail::Distributed<Scalar, LO, GO, Node>;
  using Map = Tpetra::Map<LO, GO, Node>;
  using MultiVector = Tpetra::MultiVector<Scalar, LO, GO, Node>;
  using Vector = Tpetra::Vector<Scalar, LO, GO, Node>;

 public:
  /// Inverts the diagonal, and estimates the largest eigenvalue unless that is given. Collective.
  /// @param a The compressed matrix.
  /// @param parameters "degree", "max eigenvalue", "eigenvalue ratio", "boost factor" and "collective checks".
  /// @throws Error On all ranks, if a parameter is unknown or out of range, if the row, domain and range maps differ,
  /// or if the diagonal has a zero.
  explicit Chebyshev(const Matrix<Scalar, LO, GO, Node>& a, const Teuchos::ParameterList& parameters = {});

  /// @return The map of the vectors that `apply` takes.
  Teuchos::RCP<const Map> getDomainMap() const override { return matrix_->range_map; }

  /// @return The map of the vectors that `apply` gives.
  Teuchos::RCP<const Map> getRangeMap() const override { return matrix_->domain_map; }

  /// Computes y = alpha * z + beta * y, where z is the result of the steps for A z = x, from z = 0. Collective.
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

  /// @return The largest eigenvalue of D^-1 A, as it was given or estimated.
  double max_eigenvalue() const { return parameters_.max_eigenvalue; }

 private:
  static constexpr const char* caller = "pyknos::tpetra::Chebyshev";

  double estimate_max_eigenvalue() const;
  /// Returns the result in a buffer. A null guess is zero.
  const MultiVector& take_steps(const MultiVector& b, const MultiVector* guess) const;

  std::shared_ptr<const Distributed> matrix_;
  detail::ChebyshevParameters parameters_;
  Vector inverse_diagonal_;
  std::vector<double> steps_;
  mutable detail::Multiplier<Distributed> multiplier_;
  mutable detail::Buffer<MultiVector> iterates_[2];
};

template <class Scalar, class LO, class GO, class Node>
Chebyshev<Scalar, LO, GO, Node>::Chebyshev(const Matrix<Scalar, LO, GO, Node>& a,
                                           const Teuchos::ParameterList& parameters)
    : matrix_(a.matrix_), inverse_diagonal_(a.getRowMap()) {
  detail::together(matrix_->comm(), [&] {
    parameters_ = detail::chebyshev_parameters(parameters);
    matrix_->check_smoothable(caller);
    a.getLocalDiagCopy(inverse_diagonal_);
    const auto entries = inverse_diagonal_.getDataNonConst();
    for (LO row = 0; row < entries.size(); ++row) {
      if (entries[row] == Scalar(0))
        detail::fail(caller, ": the diagonal entry of row ", row, " is missing or zero (counting from 0)");
      entries[row] = Scalar(1) / entries[row];
    }
  });
  if (parameters_.max_eigenvalue == 0) parameters_.max_eigenvalue = estimate_max_eigenvalue();
  const double largest = parameters_.max_eigenvalue;
  steps_ = detail::chebyshev_steps(parameters_.degree, largest / parameters_.ratio, largest * parameters_.boost);
}

/// The power method, from a start that does not depend on the ranks. Norms are weighted by |D|, since D^-1 A is
/// symmetric in that norm if A is, and so the estimate is from below.
template <class Scalar, class LO, class GO, class Node>
double Chebyshev<Scalar, LO, GO, Node>::estimate_max_eigenvalue() const {
  const auto map = getDomainMap();
  Vector x(map), y(map), root(map);
  {
    const auto inverse = inverse_diagonal_.getData();
    const auto start = y.getDataNonConst(), roots = root.getDataNonConst();
    for (LO row = 0; row < inverse.size(); ++row) {
      roots[row] = std::sqrt(std::abs(inverse[row]));
      start[row] = Scalar(detail::noise(map->getGlobalElement(row) + 1));
    }
  }
  double norm = y.norm2();
  for (int step = 0; step < 20 && norm > 0; ++step) {
    x.elementWiseMultiply(Scalar(1 / norm), root, y, Scalar(0));
    multiplier_.apply(*matrix_, x, y, Teuchos::NO_TRANS, Scalar(1), Scalar(0));
    x.elementWiseMultiply(Scalar(1), root, y, Scalar(0));
    std::swap(x, y);
    norm = y.norm2();
  }
  if (!std::isfinite(norm)) detail::fail(caller, ": the matrix has a value that is not finite");
  return std::max(norm, 1.0);  // The eigenvalues' mean is 1.
}

template <class Scalar, class LO, class GO, class Node>
void Chebyshev<Scalar, LO, GO, Node>::apply(const MultiVector& x, MultiVector& y, Teuchos::ETransp mode, Scalar alpha,
                                            Scalar beta) const {
  if (detail::begin_apply(caller, *this, parameters_.collective_checks, x, y, mode, alpha, beta))
    detail::scale_into(y, alpha, take_steps(x, nullptr), beta);
}

template <class Scalar, class LO, class GO, class Node>
void Chebyshev<Scalar, LO, GO, Node>::smooth(const MultiVector& b, MultiVector& x) const {
  detail::check_vectors(caller, parameters_.collective_checks, b, *getDomainMap(), x, *getRangeMap());
  Tpetra::deep_copy(x, take_steps(b, &x));
}

template <class Scalar, class LO, class GO, class Node>
auto Chebyshev<Scalar, LO, GO, Node>::take_steps(const MultiVector& b, const MultiVector* guess) const
    -> const MultiVector& {
  using T = typename Distributed::Value;
  MultiVector* x = &iterates_[0].get(getDomainMap(), b.getNumVectors());
  MultiVector* next = &iterates_[1].get(getDomainMap(), b.getNumVectors());
  if (guess != nullptr) Tpetra::deep_copy(*x, *guess);
  for (std::size_t n = 0; n < steps_.size(); ++n, std::swap(x, next)) {
    const bool is_zero = n == 0 && guess == nullptr;
    if (!is_zero) multiplier_.apply(*matrix_, *x, *next, Teuchos::NO_TRANS, Scalar(1), Scalar(0));
    for (std::size_t k = 0; k < b.getNumVectors(); ++k) {
      const auto step = detail::richardson_step<T>(
          detail::for_writing(*next->getVectorNonConst(k)).data(),
          {is_zero ? nullptr : detail::for_reading(*x->getVector(k)).data()},
          detail::for_reading(*b.getVector(k)).data(), static_cast<detail::Real<T>>(steps_[n]),
          detail::for_reading(inverse_diagonal_).data(), /*omits_identity=*/false);
      Kokkos::parallel_for("pyknos::chebyshev", detail::over<typename Distributed::Local>(b.getLocalLength()), step);
    }
  }
  return *x;
}

extern template class Chebyshev<>;

/// Makes a Chebyshev. Collective.
/// @param a,parameters As for its constructor, whose errors it has too.
/// @return The preconditioner, ready to hand to Belos.
template <class Scalar, class LO, class GO, class Node>
Teuchos::RCP<Chebyshev<Scalar, LO, GO, Node>> chebyshev(const Matrix<Scalar, LO, GO, Node>& a,
                                                        const Teuchos::ParameterList& parameters = {}) {
  return Teuchos::rcp(new Chebyshev<Scalar, LO, GO, Node>(a, parameters));
}

}  // namespace pyknos::tpetra
