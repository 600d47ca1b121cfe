#include <pyknos/core/detail/bytes/bits.hpp>
#include <pyknos/graph/detail/blocks.hpp>
#include <pyknos/graph/detail/sample.hpp>

#include <algorithm>
#include <cmath>

namespace pyknos::detail {
namespace {

/// The share of a row's first entries that lie in stretches of `size` consecutive columns.
double share_in_blocks(const SampledRow& row, int size) {
  const std::int64_t end = std::min<std::int64_t>(row.size, 16 * size);
  std::int64_t in_blocks = 0;
  for (std::int64_t i = 0; i + size <= end; ++i) {
    if (row[i + size - 1] != row[i] + size - 1) continue;
    in_blocks += size;
    i += size - 1;
  }
  return static_cast<double>(in_blocks) / static_cast<double>(end);
}

bool has_dirichlet_row(const CrsInput& input, std::int64_t begin, std::int64_t end) {
  while (begin < end && input.row_map[begin + 1] - input.row_map[begin] != 1) ++begin;
  return begin < end;
}

/// Whether a row's entries for each of the other unknowns of a node nearly cancel. So they do if that unknown is a
/// field of its own, whose constant has no energy, and not if the rows are those of a wide scalar stencil.
bool other_unknowns_cancel(const SampledRow& row, ScalarKind scalar, std::int64_t own, int size) {
  std::vector<double> sums(size);
  double magnitudes = 0, left = 0;
  for (std::int64_t i = 0; i < row.size; ++i) {
    if (row[i] % size == own) continue;
    const std::uint8_t* const value = row.values + i * size_of(scalar);
    const double real = has_doubles(scalar) ? read_as<double>(value, 0) : double{read_as<float>(value, 0)};
    sums[row[i] % size] += real;
    magnitudes += std::abs(real);
  }
  for (const double sum : sums) left += std::abs(sum);
  return left < 0.1 * magnitudes;
}

/// Whether some rows have entries in the same nodes, and fill over half of those blocks. So do a node's rows if their
/// zeros are not stored.
bool reach_same_nodes(RowSampler& sampler, ScalarKind scalar, std::int64_t head, int size) {
  std::vector<std::int64_t> first, nodes;
  std::size_t entries = 0;
  for (std::int64_t number = head; number < head + size; ++number) {
    const SampledRow row = sampler.load(number);
    nodes.clear();
    for (std::int64_t i = 0; i < row.size; ++i) {
      if (nodes.empty() || row[i] >= (nodes.back() + 1) * size) nodes.push_back(row[i] / size);
    }
    if (number == head) first = nodes;
    if (nodes != first || !other_unknowns_cancel(row, scalar, number - head, size)) return false;
    entries += row.size;
  }
  return 2 * entries > first.size() * size * size;
}

}  // namespace

BlockSize find_block_size(const CrsInput& input, int max_size, Alignment alignment) {
  constexpr double least_saving = 0.4;  // The share of the indices that blocks must save.
  constexpr double misfit_weight = 4;   // So strict alignment allows about one row in ten outside the nodes.
  const auto rows = alignment == Alignment::strict ? sample_places(256, input.rows) : sample_rows(input, 32);
  RowSampler sampler(input), neighbours(input);
  BlockSize best;
  std::vector<double> in_blocks(max_size + 1);
  for (const std::int64_t number : rows) {
    const SampledRow row = sampler.load(number);
    std::int64_t begin = number, end = number + 1;  // The run of rows with the same columns.
    while (number - begin < 2 * max_size && look_alike(row, neighbours.load(begin - 1))) --begin;
    while (end - number < 2 * max_size && look_alike(row, neighbours.load(end))) ++end;
    best.run += static_cast<double>(end - begin) / static_cast<double>(rows.size());
    for (int size = 2, run = static_cast<int>(end - begin); size <= max_size; ++size) {
      const std::int64_t head = number - number % size;
      if (alignment == Alignment::any) {
        if (size <= run) in_blocks[size] += share_in_blocks(row, size) * (run - run % size) / run;
      } else if (input.rows % size == 0 && input.rows > size) {
        const bool fits =
            (head >= begin && head + size <= end) || reach_same_nodes(neighbours, input.scalar, head, size);
        in_blocks[size] += fits ? 1 : (has_dirichlet_row(input, head, head + size) ? 0 : -misfit_weight);
      }
    }
  }
  double most_saved = least_saving;
  for (int size = 2; size <= max_size && !rows.empty(); ++size) {
    const double share = in_blocks[size] / static_cast<double>(rows.size()), saved = share * (1 - 1.0 / (size * size));
    if (saved > most_saved) best = {size, share, best.run};
    if (alignment == Alignment::any) most_saved = std::max(most_saved, saved);
  }
  return best;
}

}  // namespace pyknos::detail
