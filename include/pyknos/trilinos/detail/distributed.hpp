#pragma once

#include <pyknos/matrix/compress.hpp>
#include <pyknos/trilinos/detail/compatibility.hpp>
#include <pyknos/trilinos/detail/parameters.hpp>
#include <pyknos/trilinos/detail/row_reader.hpp>

#include <Teuchos_CommHelpers.hpp>

#include <mutex>
#include <optional>

namespace pyknos::detail {

/// A rank's compressed rows, and what places them in the whole matrix. Nothing here refers to the original's graph.
template <class Scalar, class LO, class GO, class Node>
class Distributed {
 public:
  using Crs = Tpetra::CrsMatrix<Scalar, LO, GO, Node>;
  using Map = Tpetra::Map<LO, GO, Node>;
  using MultiVector = Tpetra::MultiVector<Scalar, LO, GO, Node>;
  using Value = typename Crs::impl_scalar_type;
  using Local = pyknos::Matrix<Value, LO, typename Node::device_type>;

  /// `settings` are Options or a ParameterList.
  template <class Settings>
  Distributed(const Crs& a, const Settings& settings) {
    together(*a.getComm(), [&] {
      check_fill_complete("pyknos::tpetra::compress", a);
      const MatrixParameters parameters = matrix_parameters(settings);
      collective_checks = parameters.collective_checks;
      local = pyknos::compress(a.getLocalMatrixDevice(), parameters.options);
    });
    row_map = a.getRowMap();
    column_map = a.getColMap();
    domain_map = a.getDomainMap();
    range_map = a.getRangeMap();
    importer = a.getCrsGraph()->getImporter();
    exporter = a.getCrsGraph()->getExporter();
    longest_row = longest_local_row(a);
    // The original lacks these if it was completed without "compute global constants".
    global_longest_row = reduce(Teuchos::REDUCE_MAX, longest_row);
    global_nnz = reduce(Teuchos::REDUCE_SUM, local.nnz());
  }

  const Teuchos::Comm<int>& comm() const { return *row_map->getComm(); }

  template <class T>
  T reduce(Teuchos::EReductionType operation, const T& mine) const {
    T all{};
    Teuchos::reduceAll<int, T>(comm(), operation, 1, &mine, &all);
    return all;
  }

  /// Whether every rank holds all of a map.
  bool is_replicated(const Map& map) const { return !map.isDistributed() && comm().getSize() > 1; }

  /// Whether the diagonal of the local matrix is that of the global one.
  bool columns_begin_with_rows() const {
    if (local.numCols() < local.numRows()) return false;
    for (LO i = 0; i < local.numRows(); ++i) {
      if (column_map->getGlobalElement(i) != row_map->getGlobalElement(i)) return false;
    }
    return true;
  }

  /// Returns f(size, columns, values). As in Tpetra::CrsMatrix, a row that this rank lacks has no entries.
  template <class F>
  auto read_row(LO row, const F& f) const {
    const std::lock_guard lock(reading_);
    if (!rows_ || rows_->source.data() != Access::storage(local).bytes.data()) rows_.emplace(local);
    const RowReader::Row found = row_map->isNodeLocalElement(row) ? rows_->reader.read(row) : RowReader::Row{};
    return f(found.size, found.columns, static_cast<const Value*>(found.values));
  }

  void update_values(const Crs& a) {
    constexpr const char* caller = "pyknos::tpetra::Matrix::update_values";
    replace_values([&] {
      check_fill_complete(caller, a);
      const auto check_map = [&](const char* name, const Map& mine, const Map& theirs) {
        if (!mine.locallySameAs(theirs)) fail(caller, ": the new matrix has another ", name, " map; compress it anew");
      };
      check_map("row", *row_map, *a.getRowMap());
      check_map("column", *column_map, *a.getColMap());
      check_map("domain", *domain_map, *a.getDomainMap());
      check_map("range", *range_map, *a.getRangeMap());
      return a.getLocalMatrixDevice();
    });
  }

  /// Takes the values of the local matrix that `make` returns, on all ranks or on none.
  template <class Make>
  void replace_values(const Make& make) {
    const Local next;
    Access::storage(next) = Access::storage(local);
    together(comm(), [&] { pyknos::update_values(next, make()); });
    Access::storage(local) = Access::storage(next);
    rows_.reset();
  }

  Local local;
  Teuchos::RCP<const Map> row_map, column_map, domain_map, range_map;
  Teuchos::RCP<const Tpetra::Import<LO, GO, Node>> importer;  ///< Null if the column map is the domain map.
  Teuchos::RCP<const Tpetra::Export<LO, GO, Node>> exporter;  ///< Null if the row map is the range map.
  std::size_t longest_row = 0;
  std::size_t global_longest_row = 0;
  std::size_t global_nnz = 0;
  bool collective_checks = true;

 private:
  struct HostRows {
    explicit HostRows(const Local& matrix)
        : source(Access::storage(matrix).bytes),
          encoding(by_rows(matrix)),
          reader(encoding, Access::storage(matrix).collect) {}

    static HostEncoding by_rows(const Local& matrix) {
      const auto& storage = Access::storage(matrix);
      HostEncoding own(storage);
      if (has_row_chunks(own)) return own;
      const Draft draft = with_row_chunks(own, storage.collect);
      return HostEncoding(store<Kokkos::HostSpace>(draft.layout, {}, storage.collect,
                                                   [&](std::uint8_t* bytes) { draft.write(bytes); }));
    }

    Kokkos::View<std::uint8_t*, typename Local::memory_space> source;  ///< Tells of an update through local().
    HostEncoding encoding;
    RowReader reader;
  };

  static void check_fill_complete(const char* caller, const Crs& a) {
    if (!a.isFillComplete()) fail(caller, ": the matrix is not fill complete; call fillComplete first");
  }

  mutable std::mutex reading_;
  mutable std::optional<HostRows> rows_;  ///< Made on first use, since it copies a matrix of domains or one on a GPU.
};

}  // namespace pyknos::detail
