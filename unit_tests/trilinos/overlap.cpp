// Products that do not wait for their ghosts. They need ranks with few ghosts, and so larger matrices.
#include "fixtures.hpp"

namespace pyknos::test {
namespace {

/// With constant coefficients, the rank's own block gets a copy. With varying ones only the edge does.
RCP<Crs> stencil(bool varies) {
  auto a = example::hpcg_matrix(world(), 32);
  if (varies)
    change_values(*a, [](GlobalIndex i, GlobalIndex j) { return 2 + std::sin(static_cast<double>(i + 3 * j)); });
  return a;
}

/// The kernels of a product whose buffers exist, between spaces.
std::string kernels_of_apply(const Operator& a) {
  static std::string names;
  names.clear();
  const MultiVector x(a.getDomainMap(), 1);
  MultiVector y(a.getRangeMap(), 1);
  a.apply(x, y);
  Kokkos::Tools::Experimental::set_begin_parallel_for_callback(
      [](const char* name, std::uint32_t /*device*/, std::uint64_t* /*id*/) { names += std::string(name) + ' '; });
  a.apply(x, y);
  Kokkos::Tools::Experimental::set_begin_parallel_for_callback(nullptr);
  return names;
}

TEST(Overlap, EqualsTpetra) {
  for (const bool varies : {false, true}) {
    const auto a = stencil(varies);
    const auto c = tpetra::compress(*a);
    if (ranks() == 2) {
      EXPECT_THAT(kernels_of_apply(*c), testing::HasSubstr("pyknos::spmv pyknos::spmv pyknos::add_edge"));
    }
    for (const std::size_t vectors : {1, 3, 1}) {
      expect_same_product(*c, *a, Teuchos::NO_TRANS, 1, 0, vectors);
      expect_same_product(*c, *a, Teuchos::NO_TRANS, 2, 3, vectors);
    }
    MultiVector both = filled(a->getDomainMap(), 2), wanted(both, Teuchos::Copy);
    a->apply(MultiVector(both, Teuchos::Copy), wanted, Teuchos::NO_TRANS, 2, 3);
    c->apply(both, both, Teuchos::NO_TRANS, 2, 3);
    EXPECT_TRUE(close(both, wanted));
  }
}

TEST(Overlap, FollowsEveryKindOfUpdate) {
  for (const bool varies : {false, true}) {
    const auto a = stencil(varies);
    const auto c = tpetra::compress(*a);
    change_values(*a, [](auto, auto) { return 2; });
    c->update_values(*a);
    expect_same_product(*c, *a);
    change_values(*a, [](GlobalIndex i, auto) { return 1 + i % 3; });
    update_values(c->local(), a->getLocalMatrixDevice());
    expect_same_product(*c, *a);
    const auto factors = filled(a->getDomainMap(), 1).getVector(0);
    a->rightScale(*factors);
    c->rightScale(*factors);
    expect_same_product(*c, *a);
  }
}

TEST(Overlap, UpdatesInPlace) {
  const auto a = stencil(true);
  const auto c = tpetra::compress(*a);
  const auto* const bytes = detail::Access::storage(c->local()).bytes.data();
  change_values(*a, [](auto, auto) { return 1.1; });
  c->update_values(*a);
  EXPECT_EQ(detail::Access::storage(c->local()).bytes.data(), bytes);
  expect_same_product(*c, *a);
}

TEST(Overlap, SendsWhatTpetraSends) {
  const auto a = stencil(false);
  const example::Traffic plain = traffic_of_apply(*a);
  const example::Traffic own = traffic_of_apply(*tpetra::compress(*a, ParameterList().set("collective checks", false)));
  EXPECT_EQ(plain.messages > 0, ranks() > 1);
  EXPECT_EQ(std::tuple(own.messages, own.bytes, own.collectives), std::tuple(plain.messages, plain.bytes, 0));
  if (ranks() > 1) {
    EXPECT_EQ(traffic_of_apply(*tpetra::compress(*a)).collectives, 1);
  }
}

}  // namespace
}  // namespace pyknos::test
