#include "problems.hpp"

#include <array>
#include <numeric>
#include <random>

namespace pyknos::test {

Model from_rows(const SparseRows& rows) {
  Model a{static_cast<std::int64_t>(rows.size())};
  for (const auto& row : rows) {
    for (const auto& [column, value] : row) a.add(column, value);
    a.end_row();
  }
  return a;
}

Model Diffusion::assemble() const {
  SparseRows rows(std::size_t{1} * nx * ny);
  for (int node = 0; node < nx * ny; ++node) {
    const int x = node % nx, y = node / nx;
    if (x == 0 && is_held) rows[node][node] += 1 + wind;
    for (const int axis : {0, 1}) {
      if (axis == 0 ? x + 1 == nx : y + 1 == ny) continue;
      const int next = node + (axis == 0 ? 1 : nx);
      const double link = conductivity ? conductivity(x, y, axis) : 1, flow = axis == 0 ? wind : wind / 2;
      const Number turn = std::polar(1.0, axis == 0 ? twist : 0);
      rows[node][node] += link;
      rows[next][next] += link + flow;
      rows[node][next] -= link * turn;
      rows[next][node] -= (link + flow) * std::conj(turn);
    }
  }
  return from_rows(rows);
}

Model Truss::assemble() const {
  SparseRows rows(std::size_t{2} * nx * ny);
  for (int node = 0; node < nx * ny; ++node) {
    for (int i = 0; i < 2 && node % nx == 0; ++i) rows[2 * node + i][2 * node + i] += 10;
    for (const auto& step : {std::array{1, 0}, {0, 1}, {1, 1}}) {
      if (node % nx + step[0] == nx || node / nx + step[1] == ny) continue;
      const int ends[] = {node, node + step[0] + step[1] * nx};
      for (int k = 0; k < 16; ++k) {
        const int from = k & 1, to = k >> 1 & 1, i = k >> 2 & 1, j = k >> 3;
        rows[2 * ends[from] + i][2 * ends[to] + j] += (from == to ? 1 : -1) * step[i] * step[j];
      }
    }
  }
  return from_rows(rows);
}

std::vector<double> Truss::places() const {
  std::vector<double> all;
  for (int y = 0; y < ny; ++y) {
    for (int x = 0; x < nx; ++x) all.insert(all.end(), {1e6 + x, -1e6 + y});
  }
  return all;
}

Model scattered(const Model& a) {
  std::vector<std::int64_t> numbers(a.rows());
  std::iota(numbers.begin(), numbers.end(), 0);
  std::mt19937 random(1);
  for (std::size_t i = numbers.size(); i > 1; --i) std::swap(numbers[i - 1], numbers[random() % i]);
  return renumbered(a, numbers);
}

Model renumbered(const Model& a, const std::vector<std::int64_t>& numbers) {
  SparseRows rows(a.rows());
  for (std::int64_t row = 0; row < a.rows(); ++row) {
    for (std::int64_t i = a.row_map[row]; i < a.row_map[row + 1]; ++i)
      rows[numbers[row]][numbers[a.columns[i]]] = a.values[i];
  }
  return from_rows(rows);
}

Model changed(const Model& a, const std::function<Number(std::int64_t, std::int64_t, Number)>& f, bool keeps_zeros) {
  Model result{a.cols};
  for (std::int64_t row = 0; row < a.rows(); ++row, result.end_row()) {
    for (std::int64_t i = a.row_map[row]; i < a.row_map[row + 1]; ++i) {
      const Number value = f(row, a.columns[i], a.values[i]);
      if (keeps_zeros || value != 0.0) result.add(a.columns[i], value);
    }
  }
  return result;
}

Model times(Model a, double factor) {
  for (Number& value : a.values) value *= factor;
  return a;
}

}  // namespace pyknos::test
