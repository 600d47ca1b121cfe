#include "fixtures.hpp"
#include "support/shared_data.hpp"

#include <set>

namespace pyknos::test {
namespace {

constexpr Teuchos::ETransp modes[] = {Teuchos::NO_TRANS, Teuchos::TRANS, Teuchos::CONJ_TRANS};

void expect_every_product(const Shape& shape) {
  const auto a = irregular(shape);
  const auto c = tpetra::compress(*a);
  for (const auto mode : modes) {
    for (const auto& [alpha, beta] : {std::pair(1, 0), {2, 3}, {-1, 1}, {0, 2}, {0, 0}}) {
      for (const std::size_t vectors : {1, 3}) expect_same_product(*c, *a, mode, alpha, beta, vectors);
    }
  }
}

TEST(Apply, ImportsToTheColumnMap) { expect_every_product(square(even(700))); }
TEST(Apply, TakesIndicesInAnyOrder) { expect_every_product(square(cyclic(90))); }
TEST(Apply, ExportsToTheRangeMapKeepingBeta) { expect_every_product({cyclic(90), even(90), even(90)}); }
TEST(Apply, SumsRowsThatSeveralRanksHold) { expect_every_product({overlapping(90), even(90), even(90)}); }
TEST(Apply, TakesWideMatrices) { expect_every_product({even(40), cyclic(130), even(40)}); }
TEST(Apply, TakesTallMatrices) { expect_every_product({cyclic(130), even(40), even(130)}); }
TEST(Apply, TakesRanksWithoutRows) { expect_every_product(square(on_last_rank(50))); }
TEST(Apply, TakesRanksWithVectorsButNoRows) { expect_every_product({on_last_rank(50), even(50), even(50)}); }
TEST(Apply, TakesFewerRowsThanRanks) { expect_every_product(square(even(2))); }
TEST(Apply, TakesAnEmptyMatrix) { expect_every_product(square(even(0))); }
TEST(Apply, TakesAReplicatedDomain) { expect_every_product({even(60), replicated(9), even(60), replicated(9)}); }
TEST(Apply, TakesAReplicatedRange) { expect_every_product({replicated(9), even(60), replicated(9)}); }

TEST(Apply, TakesVectorsOfNonConstantStride) {
  const Shape shapes[] = {square(even(80)),
                          square(on_last_rank(80)),
                          {cyclic(80), even(80), even(80)},
                          {replicated(8), replicated(8), replicated(8), replicated(8)}};
  for (const Shape& shape : shapes) {
    const auto a = irregular(shape);
    const auto c = tpetra::compress(*a);
    for (const auto mode : modes) {
      MultiVector x = filled(shape.domain, 4);
      MultiVector y = filled(shape.range, 4, 1);
      MultiVector wanted(y, Teuchos::Copy);
      for (const std::size_t j : {0, 3}) a->apply(*x.getVector(j), *wanted.getVectorNonConst(j), mode, 2, 3);
      c->apply(*scattered(x), *scattered(y), mode, 2, 3);
      EXPECT_TRUE(close(y, wanted)) << "mode " << mode;
    }
  }
}

TEST(Apply, TakesXAndYThatShareMemory) {
  const auto local = on_last_rank(80);  // Without an import, nothing else copies x.
  for (const Shape& shape : {square(even(80)), Shape{local, local, local, local}}) {
    const auto a = irregular(shape);
    const auto c = tpetra::compress(*a);
    for (const auto mode : modes) {
      MultiVector both = filled(shape.domain, 3);
      MultiVector wanted(both, Teuchos::Copy);
      a->apply(MultiVector(both, Teuchos::Copy), wanted, mode, 2, 3);
      c->apply(both, both, mode, 2, 3);
      EXPECT_TRUE(close(both, wanted));

      const Teuchos::Range1D first(0, 1), second(1, 2);
      a->apply(*wanted.subCopy(first), *wanted.subViewNonConst(second), mode, 2, 3);
      c->apply(*both.subView(first), *both.subViewNonConst(second), mode, 2, 3);
      EXPECT_TRUE(close(both, wanted));
    }
  }
}

int allocations = 0;

TEST(Apply, ReusesItsBuffers) {
  const auto c = tpetra::compress(*irregular({cyclic(900), even(900), even(900)}));
  const MultiVector x = filled(c->getDomainMap(), 2);
  MultiVector y(c->getRangeMap(), 2);
  const auto allocations_of_apply = [&] {
    allocations = 0;
    Kokkos::Tools::Experimental::set_allocate_data_callback(
        [](Kokkos::Tools::SpaceHandle, const char*, const void*, std::uint64_t bytes) { allocations += bytes > 0; });
    c->apply(x, y);
    Kokkos::Tools::Experimental::set_allocate_data_callback(nullptr);
    return allocations;
  };
  EXPECT_GT(allocations_of_apply(), 0);
  EXPECT_EQ(allocations_of_apply(), 0);
}

TEST(Apply, OutlivesTheOriginalAndItsGraph) {
  auto a = irregular(square(even(300)));
  const auto graph = a->getCrsGraph().create_weak();
  const auto c = tpetra::compress(*a);
  a = Teuchos::null;
  EXPECT_FALSE(graph.is_valid_ptr());
  expect_same_product(*c, *irregular(square(even(300))));
}

TEST(Apply, FollowsUpdatedValues) {
  const Shape shape{cyclic(200), even(200), even(200)};
  const auto c = tpetra::compress(*irregular(shape), Teuchos::ParameterList().set("format", "csr-du"));
  const auto next = irregular(shape, 1);
  EXPECT_GT(c->getFrobeniusNorm(), 0);  // Leaves decoded rows behind, which must not survive the update.
  c->update_values(*next);
  EXPECT_EQ(c->local().format(), Format::csr_du);
  EXPECT_NEAR(c->getFrobeniusNorm(), next->getFrobeniusNorm(), 1e-10);
  for (const auto mode : modes) expect_same_product(*c, *next, mode);
}

TEST(Apply, EqualsTpetraOnTheSharedMatrices) {
  PYKNOS_NEED_SHARED_DATA();
  std::set<std::filesystem::path> files;  // Sorted, so that all ranks take them in one order.
  for (const auto& file : std::filesystem::directory_iterator(shared_matrices())) {
    if (file.path().extension() == ".gz") files.insert(file.path());
  }
  for (const char* complex : {"conf5_0-4x4-10", "mhd1280b"}) files.erase(shared_matrix(complex));
  EXPECT_FALSE(files.empty());
  for (const auto& file : files) {
    SCOPED_TRACE(file);
    const auto a = example::load_matrix(world(), file);
    const auto c = tpetra::compress(*a);
    expect_same_product(*c, *a);
    expect_same_product(*c, *a, Teuchos::TRANS, 2, 3, 2);
  }
}

}  // namespace
}  // namespace pyknos::test
