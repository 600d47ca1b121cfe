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
  /// Compresses a matrix. Collective.
  /// @param a A fill-complete matrix, which may then be freed.
  /// @param options As for pyknos::compress.
  /// @throws Error On all ranks, if the matrix or an option is wrong on any.
  explicit Matrix(const Crs& a, const Options& options = {});

  /// Compresses the matrix with a list of parameters.
  /// @param a A fill-complete matrix, which may then be freed.
  /// @param parameters Those of docs/trilinos-reference.md. An unknown name is an error.
  /// @throws Error On all ranks, if the matrix or an option is wrong on any.
  Matrix(const Crs& a, const Teuchos::ParameterList& parameters);

  /// Compresses a matrix of blocks. The result counts single rows and columns. Collective.
  /// @param a A fill-complete matrix, which may then be freed.
  /// @param options As for pyknos::compress.
  /// @throws Error On all ranks, if the matrix or an option is wrong on any.
  explicit Matrix(const BlockCrs& a, const Options& options = {});

  /// Compresses the matrix with a list of parameters.
  /// @param a A fill-complete matrix, which may then be freed.
  /// @param parameters Those of docs/trilinos-reference.md. An unknown name is an error.
  /// @throws Error On all ranks, if the matrix or an option is wrong on any.
  Matrix(const BlockCrs& a, const Teuchos::ParameterList& parameters);

  Matrix(const Matrix&) = delete;
  Matrix& operator=(const Matrix&) = delete;

  /// @return This rank's rows, with the column map's local indices. It follows `update_values`.
  const pyknos::Matrix<typename Base::impl_scalar_type, LO, typename Node::device_type>& local() const {
    return matrix_->local;
  }

  /// Computes y = alpha * op(A) * x + beta * y, as Tpetra::CrsMatrix::apply does. Collective.
  /// @param x,y Multivectors on the domain map and the range map, or the reverse for a transposed mode.
  /// @param mode Picks op.
  /// @param alpha,beta The factors.
  /// @throws Error If the vectors do not suit the maps or each other.
  void apply(const MultiVector& x, MultiVector& y, Teuchos::ETransp mode = Teuchos::NO_TRANS, Scalar alpha = Scalar(1),
             Scalar beta = Scalar(0)) const override;

  /// @return True.
  bool hasTransposeApply() const override { return true; }

  /// @return The pattern, which is read from the compressed rows.
  Teuchos::RCP<const Tpetra::RowGraph<LO, GO, Node>> getGraph() const override { return graph_; }

  using Base::getGlobalRowCopy;
  using Base::getGlobalRowView;
  using Base::getLocalRowCopy;
  using Base::getLocalRowView;

  /// Copies one of this rank's rows. Rows are decoded some hundreds at a time, so read them in order.
  /// @param row Its local index.
  /// @param columns,values Get its local columns and its values.
  /// @param count Is set to the number of its entries.
  void getLocalRowCopy(LO row, typename Base::nonconst_local_inds_host_view_type& columns, Values& values,
                       std::size_t& count) const override {
    count = this->template copy_row<false>(row, columns, values);
  }

  /// Copies one of this rank's rows. Rows are decoded some hundreds at a time, so read them in order.
  /// @param row Its global index.
  /// @param columns,values Get its global columns and its values.
  /// @param count Is set to the number of its entries.
  void getGlobalRowCopy(GO row, typename Base::nonconst_global_inds_host_view_type& columns, Values& values,
                        std::size_t& count) const override {
    count = this->template copy_row<true>(this->local_row(row), columns, values);
  }

  /// Compressed rows cannot be viewed, as supportsRowViews() announces.
  /// @throws Error Always.
  void getLocalRowView(LO, typename Base::local_inds_host_view_type&,
                       typename Base::values_host_view_type&) const override {
    detail::refuse_row_view();
  }

  /// Compressed rows cannot be viewed, as supportsRowViews() announces.
  /// @throws Error Always.
  void getGlobalRowView(GO, typename Base::global_inds_host_view_type&,
                        typename Base::values_host_view_type&) const override {
    detail::refuse_row_view();
  }

  /// Copies the main diagonal.
  /// @param diagonal A vector on the row map.
  void getLocalDiagCopy(Vector& diagonal) const override { detail::copy_global_diagonal(*matrix_, diagonal); }

  /// @return The Frobenius norm. Collective.
  typename Base::mag_type getFrobeniusNorm() const override { return detail::frobenius_norm(*matrix_); }

  /// Scales the rows. It decompresses the local matrix, and compresses it again. Collective.
  /// @param x The factor of each row.
  void leftScale(const Vector& x) override { detail::scale_entries(*matrix_, x, true); }

  /// Scales the columns in the same way.
  /// @param x The factor of each column.
  void rightScale(const Vector& x) override { detail::scale_entries(*matrix_, x, false); }

  /// Takes new values. Collective.
  /// @param a A matrix with the same maps and pattern.
  /// @throws Error On all ranks, if that fails on any. All then keep their old values.
  void update_values(const Crs& a);

  /// Takes new values from a matrix of blocks.
  /// @param a A matrix with the same maps and pattern.
  /// @throws Error On all ranks, if that fails on any. All then keep their old values.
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
  detail::check_vectors("pyknos::tpetra::Matrix::apply", a.collective_checks, x,
                        is_plain ? *a.domain_map : *a.range_map, y, is_plain ? *a.range_map : *a.domain_map);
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

