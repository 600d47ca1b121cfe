#include "domains.hpp"

#include <gmock/gmock.h>

namespace pyknos::test {
namespace {

using testing::HasSubstr;

TEST(InnerOrders, GiveTheUsersProductInEveryMode) {
  const Model a = Mesh{20, 2, Mirrors::rounded, true, true}.assemble();
  for (const auto& matrix : {in_small_domains(to_crs(a)), compress(to_crs(a), {Format::tiled})}) {
    const InnerOrder inner(matrix);
    const auto rows = to_vector<int>(inner.rows());
    EXPECT_EQ(std::is_sorted(rows.begin(), rows.end()), matrix.format() == Format::tiled);
    for (const char mode : {'N', 'T'}) {
      const Problem<double> problem(a, mode);
      const auto x = to_view(problem.x), y = to_view(problem.y);
      const auto inner_x = to_view(problem.x), inner_y = to_view(problem.y);
      inner.to_inner(x, inner_x);
      inner.to_inner(y, inner_y);
      EXPECT_EQ(to_vector(inner_x)[5], problem.x[rows[5]]);
      spmv(problem.mode, problem.alpha, inner, inner_x, problem.beta, inner_y);
      inner.to_user(inner_y, y);
      EXPECT_TRUE(problem.expected.matches(to_vector(y), epsilon<double>)) << mode;
    }
  }
}

TEST(InnerOrders, FollowAnUpdateInPlaceAndRefuseANewOrder) {
  Mesh mesh{20};
  const auto matrix = in_small_domains(to_crs(mesh.assemble()));
  const InnerOrder inner(matrix);
  const auto x = to_view(random_numbers(400, false, 1));
  const auto inner_x = to_view(Numbers(400)), y = to_view(Numbers(400));
  inner.to_inner(x, inner_x);
  mesh.seed = 1;
  update_values(matrix, to_crs(mesh.assemble()));
  EXPECT_TRUE(inner.is_current());

  mesh.mirrors = Mirrors::unrelated;  // Compressed anew, so small a matrix keeps the user's order.
  update_values(matrix, to_crs(mesh.assemble()));
  EXPECT_THAT(error_of([&] { spmv("N", 1, inner, inner_x, 0, y); }), HasSubstr("another inner order"));
  inner.to_user(inner_x, y);
  EXPECT_TRUE(same_bits(x, y));
  EXPECT_TRUE(InnerOrder(matrix).is_current());
}

TEST(InnerOrders, TakeTheShortVectorOfATallMatrix) {
  const InnerOrder inner(compress(to_crs(from_dense({{1, 2}, {3, 0}, {0, 4}})), {Format::domains}));
  const auto x = to_view(Numbers(2)), y = to_view(Numbers(3));
  inner.to_inner(to_view(Numbers{1, 10}), x);
  spmv("N", 1, inner, x, 0, y);
  EXPECT_EQ(to_vector(y), (Numbers{21, 3, 40}));
}

TEST(InnerOrders, NameWhatIsWrongWithTheVectors) {
  const InnerOrder inner(in_small_domains(to_crs(Mesh{10}.assemble())));
  const auto whole = to_view(Numbers(100)), part = to_view(Numbers(99));
  EXPECT_THAT(error_of([&] { inner.to_inner(whole, part); }), HasSubstr("100 x 1 and 99 x 1"));
  EXPECT_THAT(error_of([&] { inner.to_inner(part, to_view(Numbers(99))); }), HasSubstr("at least 100 rows"));
  EXPECT_THAT(error_of([&] { inner.to_user(whole, whole); }), HasSubstr("overlap"));
}

}  // namespace
}  // namespace pyknos::test
