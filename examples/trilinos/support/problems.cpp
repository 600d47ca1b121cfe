#include "problems.hpp"

#include <pyknos/gallery/generate.hpp>
#include <pyknos/io/read.hpp>

#include <array>
#include <vector>

namespace example {
namespace {

using Point = std::array<int, 3>;

/// The three factors with the least sum, such as 5 x 4 x 3 for 60 ranks.
Point box_of(int ranks) {
  Point best{ranks, 1, 1};
  for (int z = 1; z * z * z <= ranks; ++z) {
    for (int y = z; y * y * z <= ranks; ++y) {
      const int x = ranks / (y * z);
      if (x * y * z == ranks && x + y + z < best[0] + best[1] + best[2]) best = {x, y, z};
    }
  }
  return best;
}

Point point_at(int index, const Point& sides) {
  return {index % sides[0], index / sides[0] % sides[1], index / sides[0] / sides[1]};
}

}  // namespace

RCP<const Map> even_map(const Comm& comm, std::size_t size) { return Teuchos::rcp(new Map(size, 0, comm)); }

RCP<Crs> hpcg_matrix(const Comm& comm, int n) {
  const Point box = box_of(comm->getSize());
  const Point cube = point_at(comm->getRank(), box);
  const GlobalIndex rows = GlobalIndex{n} * n * n;
  const auto index_of = [&](int x, int y, int z) {
    const int rank = (z / n * box[1] + y / n) * box[0] + x / n;
    return rank * rows + (z % n * n + y % n) * n + x % n;
  };

  auto a = Teuchos::rcp(new Crs(even_map(comm, rows * comm->getSize()), 27));
  std::vector<GlobalIndex> columns;
  std::vector<double> values;
  for (int i = 0; i < rows; ++i) {
    const Point inside = point_at(i, {n, n, n});
    const GlobalIndex row = comm->getRank() * rows + i;
    columns.clear();
    values.clear();
    for (int neighbour = 0; neighbour < 27; ++neighbour) {
      Point p = point_at(neighbour, {3, 3, 3});
      bool exists = true;
      for (int d = 0; d < 3; ++d) {
        p[d] += cube[d] * n + inside[d] - 1;
        exists = exists && p[d] >= 0 && p[d] < box[d] * n;
      }
      if (!exists) continue;
      columns.push_back(index_of(p[0], p[1], p[2]));
      values.push_back(columns.back() == row ? 26 : -1);
    }
    a->insertGlobalValues(row, static_cast<int>(columns.size()), values.data(), columns.data());
  }
  a->fillComplete();
  return a;
}

WholeMatrix read_whole(const std::string& name) {
  return name.rfind("gen:", 0) == 0 ? pyknos::generate<WholeMatrix>(name) : pyknos::read_matrix<WholeMatrix>(name);
}

RCP<Crs> distribute(const WholeMatrix& whole, const RCP<const Map>& rows) {
  const auto& starts = whole.graph.row_map;
  std::vector<std::size_t> lengths;
  for (int i = 0; rows->isNodeLocalElement(i); ++i) {
    const GlobalIndex row = rows->getGlobalElement(i);
    lengths.push_back(starts(row + 1) - starts(row));
  }
  auto a = Teuchos::rcp(new Crs(rows, Teuchos::ArrayView<const std::size_t>(lengths)));
  for (int i = 0; rows->isNodeLocalElement(i); ++i) {
    const GlobalIndex row = rows->getGlobalElement(i);
    a->insertGlobalValues(row, static_cast<int>(lengths[i]), whole.values.data() + starts(row),
                          whole.graph.entries.data() + starts(row));
  }
  a->fillComplete(whole.numCols() == whole.numRows() ? rows : even_map(rows->getComm(), whole.numCols()), rows);
  return a;
}

RCP<Crs> load_matrix(const Comm& comm, const std::string& name) {
  const WholeMatrix whole = read_whole(name);
  return distribute(whole, even_map(comm, whole.numRows()));
}

MultiVector times_ones(const Operator& a) {
  MultiVector ones(a.getDomainMap(), 1);
  MultiVector b(a.getRangeMap(), 1);
  ones.putScalar(1);
  a.apply(ones, b);
  return b;
}

}  // namespace example