/// Compresses a Tpetra matrix. Collective.
/// @param a A fill-complete matrix, which may then be freed.
/// @param options As for pyknos::compress.
/// @return The compressed matrix, ready to hand to Belos.
/// @throws Error On all ranks, if the matrix or an option is wrong on any.
template <class Scalar, class LO, class GO, class Node>
Teuchos::RCP<Matrix<Scalar, LO, GO, Node>> compress(const Tpetra::CrsMatrix<Scalar, LO, GO, Node>& a,
                                                    const Options& options = {}) {
  return Teuchos::rcp(new Matrix<Scalar, LO, GO, Node>(a, options));
}

/// Compresses the matrix with a list of parameters.
/// @param a A fill-complete matrix, which may then be freed.
/// @param parameters Those of docs/trilinos-reference.md. An unknown name is an error.
/// @return The compressed matrix, ready to hand to Belos.
/// @throws Error On all ranks, if the matrix or an option is wrong on any.
template <class Scalar, class LO, class GO, class Node>
Teuchos::RCP<Matrix<Scalar, LO, GO, Node>> compress(const Tpetra::CrsMatrix<Scalar, LO, GO, Node>& a,
                                                    const Teuchos::ParameterList& parameters) {
  return Teuchos::rcp(new Matrix<Scalar, LO, GO, Node>(a, parameters));
}

/// Compresses a matrix of blocks. Collective.
/// @param a A fill-complete matrix, which may then be freed.
/// @param options As for pyknos::compress.
/// @return The compressed matrix, ready to hand to Belos.
/// @throws Error On all ranks, if the matrix or an option is wrong on any.
template <class Scalar, class LO, class GO, class Node>
Teuchos::RCP<Matrix<Scalar, LO, GO, Node>> compress(const Tpetra::BlockCrsMatrix<Scalar, LO, GO, Node>& a,
                                                    const Options& options = {}) {
  return Teuchos::rcp(new Matrix<Scalar, LO, GO, Node>(a, options));
}

/// Compresses the matrix with a list of parameters.
/// @param a A fill-complete matrix, which may then be freed.
/// @param parameters Those of docs/trilinos-reference.md. An unknown name is an error.
/// @return The compressed matrix, ready to hand to Belos.
/// @throws Error On all ranks, if the matrix or an option is wrong on any.
template <class Scalar, class LO, class GO, class Node>
Teuchos::RCP<Matrix<Scalar, LO, GO, Node>> compress(const Tpetra::BlockCrsMatrix<Scalar, LO, GO, Node>& a,
                                                    const Teuchos::ParameterList& parameters) {
  return Teuchos::rcp(new Matrix<Scalar, LO, GO, Node>(a, parameters));
}

}  // namespace pyknos::tpetra
