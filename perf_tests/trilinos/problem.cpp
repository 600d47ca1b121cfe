#include "problem.hpp"

#include <pyknos/io/read.hpp>

#include <algorithm>
#include <numeric>

namespace example {
namespace {

std::vector<GlobalIndex> breadth_first(const WholeMatrix& a, int unknowns) {
  const GlobalIndex nodes = a.numRows() / unknowns;
  std::vector<GlobalIndex> order;
  std::vector<bool> is_listed(nodes);
  const auto list = [&](GlobalIndex node) {
    if (!is_listed[node]) order.push_back(node);
    is_listed[node] = true;
  };
  std::size_t next = 0;
  for (GlobalIndex seed = 0; seed < nodes; ++seed) {
    for (list(seed); next < order.size(); ++next) {
      const GlobalIndex row = order[next] * unknowns;
      for (auto i = a.graph.row_map(row); i < a.graph.row_map(row + 1); ++i) list(a.graph.entries(i) / unknowns);
    }
  }
  return order;
}

/// The matrix with its rows and columns in the order of a list.
WholeMatrix renumbered(const WholeMatrix& a, const std::vector<GlobalIndex>& rows) {
  std::vector<GlobalIndex> places(rows.size());
  for (std::size_t i = 0; i < rows.size(); ++i) places[rows[i]] = static_cast<GlobalIndex>(i);
  const WholeMatrix::row_map_type::non_const_type starts("starts", rows.size() + 1);
  const WholeMatrix::index_type columns("columns", a.nnz());
  const WholeMatrix::values_type values("values", a.nnz());
  for (std::size_t i = 0, next = 0; i < rows.size(); starts(++i) = next) {
    for (auto entry = a.graph.row_map(rows[i]); entry < a.graph.row_map(rows[i] + 1); ++entry, ++next) {
      columns(next) = places[a.graph.entries(entry)];
      values(next) = a.values(entry);
    }
  }
  return {"renumbered", a.numRows(), a.numCols(), a.nnz(), values, starts, columns};
}

/// Three translations and three rotations. `nodes` has the file's row for each node.
RCP<MultiVector> rigid_motions(const RCP<const Map>& map, const std::string& file,
                               const std::vector<GlobalIndex>& nodes) {
  const auto xyz = pyknos::read_array<Kokkos::View<double**, Kokkos::HostSpace>>(file);
  auto motions = Teuchos::rcp(new MultiVector(map, 6));
  const auto view = motions->getLocalViewHost(Tpetra::Access::ReadWrite);
  for (int i = 0; map->isNodeLocalElement(i); ++i) {
    const GlobalIndex node = nodes[map->getGlobalElement(i) / 3];
    const int own = i % 3, next = (own + 1) % 3, last = (own + 2) % 3;
    view(i, own) = 1;
    view(i, 3 + next) = xyz(node, last);
    view(i, 3 + last) = -xyz(node, next);
  }
  return motions;
}

}  // namespace

Problem make_problem(const Comm& comm, const std::string& name, const std::string& coordinates, bool partition) {
  if (name.find_first_not_of("0123456789") == std::string::npos) return {hpcg_matrix(comm, std::stoi(name))};
  const WholeMatrix whole = read_whole(name);
  const int unknowns = coordinates.empty() ? 1 : 3;
  std::vector<GlobalIndex> nodes(whole.numRows() / unknowns);
  std::iota(nodes.begin(), nodes.end(), 0);
  if (partition) nodes = breadth_first(whole, unknowns);
  const auto share = [&](int rank) { return nodes.begin() + nodes.size() * rank / comm->getSize(); };
  for (int rank = 0; rank < comm->getSize(); ++rank) std::sort(share(rank), share(rank + 1));
  std::vector<GlobalIndex> rows;
  for (const GlobalIndex node : nodes) {
    for (int k = 0; k < unknowns; ++k) rows.push_back(node * unknowns + k);
  }
  const std::size_t mine = unknowns * (share(comm->getRank() + 1) - share(comm->getRank()));
  const auto map = Teuchos::rcp(new const Map(rows.size(), mine, 0, comm));
  return {distribute(renumbered(whole, rows), map), unknowns,
          coordinates.empty() ? Teuchos::null : rigid_motions(map, coordinates, nodes)};
}

}  // namespace example
