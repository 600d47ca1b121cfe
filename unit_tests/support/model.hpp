/// A matrix as the tests see it, with a product that shares no code with the library.
#pragma once

#include <gtest/gtest.h>

#include <complex>
#include <cstdint>
#include <vector>

namespace pyknos::test {

using Number = std::complex<double>;
using Numbers = std::vector<Number>;

struct Model {
  std::int64_t cols = 0;
  std::vector<std::int64_t> row_map{0};
  std::vector<std::int64_t> columns{};
  Numbers values{};

  std::int64_t rows() const { return static_cast<std::int64_t>(row_map.size()) - 1; }
  std::int64_t nnz() const { return static_cast<std::int64_t>(columns.size()); }

  /// Adds an entry to the row that is being built.
  void add(std::int64_t column, Number value) {
    columns.push_back(column);
    values.push_back(value);
  }
  void end_row() { row_map.push_back(nnz()); }
};

/// Zeros are left out.
Model from_dense(const std::vector<Numbers>& rows);

/// Eighths between -2 and 2, but not 0, which every scalar type holds exactly.
Numbers random_numbers(std::int64_t count, bool complex, std::uint64_t seed);

/// Numbers between -1 and 1 that take all the digits of a double, so that every sum of them rounds.
Numbers inexact_numbers(std::int64_t count, bool complex, std::uint64_t seed);

/// alpha * op(a) * x + beta * y in long double, and the most that rounding in a narrower type may change that.
class Expected {
 public:
  Expected(char mode, Number alpha, const Model& a, const Numbers& x, Number beta, const Numbers& y);

  /// Where the expected value is not finite, the result must not be either.
  testing::AssertionResult matches(const Numbers& result, double epsilon) const;

 private:
  std::vector<std::complex<long double>> sums_;
  std::vector<double> magnitudes_;
  std::vector<std::int64_t> terms_;
};

}  // namespace pyknos::test
