#pragma once

#include <pyknos/matrix/compress.hpp>
#include <pyknos/trilinos/detail/overlapped_product.hpp>
#include <pyknos/trilinos/detail/parameters.hpp>
#include <pyknos/trilinos/detail/row_reader.hpp>
#include <pyknos/trilinos/detail/source.hpp>

#include <mutex>
#include <optional>

namespace pyknos::detail {

/// A rank's compressed rows, and what places them in the whole matrix. Nothing here refers to the original's graph.
template <class Scalar, class LO, class GO, class Node>
class Distributed : public Placement<LO, GO, Node> {
 public:
  using Crs = Tpetra::CrsMatrix<Scalar, LO, GO, Node>;
  using Map = Tpetra::Map<LO, GO, Node>;
  using MultiVector = Tpetra::MultiVector<Scalar, LO, GO, Node>;
  using Value = typename Crs::impl_scalar_type;
  using Local = pyknos::Matrix<Value, LO, typename Node::device_type>;

  /// `a` is a CrsMatrix or a BlockCrsMatrix, and `settings` are Options or a ParameterList.
  template <class Source, class Settings>
  Distributed(const Source& a, const Settings& settings) : Placement<LO, GO, Node>(placement_of(a)) {
    constexpr const char* caller = "pyknos::tpetra::compress";
    const Region region("pyknos::compress");
    const bool can_overlap = on_all_ranks(comm(), !this->importer.is_null() && appends_ghosts(*this->importer));
    together(comm(), [&] {
      const CrsInput input = canonical(local_input(a, caller), caller);
      const MatrixParameters parameters = matrix_parameters(settings);
      collective_checks = parameters.collective_checks;
      local = build<Local>(input, parameters.options);
      if (can_overlap) overlapped.emplace(local, input, *this->importer);
      for (std::int64_t row = 0; row < input.rows; ++row)
        longest_row = std::max<std::size_t>(longest_row, input.row_map[row + 1] - input.row_map[row]);
    });
    // The original lacks these if it was completed without "compute global constants".
    global_longest_row = reduce(comm(), Teuchos::REDUCE_MAX, longest_row);
    global_nnz = reduce(comm(), Teuchos::REDUCE_SUM, local.nnz());
  }

  const Teuchos::Comm<int>& comm() const { return *this->row_map->getComm(); }

  /// Whether the diagonal of the local matrix is that of the global one.
  bool columns_begin_with_rows() const { return begins_with(*this->column_map, *this->row_map); }

  /// Throws unless each row has one owner, who also owns the same element of x and of y.
  void check_smoothable(const char* caller) const {
    if (!this->row_map->locallySameAs(*this->domain_map) || !this->row_map->locallySameAs(*this->range_map))
      fail(caller, ": the row, domain and range maps must be the same");
    if (is_replicated(*this->row_map) && this->row_map->getGlobalNumElements() > 0)
      fail(caller, ": the rows are replicated, but each must belong to one rank");
  }

  /// Returns f(size, columns, values). As in Tpetra::CrsMatrix, a row that this rank lacks has no entries.
  template <class F>
  auto read_row(LO row, const F& f) const {
    const std::lock_guard lock(reading_);
    if (!rows_ || rows_->source.data() != Access::storage(local).bytes.data()) rows_.emplace(local);
    const RowReader::Row found = this->row_map->isNodeLocalElement(row) ? rows_->reader.read(row) : RowReader::Row{};
    return f(found.size, found.columns, static_cast<const Value*>(found.values));
  }

  template <class Source>
  void update_values(const Source& a) {
    constexpr const char* caller = "pyknos::tpetra::Matrix::update_values";
    const Region region("pyknos::update_values");
    const Maps<LO, GO, Node> maps = maps_of(a);
    replace_values(caller, [&] {
      CrsInput input = local_input(a, caller);
      const auto check_map = [&](const char* name, const Map& mine, const Map& theirs) {
        if (!mine.locallySameAs(theirs)) fail(caller, ": the new matrix has another ", name, " map; compress it anew");
      };
      check_map("row", *this->row_map, *maps.row_map);
      check_map("column", *this->column_map, *maps.column_map);
      check_map("domain", *this->domain_map, *maps.domain_map);
      check_map("range", *this->range_map, *maps.range_map);
      return input;
    });
  }

  /// Takes the values of the rows that `make` returns, on all ranks or on none.
  template <class Make>
  void replace_values(const char* caller, const Make& make) {
    rows_.reset();
    std::function<void()> update_local, update_blocks;
    together(comm(), [&] {
      const CrsInput input = make();
      update_local = prepare_update(local, input);
      const bool has_duplicates = static_cast<std::size_t>(input.nnz()) != local.nnz();
      if (overlapped) update_blocks = overlapped->prepare_update(has_duplicates ? canonical(input, caller) : input);
    });
    update_local();
    if (overlapped) update_blocks();
  }

  Local local;
  mutable std::optional<OverlappedProduct<Local>> overlapped;  ///< On all ranks or on none.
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
      const std::optional<Draft> draft = with_row_chunks(own, storage.collect);
      if (!draft) return own;
      return HostEncoding(store<Kokkos::HostSpace>(*draft, {}, storage.collect));
    }

    Kokkos::View<std::uint8_t*, typename Local::memory_space> source;  ///< Tells of an update through local().
    HostEncoding encoding;
    RowReader reader;
  };

  mutable std::mutex reading_;
  mutable std::optional<HostRows> rows_;  ///< Made on first use, since it copies a matrix of domains or one on a GPU.
};

}  // namespace pyknos::detail
