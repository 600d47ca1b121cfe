#include "hints.hpp"

#include <cmath>

namespace pyknos::bench {
namespace {

/// The entry in a row and a column, or -1.
std::int64_t entry_at(const RawCrs& a, int row, int column) {
  const int* end = a.columns + a.starts[row + 1];
  const int* found = std::lower_bound<const int*>(a.columns + a.starts[row], end, column);
  return found != end && *found == column ? found - a.columns : -1;
}

double mirror_part(const RawCrs& a, std::int64_t entry, int part, Symmetry symmetry) {
  return a.values[entry * a.parts() + part] * (part == 1 && symmetry == Symmetry::hermitian ? -1 : 1);
}

bool has_symmetry(const RawCrs& a, Symmetry symmetry) {
  constexpr double rounding = 1e-12;
  for (int row = 0; row < a.rows; ++row) {
    double largest = 0;
    for (std::int64_t i = a.starts[row]; i < a.starts[row + 1]; ++i) {
      for (int part = 0; part < a.parts(); ++part)
        largest = std::max(largest, std::abs(a.values[i * a.parts() + part]));
    }
    for (std::int64_t i = a.starts[row]; i < a.starts[row + 1]; ++i) {
      const std::int64_t mirror = entry_at(a, a.columns[i], row);
      if (mirror < 0) return false;
      for (int part = 0; part < a.parts(); ++part) {
        const double difference = a.values[i * a.parts() + part] - mirror_part(a, mirror, part, symmetry);
        if (!(std::abs(difference) <= rounding * largest)) return false;
      }
    }
  }
  return true;
}

/// The ascending block columns of one row of blocks, from `first` on.
void list_blocks(const RawCrs& a, int size, int block_row, int first, std::vector<int>& blocks) {
  blocks.clear();
  for (int i = a.starts[block_row * size]; i < a.starts[(block_row + 1) * size]; ++i) {
    const int block = a.columns[i] / size;
    if (block >= first && (blocks.empty() || blocks.back() != block)) blocks.push_back(block);
  }
  if (size == 1) return;
  std::sort(blocks.begin(), blocks.end());
  blocks.erase(std::unique(blocks.begin(), blocks.end()), blocks.end());
}

/// The size that gives the fewest bytes, judged by some rows of blocks.
int find_block_size(const RawCrs& a) {
  constexpr int largest = 32;
  int best = 1;
  double least = 4 + 8 * a.parts();
  std::vector<int> blocks;
  for (int size = 2; size <= largest; ++size) {
    if (a.rows % size != 0 || a.cols % size != 0) continue;
    double bytes = 0, entries = 0;
    for (int row = 0; row < a.rows / size; row += a.rows / size / 256 + 1) {
      list_blocks(a, size, row, 0, blocks);
      bytes += static_cast<double>(blocks.size()) * (4 + 8 * a.parts() * size * size);
      entries += a.starts[(row + 1) * size] - a.starts[row * size];
    }
    if (bytes >= least * entries) continue;
    least = bytes / entries;
    best = size;
  }
  return best;
}

}  // namespace

Hints find_hints(const RawCrs& a) {
  Hints hints{Symmetry::none, find_block_size(a)};
  if (a.rows != a.cols) return hints;
  if (has_symmetry(a, Symmetry::symmetric)) {
    hints.symmetry = Symmetry::symmetric;
  } else if (a.is_complex && has_symmetry(a, Symmetry::hermitian)) {
    hints.symmetry = Symmetry::hermitian;
  }
  return hints;
}

std::shared_ptr<OwnCrs> rearranged(const RawCrs& a, const Hints& hints) {
  const int size = hints.block_size;
  auto result = std::make_shared<OwnCrs>();
  result->starts.push_back(0);
  std::vector<int> blocks;
  for (int block_row = 0; block_row < a.rows / size; ++block_row) {
    const int first = hints.symmetry == Symmetry::none ? 0 : block_row;
    list_blocks(a, size, block_row, first, blocks);
    result->columns.insert(result->columns.end(), blocks.begin(), blocks.end());
    result->values.resize(result->columns.size() * size * size * a.parts());
    for (int row = block_row * size; row < (block_row + 1) * size; ++row) {
      std::int64_t block = result->starts.back();
      for (std::int64_t i = a.starts[row]; i < a.starts[row + 1]; ++i) {
        if (a.columns[i] / size < first) continue;
        while (result->columns[block] != a.columns[i] / size) ++block;
        const std::int64_t place = (block * size + row % size) * size + a.columns[i] % size;
        std::copy_n(a.values + i * a.parts(), a.parts(), &result->values[place * a.parts()]);
      }
    }
    result->starts.push_back(static_cast<int>(result->columns.size()));
  }
  return result;
}

std::vector<double> mirrored_values(const RawCrs& a, Symmetry symmetry) {
  std::vector<double> values(a.values, a.values + std::int64_t{a.nnz} * a.parts());
  for (int row = 0; row < a.rows; ++row) {
    for (std::int64_t i = a.starts[row]; i < a.starts[row + 1] && a.columns[i] < row; ++i) {
      const std::int64_t mirror = entry_at(a, a.columns[i], row);
      for (int part = 0; part < a.parts(); ++part)
        values[i * a.parts() + part] = mirror_part(a, mirror, part, symmetry);
    }
  }
  return values;
}

}  // namespace pyknos::bench
