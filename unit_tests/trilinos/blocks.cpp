#include "fixtures.hpp"

namespace pyknos::test {
namespace {

using Blocks = Tpetra::BlockCrsMatrix<>;

/// Unsymmetric blocks where a matrix has its entries.
RCP<Blocks> blocks_like(const Crs& pattern, int size, double seed = 0) {
  auto a = Teuchos::rcp(new Blocks(*pattern.getCrsGraph(), size));
  const auto values = a->getValuesHostNonConst();
  for (std::size_t i = 0; i < values.size(); ++i) values(i) = std::sin(seed + static_cast<double>(i + 7 * rank()));
  return a;
}

TEST(Blocks, MultiplyAsTpetrasDo) {
  for (const Shape& shape :
       {square(even(60)), square(cyclic(60)), square(on_last_rank(9)), Shape{even(20), even(50), even(20)}}) {
    for (const int size : {1, 3, 5}) {
      const auto a = blocks_like(*irregular(shape), size);
      const auto c = tpetra::compress(*a);
      EXPECT_EQ(c->getGlobalNumEntries(), a->getGlobalNumEntries() * size * size);
      expect_same_product(*c, *a);
      expect_same_product(*c, *a, Teuchos::NO_TRANS, 2, 3, 2);
    }
  }
}

// Tpetra has no transposed product for blocks, so this checks y . (A x) = (A^T y) . x.
TEST(Blocks, HaveATranspose) {
  const auto a = blocks_like(*irregular(square(cyclic(60))), 3);
  const MultiVector x = filled(a->getDomainMap(), 1), y = filled(a->getRangeMap(), 1, 1);
  Vector product(a->getRangeMap()), transposed(a->getDomainMap());
  a->apply(x, product);
  tpetra::compress(*a)->apply(y, transposed, Teuchos::TRANS);
  EXPECT_NEAR(product.dot(*y.getVector(0)), transposed.dot(*x.getVector(0)), 1e-11);
}

TEST(Blocks, TakeNewValuesOfTheSameSize) {
  const auto pattern = irregular(square(even(60)));
  const auto c = tpetra::compress(*blocks_like(*pattern, 3), ParameterList().set("format", "csr-du"));
  const auto next = blocks_like(*pattern, 3, 1);
  c->update_values(*next);
  expect_error([&] { c->update_values(*blocks_like(*pattern, 2)); }, "another row map");
  expect_same_product(*c, *next);
}

TEST(Blocks, MayBeStoredByColumns) {
  const int starts[] = {0, 1}, columns[] = {0};
  const double values[] = {1, 2, 3, 4};
  const detail::CrsInput blocks{1,      1, {starts, 2}, {columns, 1}, detail::ScalarKind::real64,
                                values, 4, nullptr,     nullptr};
  const detail::CrsInput rows = detail::entries_of_blocks(blocks, 2, detail::BlockOrder::column_major, 9, "test");
  const auto* const found = static_cast<const double*>(rows.values);
  EXPECT_THAT(std::vector(found, found + 4), testing::ElementsAre(1, 3, 2, 4));
}

}  // namespace
}  // namespace pyknos::test
