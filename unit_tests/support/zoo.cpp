#include "zoo.hpp"

#include <algorithm>
#include <random>

namespace pyknos::test {
namespace {

class Band {
 public:
  Band(Model& a, bool complex, std::uint64_t seed) : a_(a), complex_(complex), seed_(seed), random_(seed) {}

  void append(Pattern pattern, Values values, std::int64_t rows) {
    length_ = 1 + below(below(3) == 0 ? 140 : 12);
    period_ = 1 + below(6);
    reach_ = 1 + below(below(2) == 0 ? a_.cols : 200);
    holes_ = below(2) == 0;
    for (std::int64_t i = 0; i < rows; ++i) {
      const std::int64_t row = a_.rows();
      std::vector<std::int64_t> columns = columns_of(pattern, row);
      std::sort(columns.begin(), columns.end());
      columns.erase(std::unique(columns.begin(), columns.end()), columns.end());
      for (const std::int64_t column : columns) {
        if (column < 0 || column >= a_.cols) continue;
        const double real = value_of(values, column - row);
        a_.add(column, {real, complex_ ? 1 - real : 0});
      }
      a_.end_row();
    }
  }

 private:
  std::int64_t below(std::int64_t n) { return static_cast<std::int64_t>(random_() % n); }

  /// A number below n that depends on the keys alone.
  std::int64_t fixed(std::int64_t n, std::int64_t key, std::int64_t other_key = 0) const {
    std::uint64_t bits = (seed_ + 1000003 * key + other_key) * 0xD6E8FEB86659FD93ULL;
    bits = (bits ^ bits >> 32) * 0xD6E8FEB86659FD93ULL;
    return static_cast<std::int64_t>((bits >> 8) % n);
  }

  std::vector<std::int64_t> columns_of(Pattern pattern, std::int64_t row) {
    std::vector<std::int64_t> columns;
    const auto add = [&](std::int64_t count, const auto& column) {
      for (std::int64_t i = 0; i < count; ++i) {
        if (!holes_ || pattern == Pattern::blocks || below(200) > 0) columns.push_back(column(i));
      }
    };
    const auto anywhere = [&](std::int64_t) { return below(a_.cols); };
    const auto diagonal = [&](std::int64_t i) { return row + fixed(2 * reach_, i) - reach_; };
    if (pattern == Pattern::scattered) {
      add(below(length_ + 1), [&](std::int64_t) { return row + below(2 * reach_) - reach_; });
      add(below(30) == 0 ? 1 : 0, anywhere);
    } else if (pattern == Pattern::diagonals) {
      add(length_ % 30 + 1, diagonal);
    } else if (pattern == Pattern::blocks) {
      add(length_ + fixed(9, row / period_),
          [&](std::int64_t i) { return fixed(reach_, row / period_, i / 3) + i % 3; });
    } else if (pattern == Pattern::runs) {
      add(length_ + below(3) * 70, [&, first = below(a_.cols) - 9](std::int64_t i) { return first + i; });
    } else if (pattern == Pattern::lines) {
      add(6, [&](std::int64_t i) { return fixed(a_.cols, -1) + i * period_ + row % 2; });
      add(2, [&](std::int64_t i) { return a_.cols - 1 - row - fixed(50, i); });
      add(row % period_ == 0 ? 3 : 0, diagonal);
    } else if (pattern == Pattern::skewed) {
      add(300 / (1 + below(300)) - below(2), anywhere);
    }
    return columns;
  }

  double value_of(Values values, std::int64_t diagonal) {
    if (values == Values::constant) return -1.5;
    if (values == Values::two) return below(4) == 0 ? 26 : -1;
    if (values == Values::by_diagonal) return static_cast<double>(fixed(99, diagonal & 0xFFFF) + 1) / 7;
    if (values == Values::few) return static_cast<double>(below(5) - 2) / 3;
    if (values == Values::hundreds) return static_cast<double>(below(300)) / 7;
    const double value = static_cast<double>(below(std::int64_t{1} << 53)) * 0x1p-52 - 1;
    return values == Values::floats ? static_cast<float>(value) : value;
  }

  Model& a_;
  bool complex_;
  std::uint64_t seed_;
  std::mt19937_64 random_;
  std::int64_t length_ = 0, period_ = 0, reach_ = 0;
  bool holes_ = false;
};

constexpr int patterns = static_cast<int>(Pattern::count);
constexpr int value_kinds = static_cast<int>(Values::count);

}  // namespace

Model random_matrix(Pattern pattern, Values values, std::int64_t rows, std::int64_t cols, bool complex,
                    std::uint64_t seed) {
  Model a{cols};
  Band(a, complex, seed).append(pattern, values, rows);
  return a;
}

Model random_mixture(bool complex, std::uint64_t seed) {
  std::mt19937_64 random(seed);
  const std::int64_t widths[] = {1, 7, 33, 255, 257, 700, 700, 3000, 3000, 65537, 140000};
  Model a{widths[random() % std::size(widths)]};
  Band band(a, complex, seed);
  for (auto bands = 1 + random() % 3; bands > 0; --bands) {
    const auto pattern = static_cast<Pattern>(random() % patterns);
    const auto values = static_cast<Values>(random() % value_kinds);
    band.append(pattern, values, static_cast<std::int64_t>(1 + random() % 400));
  }
  return a;
}

Model sampler(bool complex) {
  Model a{900};
  Band band(a, complex, 1);
  for (int i = 0; i < patterns; ++i) band.append(static_cast<Pattern>(i), static_cast<Values>(i % value_kinds), 101);
  return a;
}

std::vector<Model> samplers(bool complex) {
  Model two = sampler(complex);
  for (std::int64_t i = 0; i < two.nnz(); ++i) two.values[i] = i * i % 7 < 2 ? Number(26, complex ? 1 : 0) : -1;
  return {sampler(complex), stencil(700, complex), two};
}

Model stencil(std::int64_t rows, bool complex) {
  constexpr int width = 41;
  Model a{rows + 90};
  for (std::int64_t row = 0; row < rows; ++row, a.end_row()) {
    for (const int offset : {-1, 0, 1, 15, 29, 30, 31, 59, 60, 61, 90}) {
      const int side = (offset + 1) % 30 - 1;
      if ((side == -1 && row % width == 0) || (side == 1 && row % width == width - 1)) continue;
      a.add(row + offset, {offset == 0 ? 64 : 0.5 - offset / 16.0, complex ? offset % 7 : 0.0});
    }
  }
  return a;
}

Model symmetric(int unknowns, std::int64_t nodes, bool complex) {
  const auto are_joined = [&](std::int64_t node, std::int64_t other) {
    const std::int64_t low = std::min(node, other);
    const std::int64_t high = std::max(node, other);
    return low >= 0 && high < nodes && (low == high || (7 * low + 5 * high) % (unknowns == 1 ? 19 : 5) != 0);
  };
  Model a{1 + unknowns * nodes};
  a.add(0, 64);
  a.end_row();
  for (std::int64_t row = 1; row < a.cols; ++row, a.end_row()) {
    const std::int64_t node = (row - 1) / unknowns;
    for (const int offset : {-37, -9, -2, -1, 0, 1, 2, 9, 37}) {
      for (int i = 0; i < unknowns && are_joined(node, node + offset); ++i) {
        const std::int64_t column = 1 + (node + offset) * unknowns + i;
        const double value =
            1.0 / static_cast<double>(3 + (131 * std::min(row, column) + std::max(row, column)) % 9973);
        a.add(column, {column == row ? 64 + value : value, complex ? value / 2 : 0});
      }
    }
  }
  return a;
}

}  // namespace pyknos::test
