/// The two kinds of Tpetra matrix that can be compressed, both as single rows and columns.
#pragma once

#include <pyknos/matrix/detail/encoding/transfer.hpp>
#include <pyknos/trilinos/detail/compatibility.hpp>

#include <Tpetra_BlockCrsMatrix.hpp>

namespace pyknos::detail {

/// What places a rank's rows and columns in the whole matrix.
template <class LO, class GO, class Node>
struct Maps {
  Teuchos::RCP<const Tpetra::Map<LO, GO, Node>> row_map, column_map, domain_map, range_map;
};

template <class LO, class GO, class Node>
struct Placement : Maps<LO, GO, Node> {
  Teuchos::RCP<const Tpetra::Import<LO, GO, Node>> importer;  ///< Null if the column map is the domain map.
  Teuchos::RCP<const Tpetra::Export<LO, GO, Node>> exporter;  ///< Null if the row map is the range map.
};

template <class Scalar, class LO, class GO, class Node>
Maps<LO, GO, Node> maps_of(const Tpetra::CrsMatrix<Scalar, LO, GO, Node>& a) {
  return {a.getRowMap(), a.getColMap(), a.getDomainMap(), a.getRangeMap()};
}

template <class Scalar, class LO, class GO, class Node>
Placement<LO, GO, Node> placement_of(const Tpetra::CrsMatrix<Scalar, LO, GO, Node>& a) {
  return {maps_of(a), a.getCrsGraph()->getImporter(), a.getCrsGraph()->getExporter()};
}

/// A view of the rank's arrays, unchecked.
template <class Scalar, class LO, class GO, class Node>
CrsInput local_input(const Tpetra::CrsMatrix<Scalar, LO, GO, Node>& a, const char* caller) {
  if (!a.isFillComplete()) fail(caller, ": the matrix is not fill complete; call fillComplete first");
  CrsInput input = given_input(a.getLocalMatrixDevice(), caller);
  input.rows = static_cast<std::int64_t>(local_size(*a.getRowMap()));
  input.cols = static_cast<std::int64_t>(local_size(*a.getColMap()));
  return input;
}

/// A BlockCrsMatrix's own row and column maps count blocks. Collective.
template <class Scalar, class LO, class GO, class Node>
Maps<LO, GO, Node> maps_of(const Tpetra::BlockCrsMatrix<Scalar, LO, GO, Node>& a) {
  const auto points_of = [&](const Tpetra::Map<LO, GO, Node>& blocks) {
    return Teuchos::rcp(new Tpetra::Map<LO, GO, Node>(
        Tpetra::BlockMultiVector<Scalar, LO, GO, Node>::makePointMap(blocks, a.getBlockSize())));
  };
  return {points_of(*a.getRowMap()), points_of(*a.getColMap()), a.getDomainMap(), a.getRangeMap()};
}

template <class Scalar, class LO, class GO, class Node>
Placement<LO, GO, Node> placement_of(const Tpetra::BlockCrsMatrix<Scalar, LO, GO, Node>& a) {
  Placement<LO, GO, Node> placement{maps_of(a), Teuchos::null, Teuchos::null};
  if (!a.getCrsGraph().getImporter().is_null())
    placement.importer = Teuchos::rcp(new Tpetra::Import<LO, GO, Node>(placement.domain_map, placement.column_map));
  if (!a.getCrsGraph().getExporter().is_null())
    placement.exporter = Teuchos::rcp(new Tpetra::Export<LO, GO, Node>(placement.row_map, placement.range_map));
  return placement;
}

/// A copy of the entries of the rank's blocks.
template <class Scalar, class LO, class GO, class Node>
CrsInput local_input(const Tpetra::BlockCrsMatrix<Scalar, LO, GO, Node>& a, const char* caller) {
  using Blocks = Tpetra::BlockCrsMatrix<Scalar, LO, GO, Node>;
  const auto graph = a.getCrsGraph().getLocalGraphHost();
  const auto values = a.getValuesHost();
  CrsInput blocks;
  blocks.rows = static_cast<std::int64_t>(local_size(*a.getRowMap()));
  blocks.cols = static_cast<std::int64_t>(local_size(*a.getColMap()));
  blocks.row_map = IndexArray(graph.row_map.data(), graph.row_map.size());
  blocks.columns = IndexArray(graph.entries.data(), graph.entries.size());
  blocks.scalar = scalar_kind<typename Blocks::impl_scalar_type>;
  blocks.values = values.data();
  blocks.num_values = static_cast<std::int64_t>(values.size());
  constexpr bool by_rows = std::is_same_v<typename Blocks::little_block_type::array_layout, Kokkos::LayoutRight>;
  return entries_of_blocks(blocks, a.getBlockSize(), by_rows ? BlockOrder::block_by_block : BlockOrder::column_major,
                           std::numeric_limits<LO>::max(), caller);
}

/// Whether every rank holds all of a map.
template <class Map>
bool is_replicated(const Map& map) {
  return !map.isDistributed() && map.getComm()->getSize() > 1;
}

/// Whether a map's first indices on this rank are those of another, in their order.
template <class Map>
bool begins_with(const Map& longer, const Map& shorter) {
  if (local_size(longer) < local_size(shorter)) return false;
  for (typename Map::local_ordinal_type i = 0; shorter.isNodeLocalElement(i); ++i) {
    if (longer.getGlobalElement(i) != shorter.getGlobalElement(i)) return false;
  }
  return true;
}

/// Whether the target's indices are the source's own and then the ghosts, in the order in which those arrive.
template <class Import>
bool appends_ghosts(const Import& plan) {
  const std::size_t own = local_size(*plan.getSourceMap());
  const auto ghosts = plan.getRemoteLIDs();
  return plan.getNumSameIDs() == own && own + ghosts.size() == local_size(*plan.getTargetMap()) &&
         std::is_sorted(ghosts.begin(), ghosts.end());
}

}  // namespace pyknos::detail
