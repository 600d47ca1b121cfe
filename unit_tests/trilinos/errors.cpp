// A mistake on one rank must reach all of them. If it did not, these tests would hang.
#include "fixtures.hpp"

namespace pyknos::test {
namespace {

std::string on_the_last_rank() { return "(on rank " + std::to_string(ranks() - 1) + ")"; }

/// A diagonal matrix, in which the last row may have another value or one more entry.
RCP<Crs> diagonal_matrix(double value, double last_value, bool extra_entry = false) {
  const auto map = even(4 * ranks());
  auto a = Teuchos::rcp(new Crs(map, 2));
  for (int i = 0; i < 4; ++i) {
    const GlobalIndex columns[] = {map->getGlobalElement(i), map->getGlobalElement(0)};
    const bool last = is_last_rank() && i == 3;
    const double values[] = {last ? last_value : value, 1};
    a->insertGlobalValues(columns[0], last && extra_entry ? 2 : 1, values, columns);
  }
  a->fillComplete();
  return a;
}

TEST(Errors, AMatrixMustBeFillComplete) {
  expect_error([] { tpetra::compress(Crs(even(9), 1)); }, "call fillComplete");
}

TEST(Errors, ParametersAreChecked) {
  const auto a = diagonal_matrix(1, 1);
  const auto expect_refusal = [&](const char* name, const auto& value, const char* text) {
    ParameterList list;
    if (is_last_rank()) list.set(name, value);
    expect_error([&] { tpetra::compress(*a, list); }, text);
  };
  expect_refusal("fromat", "csr", R"(unknown parameter "fromat"; the parameters are "format")");
  expect_refusal("format", "zip", R"(unknown format "zip")");
  expect_refusal("format", 3, "must have the type string, not int");
  expect_refusal("goal", "fast", R"(must be one of "speed", "size")");
  expect_refusal("options", ParameterList(), R"(unknown parameter "options")");

  const auto c = tpetra::compress(*a);
  expect_error([&] { tpetra::gauss_seidel(*c, ParameterList().set("sweps", 2)); }, "unknown parameter");
  expect_error([&] { tpetra::gauss_seidel(*c, ParameterList().set("sweeps", 0)); }, "at least 1");
}

TEST(Errors, WrongVectorsOnOneRankLeaveYAlone) {
  const auto a = irregular(square(even(10 * ranks())));
  const auto c = tpetra::compress(*a);
  const auto longer = Teuchos::rcp(new Map(10 * ranks() + 1, is_last_rank() ? 11 : 10, 0, world()));
  MultiVector y = filled(a->getRangeMap(), 1);
  expect_error([&] { c->apply(filled(longer, 1), y); }, on_the_last_rank());
  expect_error([&] { c->apply(filled(a->getDomainMap(), is_last_rank() ? 2 : 1), y); }, "same number of vectors");
  expect_error([&] { tpetra::gauss_seidel(*c)->apply(filled(longer, 1), y); }, on_the_last_rank());
  EXPECT_TRUE(close(y, filled(a->getRangeMap(), 1)));
  if (ranks() > 1) {
    MultiVector uneven = filled(a->getRangeMap(), is_last_rank() ? 2 : 1);
    expect_error([&] { c->apply(uneven, uneven); }, "some ranks pass 1 vectors and others 2");
  }
  expect_same_product(*c, *a);
}

TEST(Errors, ChecksMayStayLocal) {
  const auto a = irregular(square(even(40)));
  const auto c = tpetra::compress(*a, ParameterList().set("collective checks", false));
  const MultiVector x(a->getDomainMap(), 2);
  MultiVector y(a->getRangeMap(), 1);
  if (is_last_rank()) expect_error([&] { c->apply(x, y); }, "same number of vectors");
  expect_same_product(*c, *a);
}

TEST(Errors, AFailedUpdateChangesNoRank) {
  const auto a = diagonal_matrix(2, 2);
  const auto c = tpetra::compress(*a);
  expect_error([&] { c->update_values(*diagonal_matrix(3, 3, true)); }, on_the_last_rank());
  expect_error([&] { c->update_values(*irregular(square(cyclic(4 * ranks())))); }, "another row map");
  expect_same_product(*c, *a);
}

TEST(Errors, RowsNeedRoomAndHaveNoViews) {
  const auto c = tpetra::compress(*diagonal_matrix(1, 1));
  Crs::nonconst_local_inds_host_view_type columns("columns", 1);
  Crs::nonconst_values_host_view_type no_values;
  std::size_t count = 0;
  expect_error([&] { c->getLocalRowCopy(0, columns, no_values, count); }, "1 entries, but there is room for 0");
  Crs::local_inds_host_view_type column_view;
  Crs::values_host_view_type value_view;
  expect_error([&] { c->getLocalRowView(0, column_view, value_view); }, "use getLocalRowCopy");
}

TEST(Errors, GaussSeidelRefusesWhatItCannotSweep) {
  const auto expect_refusal = [](const RCP<Crs>& a, const std::string& text) {
    const auto c = tpetra::compress(*a);
    expect_error([&] { tpetra::gauss_seidel(*c); }, text);
  };
  expect_refusal(diagonal_matrix(1, 0), "row 3 is missing or zero (counting from 0) " + on_the_last_rank());
  expect_refusal(irregular({cyclic(40), even(40), even(40)}), "maps must be the same");
  expect_refusal(irregular({even(40), even(40), even(40), map_where(40, [](int) { return true; })}),
                 "column map must begin");
  if (ranks() > 1) expect_refusal(irregular(square(replicated(9))), "replicated");

  const auto sweeps = tpetra::gauss_seidel(*tpetra::compress(*diagonal_matrix(1, 1)));
  MultiVector x(sweeps->getDomainMap(), 1);
  expect_error([&] { sweeps->apply(x, x, Teuchos::TRANS); }, "no transposed mode");
}

}  // namespace
}  // namespace pyknos::test
