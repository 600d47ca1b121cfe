#include "probe.hpp"

#include "values.hpp"

namespace pyknos::detail::tiled {
namespace {

std::int64_t count_distinct(const RowBlock& block) {
  return with_bits(block.scalar, [&](auto bits) {
    Dictionary<decltype(bits)> seen(block.size());
    for (std::int64_t i = 0; i < block.size(); ++i) seen.insert(read_as<decltype(bits)>(block.values, i));
    return seen.size();
  });
}

}  // namespace

Probe::Probe(const CrsInput& input) : input_(input) {
  constexpr int probes = 32;
  const std::int64_t gap = (std::min(input.rows, input.cols) - reach) / probes;
  // The shifts keep them out of step with a grid.
  for (std::uint64_t i = 0; i < probes && gap > 2; ++i) rows_.push_back(i * gap + i * 0x9E3779B1U % gap);
}

bool Probe::load(RowBlock& block, std::int64_t row, int count) const {
  if (row + count > input_.rows || input_.row_map[row + count] - input_.row_map[row] > max_chunk_entries) return false;
  block.assign(input_, row, count);
  return true;
}

const RowBlock* Probe::load(std::int64_t row, int count) { return load(block_, row, count) ? &block_ : nullptr; }

bool Probe::is_stored_at(std::int64_t entry, std::int64_t row, std::int64_t column) {
  if (!load(other_, row, 1)) return false;
  const std::int64_t* found = std::lower_bound(other_.row(0), other_.row(1), column);
  const std::int64_t size = size_of(input_.scalar);
  return found != other_.row(1) && *found == column &&
         std::memcmp(block_.values + entry * size, other_.values + (found - other_.row(0)) * size, size) == 0;
}

bool Probe::values_take_over(double share, Goal goal) {
  constexpr std::size_t every = 8;
  constexpr std::int64_t window_entries = 4096;
  const std::int64_t size = size_of(input_.scalar);
  std::int64_t entries = 0;
  std::int64_t bytes = 0;
  for (std::size_t i = every / 2; i < rows_.size(); i += every) {
    const std::int64_t row = rows_[i];
    auto count = static_cast<int>(std::min<std::int64_t>(input_.rows - row, 256));
    while (count > 1 && input_.row_map[row + count] - input_.row_map[row] > window_entries) count /= 2;
    if (load(row, count) == nullptr) continue;
    const std::int64_t distinct = count_distinct(block_);
    // A mirror image costs about half of a look-up too.
    const int lookup = distinct <= FewCoded<double>::table_size ? 0 : lookup_bytes(goal) / 2;
    const std::int64_t coded = distinct * size + block_.size() * ((distinct <= 256 ? 1 : 2) + lookup);
    bytes += std::min(coded, block_.size() * (all_narrow(block_) ? size / 2 : size));
    entries += block_.size();
  }
  return static_cast<double>(bytes) > share * static_cast<double>(entries * size);
}

}  // namespace pyknos::detail::tiled
