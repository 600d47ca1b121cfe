#include "meshes.hpp"

#include <algorithm>
#include <numeric>

namespace pyknos::test {
namespace {

std::uint64_t mixed(std::uint64_t a, std::uint64_t b) {
  std::uint64_t bits = (1000003 * a + b + 1) * 0xD6E8FEB86659FD93ULL;
  bits = (bits ^ bits >> 32) * 0xD6E8FEB86659FD93ULL;
  return bits >> 20;
}

/// Values lie between 1 and 2, where epsilon is a unit in the last place. One rounding error in a hundred is large.
Number entry_of(const Mesh& mesh, std::int64_t row, std::int64_t column) {
  const bool is_own = column >= row || mesh.mirrors == Mirrors::unrelated;
  const std::uint64_t edge = mixed(mixed(is_own ? row : column, is_own ? column : row), mesh.seed);
  const auto part = [&](int which) {
    const std::uint64_t noise = mixed(edge, which);
    auto units = static_cast<double>(noise % 4'000'000 + 2000) * std::max(1.0, 0x1p-23 / mesh.epsilon - 1);
    if (!is_own && mesh.mirrors == Mirrors::rounded)
      units += noise % 101 == 0 ? 1000 : static_cast<double>(noise % 13) - 6;
    return 1 + units * mesh.epsilon;
  };
  if (row == column) return 32 * mesh.unknowns * part(0);
  const double sign = !is_own && mesh.mirrors == Mirrors::conjugate ? -1 : 1;
  return {-part(0), mesh.is_complex ? sign * part(1) : 0};
}

}  // namespace

Model Mesh::assemble() const {
  const int nodes = side * side;
  std::vector<int> places(nodes), numbers(nodes);
  std::iota(places.begin(), places.end(), 0);
  for (int i = nodes; i > 1 && is_scattered; --i) std::swap(places[i - 1], places[mixed(i, 7) % i]);
  for (int node = 0; node < nodes; ++node) numbers[places[node]] = node;

  Model a{std::int64_t{unknowns} * (nodes + (has_boundaries ? side : 0))};
  for (int node = 0; node < nodes; ++node) {
    std::vector<int> others;
    for (const auto& [right, up] : {std::pair{0, 0}, {1, 0}, {-1, 0}, {0, 1}, {0, -1}, {1, 1}, {-1, -1}}) {
      const int x = places[node] % side + right;
      const int y = places[node] / side + up;
      if (x < 0 || x >= side || y < 0 || (y == side && !has_boundaries)) continue;
      others.push_back(y == side ? nodes + x : numbers[y * side + x]);
    }
    std::sort(others.begin(), others.end());
    for (std::int64_t row = a.rows(), end = row + unknowns; row < end; ++row, a.end_row()) {
      const std::uint64_t flaw = has_boundaries ? mixed(row, 3) % 150 : 3;
      for (std::size_t i = flaw == 2 ? 1 : 0; i < others.size() * unknowns; ++i) {
        const std::int64_t column = std::int64_t{others[i / unknowns]} * unknowns + static_cast<int>(i % unknowns);
        if (flaw != 0 || column == row) a.add(column, flaw == 1 && column != row ? 0 : entry_of(*this, row, column));
      }
    }
  }
  return a;
}

}  // namespace pyknos::test
