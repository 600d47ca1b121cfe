#include <pyknos/trilinos/detail/row_reader.hpp>

#include <algorithm>

namespace pyknos::detail {

RowReader::Row RowReader::read(std::int64_t row) {
  if (matrix_.nnz == 0) return {};
  if (row < first_row_ || row - first_row_ >= static_cast<std::int64_t>(places_.size())) decode_around(row);
  const std::int64_t place = places_[row - first_row_];
  const std::int64_t start = starts_[place];
  return {static_cast<std::size_t>(starts_[place + 1] - start), columns_.data() + start,
          values_.data() + start * size_of(matrix_.scalar)};
}

/// Decodes the row's chunk, or all its pieces. A reordered row may be anywhere in its window, so then it is all of
/// that.
void RowReader::decode_around(std::int64_t row) {
  const bool reordered = matrix_.is_reordered();
  std::int64_t begin = reordered ? row - row % reorder_window : row;
  std::int64_t end = reordered ? std::min(begin + reorder_window, matrix_.rows) : row + 1;
  std::int64_t chunk = matrix_.first_chunk_of(begin);
  const std::int64_t first_decoded = matrix_.first_row(chunk);

  places_.clear();
  starts_.assign(1, 0);
  columns_.clear();
  values_.clear();
  for (; matrix_.first_row(chunk) < end; ++chunk) {
    const RowBlock& block = expander_.expand(chunk);
    const auto before = static_cast<std::int64_t>(columns_.size());
    columns_.insert(columns_.end(), block.columns.begin(), block.columns.end());
    values_.insert(values_.end(), block.values, block.values + block.size() * size_of(block.scalar));
    if (matrix_.is_continued(chunk)) continue;
    for (int i = 1; i <= block.rows(); ++i) starts_.push_back(before + block.starts[i]);
  }

  if (!reordered) {
    begin = first_decoded;
    end = matrix_.first_row(chunk);
  }
  first_row_ = begin;
  places_.resize(end - begin);
  for (std::int64_t stored = begin; stored < end; ++stored)
    places_[matrix_.user_row(stored) - begin] = stored - first_decoded;
}

}  // namespace pyknos::detail
