#include <pyknos/graph/detail/pattern.hpp>

#include <algorithm>

namespace pyknos::detail {
namespace {

const std::uint32_t* in_32_bits(const IndexArray& array, std::int64_t size, HostArray<std::uint32_t>& copy) {
  return array.visit([&](const auto* numbers) -> const std::uint32_t* {
    if constexpr (sizeof(*numbers) == 4) return reinterpret_cast<const std::uint32_t*>(numbers);
    copy = HostArray<std::uint32_t>(size);
    for_each_index("pyknos::narrow", size, [&](std::int64_t i) { copy[i] = static_cast<std::uint32_t>(numbers[i]); });
    return copy.data();
  });
}

}  // namespace

Pattern::Pattern(const CrsInput& matrix)
    : input(matrix), rows(input.rows), cols(input.cols), scalar(input.scalar), values(input.values) {
  if (rows == 0) return;
  starts = in_32_bits(input.row_map, rows + 1, own_starts_);
  if (!input.produce) {
    columns = in_32_bits(input.columns, input.nnz(), own_columns_);
    return;
  }
  own_columns_ = HostArray<std::uint32_t>(input.nnz());
  own_values_ = HostArray<std::uint8_t>(input.nnz() * size_of(scalar));
  scan_rows("pyknos::collect_rows", input, [&](int /*part*/, const RowBlock& block) {
    std::copy(block.columns.begin(), block.columns.end(), own_columns_.data() + block.first_entry);
    std::copy_n(block.values, block.size() * size_of(scalar), own_values_.data() + block.first_entry * size_of(scalar));
  });
  columns = own_columns_.data();
  values = own_values_.data();
}

}  // namespace pyknos::detail
