/// The pattern of a compressed matrix, as Tpetra asks for it. Rows are decoded on request, so it costs no memory.
#pragma once

#include <pyknos/trilinos/detail/distributed.hpp>

namespace pyknos::detail {

/// The questions that a RowGraph and a RowMatrix have in common.
template <class Interface, class Matrix>
class PatternQueries : public Interface {
  using LO = typename Interface::local_ordinal_type;
  using GO = typename Interface::global_ordinal_type;
  using Map = typename Matrix::Map;

 public:
  Teuchos::RCP<const Teuchos::Comm<int>> getComm() const override { return matrix_->row_map->getComm(); }
  Teuchos::RCP<const Map> getRowMap() const override { return matrix_->row_map; }
  Teuchos::RCP<const Map> getColMap() const override { return matrix_->column_map; }
  Teuchos::RCP<const Map> getDomainMap() const override { return matrix_->domain_map; }
  Teuchos::RCP<const Map> getRangeMap() const override { return matrix_->range_map; }
  GO getIndexBase() const override { return matrix_->row_map->getIndexBase(); }

  Tpetra::global_size_t getGlobalNumRows() const override { return matrix_->row_map->getGlobalNumElements(); }
  Tpetra::global_size_t getGlobalNumCols() const override { return matrix_->domain_map->getGlobalNumElements(); }
  Tpetra::global_size_t getGlobalNumEntries() const override { return matrix_->global_nnz; }
  std::size_t getGlobalMaxNumRowEntries() const override { return matrix_->global_longest_row; }
  std::size_t getLocalNumRows() const override { return local_size(*matrix_->row_map); }
  std::size_t getLocalNumCols() const override { return local_size(*matrix_->column_map); }
  std::size_t getLocalNumEntries() const override { return matrix_->local.nnz(); }
  std::size_t getLocalMaxNumRowEntries() const override { return matrix_->longest_row; }

  std::size_t getNumEntriesInLocalRow(LO row) const override {
    if (!matrix_->row_map->isNodeLocalElement(row)) return Teuchos::OrdinalTraits<std::size_t>::invalid();
    return matrix_->read_row(row, [](std::size_t size, auto, auto) { return size; });
  }
  std::size_t getNumEntriesInGlobalRow(GO row) const override { return getNumEntriesInLocalRow(local_row(row)); }

  bool hasColMap() const override { return true; }
  bool isLocallyIndexed() const override { return true; }
  bool isGloballyIndexed() const override { return false; }
  bool isFillComplete() const override { return true; }
  bool supportsRowViews() const override { return false; }

 protected:
  explicit PatternQueries(std::shared_ptr<Matrix> matrix) : matrix_(std::move(matrix)) {}

  LO local_row(GO row) const { return matrix_->row_map->getLocalElement(row); }

  /// Copies a row's columns, and its values if there is a View for them. Returns their number.
  template <bool Global, class Columns, class... Values>
  std::size_t copy_row(LO row, const Columns& columns, const Values&... values) const {
    return matrix_->read_row(row, [&](std::size_t size, const std::int64_t* from, [[maybe_unused]] const auto* source) {
      if (const std::size_t room = std::min({columns.size(), values.size()...}); room < size) {
        fail("pyknos::tpetra::Matrix: local row ", row, " has ", size, " entries, but there is room for ", room);
      }
      for (std::size_t i = 0; i < size; ++i) {
        const auto column = static_cast<LO>(from[i]);
        columns(i) = Global ? matrix_->column_map->getGlobalElement(column) : column;
      }
      (std::copy_n(source, size, values.data()), ...);
      return size;
    });
  }

  std::shared_ptr<Matrix> matrix_;
};

template <class Scalar, class LO, class GO, class Node>
class Graph final : public PatternQueries<GraphInterface<LO, GO, Node>, Distributed<Scalar, LO, GO, Node>> {
  using Matrix = Distributed<Scalar, LO, GO, Node>;
  using Base = PatternQueries<GraphInterface<LO, GO, Node>, Matrix>;

 public:
  explicit Graph(std::shared_ptr<Matrix> matrix) : Base(std::move(matrix)) {}

  Teuchos::RCP<const Tpetra::Import<LO, GO, Node>> getImporter() const override { return this->matrix_->importer; }
  Teuchos::RCP<const Tpetra::Export<LO, GO, Node>> getExporter() const override { return this->matrix_->exporter; }

  using Base::getGlobalRowCopy;
  using Base::getGlobalRowView;
  using Base::getLocalRowCopy;
  using Base::getLocalRowView;

  void getLocalRowCopy(LO row, typename Base::nonconst_local_inds_host_view_type& columns,
                       std::size_t& count) const override {
    count = this->template copy_row<false>(row, columns);
  }
  void getGlobalRowCopy(GO row, typename Base::nonconst_global_inds_host_view_type& columns,
                        std::size_t& count) const override {
    count = this->template copy_row<true>(this->local_row(row), columns);
  }
  void getLocalRowView(LO, typename Base::local_inds_host_view_type&) const override { refuse_row_view(); }
  void getGlobalRowView(GO, typename Base::global_inds_host_view_type&) const override { refuse_row_view(); }
};

}  // namespace pyknos::detail
