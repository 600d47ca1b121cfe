// The product that hands over each part of y as soon as it is final.
#include "../formats/domains.hpp"
#include "solving.hpp"
#include "support/zoo.hpp"

namespace pyknos::test {
namespace {

/// x and the expected y are in the order of the product.
template <class Compressed>
void check_fused(const Compressed& matrix, const Numbers& x, const Numbers& expected, bool is_in_inner_order = false) {
  if constexpr (detail::runs_on_host<typename Compressed::execution_space>) {
    const auto in = to_view(x), out = to_view(Numbers(expected.size(), std::nan("")));
    Numbers seen(expected.size());
    std::vector<int> calls(detail::fused_parts(matrix));
    detail::multiply_then(matrix, in.data(), out.data(), is_in_inner_order,
                          [&](std::int64_t part, std::int64_t begin, std::int64_t end) {
                            ++calls.at(part);
                            for (std::int64_t row = begin; row < end; ++row) seen[row] += out(row);
                          });
    EXPECT_EQ(calls, std::vector<int>(calls.size(), 1));
    EXPECT_LT(distance(seen, expected), 1e-9);
  }
}

TEST(FusedProduct, HandsOverEachRowOnceWithItsFinalValue) {
  Model long_row{100'000};
  for (std::int64_t column = 0; column < long_row.cols; ++column) long_row.add(column, 1);
  long_row.end_row();
  for (const Model& a : {sampler(false), stencil(5000, false), long_row, from_dense({{0, 0}, {0, 0}})}) {
    const Numbers x = random_numbers(a.cols, false, 1);
    for_each_format(a, [&](const Options& options) { check_fused(compress(to_crs(a), options), x, product(a, x)); });
  }
}

TEST(FusedProduct, TakesDomainsInEitherOrder) {
  for (const Mirrors mirrors : {Mirrors::equal, Mirrors::unrelated}) {
    const Model a = Mesh{70, 1, mirrors}.assemble();
    const auto matrix = in_small_domains(to_crs(a));
    const Numbers x = random_numbers(a.cols, false, 1), y = product(a, x);
    check_fused(matrix, x, y);
    Numbers inner_x, inner_y;
    for (const std::int64_t row : to_vector<std::int64_t>(InnerOrder(matrix).rows())) {
      inner_x.push_back(x[row]);
      inner_y.push_back(y[row]);
    }
    check_fused(matrix, inner_x, inner_y, /*is_in_inner_order=*/true);
  }
}

}  // namespace
}  // namespace pyknos::test
