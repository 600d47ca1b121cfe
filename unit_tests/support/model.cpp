#include "model.hpp"

#include <random>

namespace pyknos::test {

Model from_dense(const std::vector<Numbers>& rows) {
  Model a{static_cast<std::int64_t>(rows.front().size())};
  for (const Numbers& row : rows) {
    for (std::int64_t column = 0; column < a.cols; ++column) {
      if (row[column] != 0.0) a.add(column, row[column]);
    }
    a.end_row();
  }
  return a;
}

Numbers random_numbers(std::int64_t count, bool complex, std::uint64_t seed) {
  std::mt19937_64 random(seed);
  const auto draw = [&] { return static_cast<double>(random() % 16 + 1) / (random() % 2 == 0 ? 8 : -8); };
  Numbers numbers(count);
  for (Number& number : numbers) number = Number{draw(), complex ? draw() : 0};
  return numbers;
}

Numbers inexact_numbers(std::int64_t count, bool complex, std::uint64_t seed) {
  std::mt19937_64 random(seed);
  const auto draw = [&] { return static_cast<double>(random() >> 11) * 0x1p-52 - 1; };
  Numbers numbers(count);
  for (Number& number : numbers) number = Number{draw(), complex ? draw() : 0};
  return numbers;
}

Expected::Expected(char mode, Number alpha, const Model& a, const Numbers& x, Number beta, const Numbers& y)
    : sums_(y.size()), magnitudes_(y.size()), terms_(y.size()) {
  using Wide = std::complex<long double>;
  const auto add = [&](std::size_t i, Wide term) {
    sums_[i] += term;
    magnitudes_[i] += static_cast<double>(std::abs(term.real()) + std::abs(term.imag()));
    ++terms_[i];
  };
  for (std::size_t i = 0; i < y.size() && beta != 0.0; ++i) add(i, Wide(beta) * Wide(y[i]));
  const bool transpose = mode == 'T' || mode == 'H';
  for (std::int64_t row = 0; row < a.rows() && alpha != 0.0; ++row) {
    for (std::int64_t i = a.row_map[row]; i < a.row_map[row + 1]; ++i) {
      const Wide value = mode == 'C' || mode == 'H' ? std::conj(a.values[i]) : a.values[i];
      add(transpose ? a.columns[i] : row, Wide(alpha) * value * Wide(x[transpose ? row : a.columns[i]]));
    }
  }
}

testing::AssertionResult Expected::matches(const Numbers& result, double epsilon) const {
  if (result.size() != sums_.size()) return testing::AssertionFailure() << "y has " << result.size() << " elements";
  for (std::size_t i = 0; i < result.size(); ++i) {
    const Number expected(sums_[i]);
    const double error = std::abs(result[i].real() - expected.real()) + std::abs(result[i].imag() - expected.imag());
    const double bound = (std::sqrt(static_cast<double>(terms_[i])) + 8) * epsilon * magnitudes_[i];
    const bool agrees = std::isfinite(bound) ? error <= bound : !std::isfinite(std::abs(result[i]));
    if (!agrees) return testing::AssertionFailure() << "y[" << i << "] is " << result[i] << ", not " << expected;
  }
  return testing::AssertionSuccess();
}

}  // namespace pyknos::test
