#pragma once

#include <pyknos/trilinos/detail/entries.hpp>
#include <pyknos/trilinos/detail/graph.hpp>
#include <pyknos/trilinos/detail/multiplier.hpp>

namespace pyknos::tpetra {

/// A Tpetra::RowMatrix whose rows are compressed on each rank. It is no CrsMatrix on purpose: Ifpack2 would see through
/// one and multiply by its arrays. It keeps the original's maps and communication plans, and nothing else of it.
/// Like a CrsMatrix, it takes one call of `apply` at a time.
template <class Scalar = Tpetra::CrsMatrix<>::scalar_type, class LO = Tpetra::Map<>::local_ordinal_type,
          class GO = Tpetra::Map<>::global_ordinal_type, class Node = Tpetra::Map<>::node_type>
class Matrix final : public detail::PatternQueries<detail::MatrixInterface<Scalar, LO, GO, Node>,
                                                   detail::Distributed<Scalar, LO, GO, Node>> {
  using Distributed = detail::Distributed<Scalar, LO, GO, Node>;
  using Base = detail::PatternQueries<detail::MatrixInterface<Scalar, LO, GO, Node>, Distributed>;
  using Crs = Tpetra::CrsMatrix<Scalar, LO, GO, Node>;
  using BlockCrs = Tpetra::BlockCrsMatrix<Scalar, LO, GO, Node>;
  using MultiVector = Tpetra::MultiVector<Scalar, LO, GO, Node>;
  using Vector = Tpetra::Vector<Scalar, LO, GO, Node>;
  using Values = typename Base::nonconst_values_host_view_type;
  using Base::matrix_;

 public:
  /// Collective. If `a` or an option is wrong on any rank, all throw Error.
  explicit Matrix(const Crs& a, const Options& options = {});
  Matrix(const Crs& a, const Teuchos::ParameterList& parameters);

  /// The result counts single rows and columns, and not blocks.
  explicit Matrix(const BlockCrs& a, const Options& options = {});
  Matrix(const BlockCrs& a, const Teuchos::ParameterList& parameters);

  Matrix(const Matrix&) = delete;
  Matrix& operator=(const Matrix&) = delete;

  /// This rank's rows, with the column map's local indices. It follows `update_values`.
  const pyknos::Matrix<typename Base::impl_scalar_type, LO, typename Node::device_type>& local() const {
    return matrix_->local;
  }

  /// y = alpha * op(A) * x + beta * y, as Tpetra::CrsMatrix::apply computes it.
  void apply(const MultiVector& x, MultiVector& y, Teuchos::ETransp mode = Teuchos::NO_TRANS, Scalar alpha = Scalar(1),
             Scalar beta = Scalar(0)) const override;
  bool hasTransposeApply() const override { return true; }

  Teuchos::RCP<const Tpetra::RowGraph<LO, GO, Node>> getGraph() const override { return graph_; }

  using Base::getGlobalRowCopy;
  using Base::getGlobalRowView;
  using Base::getLocalRowCopy;
  using Base::getLocalRowView;

  /// Rows are decoded some hundreds at a time, so read them in order.
  void getLocalRowCopy(LO row, typename Base::nonconst_local_inds_host_view_type& columns, Values& values,
                       std::size_t& count) const override {
    count = this->template copy_row<false>(row, columns, values);
  }
  void getGlobalRowCopy(GO row, typename Base::nonconst_global_inds_host_view_type& columns, Values& values,
                        std::size_t& count) const override {
    count = this->template copy_row<true>(this->local_row(row), columns, values);
  }

  /// These throw, as supportsRowViews() announces.
  void getLocalRowView(LO, typename Base::local_inds_host_view_type&,
                       typename Base::values_host_view_type&) const override {
    detail::refuse_row_view();
  }
  void getGlobalRowView(GO, typename Base::global_inds_host_view_type&,
                        typename Base::values_host_view_type&) const override {
    detail::refuse_row_view();
  }

  void getLocalDiagCopy(Vector& diagonal) const override { detail::copy_global_diagonal(*matrix_, diagonal); }
  typename Base::mag_type getFrobeniusNorm() const override { return detail::frobenius_norm(*matrix_); }

  /// Each decompresses the local matrix, scales it and compresses it again.
  void leftScale(const Vector& x) override { detail::scale_entries(*matrix_, x, true); }
  void rightScale(const Vector& x) override { detail::scale_entries(*matrix_, x, false); }

  /// Takes the values of a matrix with the same maps and pattern. Collective: if it fails on any rank, all throw Error
  /// and keep their old values.
  void update_values(const Crs& a);
  void update_values(const BlockCrs& a);

 private:
  template <class, class, class, class>
  friend class GaussSeidel;
  template <class, class, class, class>
  friend class Chebyshev;

  Teuchos::RCP<const Tpetra::RowGraph<LO, GO, Node>> graph_ =
      Teuchos::rcp(new detail::Graph<Scalar, LO, GO, Node>(matrix_));
  mutable detail::Multiplier<Distributed> multiplier_;
};

// What is defined outside the class is not inline, so users of Tpetra's default types do not compile it.

template <class Scalar, class LO, class GO, class Node>
Matrix<Scalar, LO, GO, Node>::Matrix(const Crs& a, const Options& options)
    : Base(std::make_shared<Distributed>(a, options)) {}

template <class Scalar, class LO, class GO, class Node>
Matrix<Scalar, LO, GO, Node>::Matrix(const Crs& a, const Teuchos::ParameterList& parameters)
    : Base(std::make_shared<Distributed>(a, parameters)) {}

template <class Scalar, class LO, class GO, class Node>
Matrix<Scalar, LO, GO, Node>::Matrix(const BlockCrs& a, const Options& options)
    : Base(std::make_shared<Distributed>(a, options)) {}

template <class Scalar, class LO, class GO, class Node>
Matrix<Scalar, LO, GO, Node>::Matrix(const BlockCrs& a, const Teuchos::ParameterList& parameters)
    : Base(std::make_shared<Distributed>(a, parameters)) {}

template <class Scalar, class LO, class GO, class Node>
void Matrix<Scalar, LO, GO, Node>::apply(const MultiVector& x, MultiVector& y, Teuchos::ETransp mode, Scalar alpha,
                                         Scalar beta) const {
  const Distributed& a = *matrix_;
  const bool is_plain = mode == Teuchos::NO_TRANS;
  detail::check_operands("pyknos::tpetra::Matrix::apply", a.comm(), a.collective_checks,
                         detail::operand(x, is_plain ? *a.domain_map : *a.range_map),
                         detail::operand(y, is_plain ? *a.range_map : *a.domain_map));
  multiplier_.apply(a, x, y, mode, alpha, beta);
}

template <class Scalar, class LO, class GO, class Node>
void Matrix<Scalar, LO, GO, Node>::update_values(const Crs& a) {
  matrix_->update_values(a);
}

template <class Scalar, class LO, class GO, class Node>
void Matrix<Scalar, LO, GO, Node>::update_values(const BlockCrs& a) {
  matrix_->update_values(a);
}

extern template class Matrix<>;

/// Compresses a fill-complete matrix, which may then be freed. Collective.
template <class Scalar, class LO, class GO, class Node>
Teuchos::RCP<Matrix<Scalar, LO, GO, Node>> compress(const Tpetra::CrsMatrix<Scalar, LO, GO, Node>& a,
                                                    const Options& options = {}) {
  return Teuchos::rcp(new Matrix<Scalar, LO, GO, Node>(a, options));
}

/// The same with the parameters of docs/trilinos.md. An unknown name is an Error.
template <class Scalar, class LO, class GO, class Node>
Teuchos::RCP<Matrix<Scalar, LO, GO, Node>> compress(const Tpetra::CrsMatrix<Scalar, LO, GO, Node>& a,
                                                    const Teuchos::ParameterList& parameters) {
  return Teuchos::rcp(new Matrix<Scalar, LO, GO, Node>(a, parameters));
}

/// The same two for a matrix of blocks.
template <class Scalar, class LO, class GO, class Node>
Teuchos::RCP<Matrix<Scalar, LO, GO, Node>> compress(const Tpetra::BlockCrsMatrix<Scalar, LO, GO, Node>& a,
                                                    const Options& options = {}) {
  return Teuchos::rcp(new Matrix<Scalar, LO, GO, Node>(a, options));
}

template <class Scalar, class LO, class GO, class Node>
Teuchos::RCP<Matrix<Scalar, LO, GO, Node>> compress(const Tpetra::BlockCrsMatrix<Scalar, LO, GO, Node>& a,
                                                    const Teuchos::ParameterList& parameters) {
  return Teuchos::rcp(new Matrix<Scalar, LO, GO, Node>(a, parameters));
}

}  // namespace pyknos::tpetra
