#pragma once

#include "contender.hpp"
#include "method.hpp"

#include <pyknos/matrix/compress.hpp>

#include <random>

namespace pyknos::bench {

/// A random x, and the product that a plain loop gives for it.
template <class Scalar, class Space>
class Reference {
 public:
  Reference(const Crs<Scalar, Space>& a, const Operation& operation) {
    const std::size_t in = operation.transpose ? a.numRows() : a.numCols();
    const std::size_t out = operation.transpose ? a.numCols() : a.numRows();
    const std::size_t vectors = operation.vectors;
    x_ = Vector<Scalar, Space>("pyknos::bench::x", in * vectors);
    y_.resize(out * vectors);

    const auto x = Kokkos::create_mirror_view(x_);
    std::mt19937_64 random(a.nnz());
    std::uniform_real_distribution<double> uniform(0.5, 1.5);
    std::generate_n(x.data(), x.size(), [&] { return uniform(random); });
    Kokkos::deep_copy(x_, x);

    const auto at = [&](std::size_t i, std::size_t vector, std::size_t length) {
      return operation.layout_right ? i * vectors + vector : vector * length + i;
    };
    const auto row_map = detail::on_host(a.graph.row_map);
    const auto columns = detail::on_host(a.graph.entries);
    const auto values = detail::on_host(a.values);
    for (int row = 0; row < a.numRows(); ++row) {
      for (int i = row_map(row); i < row_map(row + 1); ++i) {
        const int from = operation.transpose ? row : columns(i);
        const int to = operation.transpose ? columns(i) : row;
        for (std::size_t k = 0; k < vectors; ++k) y_[at(to, k, out)].add(values(i) * x(at(from, k, in)));
      }
    }
  }

  const Vector<Scalar, Space>& x() const { return x_; }
  std::size_t y_size() const { return y_.size(); }

  void check(const std::string& name, const Vector<Scalar, Space>& result) const {
    const auto y = detail::on_host(result);
    for (std::size_t i = 0; i < y_.size(); ++i) {
      if (!y_[i].admits(y(i))) detail::fail(name, " gave ", y(i), " in row ", i, ", but the product is ", y_[i].value);
    }
  }

 private:
  /// Knows how far another order of its terms could round.
  struct Sum {
    Scalar value = 0;
    double magnitudes = 0;
    int terms = 0;

    void add(const Scalar& term) {
      value += term;
      magnitudes += magnitude(term);
      ++terms;
    }

    bool admits(const Scalar& other) const {
      const double bound = magnitudes * (terms + 4) * std::numeric_limits<double>::epsilon();
      return !std::isfinite(bound) || magnitude(other - value) <= bound;
    }
  };

  static double magnitude(double value) { return std::abs(value); }
  static double magnitude(Kokkos::complex<double> value) { return std::hypot(value.real(), value.imag()); }

  Vector<Scalar, Space> x_;
  std::vector<Sum> y_;
};

}  // namespace pyknos::bench
