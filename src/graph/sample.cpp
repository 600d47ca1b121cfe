#include <pyknos/core/detail/bytes/bits.hpp>
#include <pyknos/core/detail/host/partition.hpp>
#include <pyknos/graph/detail/sample.hpp>

namespace pyknos::detail {

std::vector<std::int64_t> sample_places(std::int64_t count, std::int64_t size) {
  std::vector<std::int64_t> places(std::min(count, size));
  count = static_cast<std::int64_t>(places.size());
  for (std::int64_t i = 0; i < count; ++i)
    places[i] = i * size / count + static_cast<std::int64_t>((hash(hash(i + 1)) >> 32) % (size / count));
  return places;
}

std::vector<std::int64_t> sample_rows(const CrsInput& input, std::int64_t count, std::int64_t begin, std::int64_t end) {
  std::vector<std::int64_t> rows = sample_places(count, std::min(end, input.nnz()) - begin);
  for (std::int64_t& place : rows)
    place = last_item_before(begin + place, input.rows, [&](std::int64_t row) { return input.row_map[row]; });
  return rows;
}

std::int64_t SampledRow::find(std::int64_t column) const {
  const std::int64_t i = last_item_before(column, size, [&](std::int64_t k) { return (*this)[k]; });
  return i < size && (*this)[i] == column ? i : -1;
}

bool look_alike(const SampledRow& a, const SampledRow& b) {
  if (a.size != b.size || a.size == 0) return false;
  for (std::int64_t i = 0; i < a.size; i += a.size / 16 + 1) {
    if (a[i] != b[i]) return false;
  }
  return a[a.size - 1] == b[a.size - 1];
}

SampledRow RowSampler::load(std::int64_t row) {
  if (row < 0 || row >= input_.rows) return {};
  const std::int64_t first = input_.row_map[row];
  const std::int64_t size = input_.row_map[row + 1] - first;
  if (size > max_chunk_entries) return {};
  if (!input_.produce) return {input_.columns, first, size, input_.value(first)};
  block_.assign(input_, row, 1);
  return {IndexArray(block_.columns.data(), block_.columns.size()), 0, size, block_.values};
}

}  // namespace pyknos::detail
