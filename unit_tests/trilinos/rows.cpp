#include "fixtures.hpp"

#include <array>
#include <numeric>

namespace pyknos::test {
namespace {

using RowMatrix = Tpetra::RowMatrix<>;

template <class View>
auto first_of(const View& view, std::size_t count) {
  return std::vector(view.data(), view.data() + count);
}

/// Everything that a matrix and its graph say of one row.
auto row_of(const RowMatrix& a, int row) {
  const GlobalIndex global_row = a.getRowMap()->getGlobalElement(row);
  const std::size_t size = a.getNumEntriesInLocalRow(row);
  RowMatrix::nonconst_local_inds_host_view_type columns("columns", size), graph_columns("graph", size);
  RowMatrix::nonconst_global_inds_host_view_type global_columns("global", size), global_graph_columns("graph", size);
  RowMatrix::nonconst_values_host_view_type values("values", size), global_values("global", size);
  std::array<std::size_t, 5> counts{a.getNumEntriesInGlobalRow(global_row)};
  a.getLocalRowCopy(row, columns, values, counts[1]);
  a.getGlobalRowCopy(global_row, global_columns, global_values, counts[2]);
  a.getGraph()->getLocalRowCopy(row, graph_columns, counts[3]);
  a.getGraph()->getGlobalRowCopy(global_row, global_graph_columns, counts[4]);
  return std::tuple(counts, first_of(columns, size), first_of(values, size), first_of(global_columns, size),
                    first_of(global_values, size), first_of(graph_columns, size), first_of(global_graph_columns, size));
}

void expect_same_rows(const RowMatrix& actual, const RowMatrix& expected) {
  const auto rows = static_cast<int>(expected.getRowMap()->getMaxLocalIndex() + 1);
  int wrong = 0;
  for (int row = 0; row < rows; ++row) wrong += row_of(actual, row) != row_of(expected, row);
  for (int row = rows - 1; row >= 0; row -= 97) wrong += row_of(actual, row) != row_of(expected, row);
  EXPECT_EQ(wrong, 0);
}

TEST(Rows, EqualTheOriginalsInEveryFormat) {
  const auto a = irregular(square(cyclic(600 * ranks())));
  for (const std::string& name : detail::format_names()) {
    SCOPED_TRACE(name);
    expect_same_rows(*tpetra::compress(*a, parse_format(name)), *a);
  }
}

TEST(Rows, OfASymmetricMatrixInDomainsServeProductsAndUpdates) {
  const auto map = cyclic(900 * ranks());
  const auto symmetric = [&](double seed) {
    const auto size = static_cast<GlobalIndex>(map->getGlobalNumElements());
    auto a = Teuchos::rcp(new Crs(map, 5));
    for (int i = 0; map->isNodeLocalElement(i); ++i) {
      const GlobalIndex row = map->getGlobalElement(i);
      for (const int offset : {-120, -1, 0, 1, 120}) {  // Those of 120 stay on the rank.
        const GlobalIndex column = (row + offset + size) % size;
        const double value = std::sin(seed + static_cast<double>(row * column + row + column));
        a->insertGlobalValues(row, 1, &value, &column);
      }
    }
    a->fillComplete();
    return a;
  };
  const auto c = tpetra::compress(*symmetric(0), parse_format("domains"));
  for (const double seed : {1, 2}) {
    const auto a = symmetric(seed);
    c->update_values(*a);
    expect_same_rows(*c, *a);
    expect_same_product(*c, *a);
    expect_same_product(*c, *a, Teuchos::TRANS, 2, 3, 4);
  }
}

TEST(Rows, KeepTheirNumbersInAReorderedMatrix) {
  const auto a = irregular(square(even(5000 * ranks())));
  const auto c = tpetra::compress(*a, Teuchos::ParameterList().set("format", "bro-ell").set("bro: reorder", true));
  EXPECT_TRUE(detail::Access::storage(c->local()).encoding.is_reordered());
  expect_same_rows(*c, *a);
}

TEST(Rows, ComeWholeWhenStoredInPieces) {
  constexpr int long_row = 2 * detail::max_chunk_entries + 5;
  const auto rows = even(5 * ranks());
  Crs a(rows, long_row);
  for (const auto& [row, length] : {std::pair(0, 3), {1, long_row}, {2, long_row}, {4, 1}}) {
    std::vector<GlobalIndex> columns(length);
    std::iota(columns.begin(), columns.end(), 0);
    const std::vector<double> values(columns.rbegin(), columns.rend());
    a.insertGlobalValues(rows->getGlobalElement(row), length, values.data(), columns.data());
  }
  a.fillComplete(even(long_row), rows);
  for (const char* name : {"csr", "tiled", "csr-du"}) expect_same_rows(*tpetra::compress(a, parse_format(name)), a);
}

TEST(Rows, AreEmptyInAMatrixWithoutEntries) {
  Crs a(even(30), 0);
  a.fillComplete();
  expect_same_rows(*tpetra::compress(a), a);
}

TEST(Rows, AreCountedAsTpetraCountsThem) {
  const auto a = irregular({cyclic(70), even(90), even(70)});
  const auto c = tpetra::compress(*a);
  const auto counts = [](const auto& m) {
    return std::tuple(m.getGlobalNumRows(), m.getGlobalNumCols(), m.getGlobalNumEntries(),
                      m.getGlobalMaxNumRowEntries(), m.getIndexBase(), m.getNumEntriesInLocalRow(-1),
                      m.getRowMap().get(), m.getColMap().get(), m.getDomainMap().get(), m.getRangeMap().get());
  };
  EXPECT_EQ(counts(*c), counts(*a));
  EXPECT_EQ(counts(*c->getGraph()), counts(*a));
  EXPECT_EQ(c->getGraph()->getImporter(), a->getGraph()->getImporter());
  EXPECT_EQ(c->getGraph()->getExporter(), a->getGraph()->getExporter());
  EXPECT_EQ(c->getLocalNumEntries(), a->getLocalMatrixDevice().nnz());
}

TEST(Rows, HaveTheDiagonalOfTheGlobalMatrix) {
  for (const Shape& shape :
       {square(even(90)), Shape{cyclic(90), even(90), even(90)}, Shape{even(90), even(40), even(90)}}) {
    const auto a = irregular(shape);
    Vector diagonal(shape.rows), wanted(shape.rows);
    diagonal.putScalar(not_a_number);
    static_cast<const RowMatrix&>(*a).getLocalDiagCopy(wanted);
    tpetra::compress(*a)->getLocalDiagCopy(diagonal);
    EXPECT_TRUE(close(diagonal, wanted));
  }
}

TEST(Rows, ScaleFromBothSides) {
  const Shape shape{cyclic(70), even(90), even(70)};
  const auto a = irregular(shape);
  const auto c = tpetra::compress(*a);
  for (RowMatrix* matrix : std::initializer_list<RowMatrix*>{a.get(), c.get()}) {
    matrix->leftScale(*filled(shape.range, 1, 1).getVector(0));
    matrix->leftScale(*filled(shape.rows, 1, 2).getVector(0));
    matrix->rightScale(*filled(shape.domain, 1, 3).getVector(0));
  }
  expect_same_rows(*c, *a);
  expect_error([&] { c->leftScale(Vector(shape.domain)); }, "row or range map");
}

}  // namespace
}  // namespace pyknos::test
