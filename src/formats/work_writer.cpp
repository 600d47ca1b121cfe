#include <pyknos/formats/detail/work_writer.hpp>

#include <algorithm>

namespace pyknos::detail {
namespace {

/// Calls f(first, count) for equal parts of some entries, none longer than `most`.
template <class F>
void for_equal_parts(std::int64_t entries, std::int64_t most, const F& f) {
  const std::int64_t parts = (entries + most - 1) / most;
  for (std::int64_t i = 0; i < parts; ++i) f(entries * i / parts, entries * (i + 1) / parts - entries * i / parts);
}

}  // namespace

bool WorkWriter::Span::takes(std::int64_t place) {
  least = std::min(least, place);
  greatest = std::max(greatest, place);
  return greatest - least <= UINT32_MAX;
}

std::int64_t WorkWriter::first_value(std::int64_t chunk) const {
  return matrix_.start(chunk).values / stored_bytes(matrix_.value_kind, matrix_.scalar);
}

void WorkWriter::add(int row, int kind, std::int64_t indices, std::uint64_t column, std::int64_t count,
                     std::int64_t value) {
  pending_.push_back(
      {{static_cast<std::uint32_t>(indices), static_cast<std::uint32_t>(column), 0, static_cast<std::uint8_t>(count),
        static_cast<std::uint8_t>(kind), static_cast<std::uint8_t>(row), 0},
       indices,
       value});
}

/// The lanes take the entries in turn, so that neighbouring threads read neighbouring bytes.
void WorkWriter::add_listed(int row, const std::uint32_t* columns, std::int64_t count, std::int64_t value) {
  for_equal_parts(count, max_team_lanes * preferred_lane_entries, [&](std::int64_t first, std::int64_t entries) {
    const std::int64_t lanes = (entries + preferred_lane_entries - 1) / preferred_lane_entries;
    for (std::int64_t lane = 0; lane < lanes; ++lane) {
      add(row, Stretch::listed, reinterpret_cast<const std::uint8_t*>(columns + first + lane) - matrix_.data, lanes,
          (entries - lane + lanes - 1) / lanes, value + first + lane);
    }
  });
}

void WorkWriter::add_strided(int row, std::int64_t column, std::int64_t stride, int count, std::int64_t value) {
  for_equal_parts(count, preferred_lane_entries, [&](std::int64_t first, std::int64_t entries) {
    add(row, Stretch::strided, stride, column + first * stride, entries, value + first);
  });
}

std::uint64_t WorkWriter::add_deltas(int row, std::uint64_t column, const DeltaBody& deltas, std::int64_t value) {
  const PackOfAnyDeltas all{deltas.bytes, deltas.size - 1, deltas.width};
  for_equal_parts(deltas.size, preferred_lane_entries, [&](std::int64_t first, std::int64_t entries) {
    add(row, deltas.width, deltas.bytes + (first << deltas.width) - matrix_.data, column, entries, value + first);
    for (std::int64_t i = first; i < first + entries; ++i) column += all[static_cast<int>(i)];
  });
  return column;
}

void WorkWriter::finish_chunk(std::int64_t chunk, bool covers_rows) {
  if (covers_rows) {
    std::array<bool, max_chunk_rows> has_entries{};
    for (const Pending& lane : pending_) has_entries[lane.stretch.row] = true;
    for (int row = 0; row < matrix_.rows_in(chunk); ++row) {
      if (!has_entries[row]) add(row, Stretch::strided, 0, 0, 0, first_value(chunk));
    }
  }
  std::stable_sort(pending_.begin(), pending_.end(),
                   [](const Pending& a, const Pending& b) { return a.stretch.row < b.stretch.row; });
  rows_.clear();
  for (const Pending& lane : pending_) {
    if (rows_.empty() || rows_.back().begin->stretch.row != lane.stretch.row) rows_.push_back({&lane, &lane, 0});
    rows_.back().steps = std::max<int>(rows_.back().steps, lane.stretch.count);
    ++rows_.back().end;
  }
  // Lanes of similar length then share a warp.
  std::stable_sort(rows_.begin(), rows_.end(), [](const Row& a, const Row& b) { return a.steps > b.steps; });

  const std::int64_t first_row = matrix_.first_row(chunk);
  const bool is_piece = matrix_.is_piece(chunk);
  for (const Row& row : rows_) {
    if (!is_piece && try_to_join(row.begin, row.end)) continue;
    close_team(first_row, /*is_piece=*/false);
    if (!is_piece && try_to_join(row.begin, row.end)) continue;
    for (const Pending* lane = row.begin; lane != row.end; ++lane) {
      while (!try_to_join(lane, lane + 1)) close_team(first_row, /*is_piece=*/true);
    }
    close_team(first_row, /*is_piece=*/true);
  }
  close_team(first_row, /*is_piece=*/false);
  pending_.clear();
}

/// Adds all of some lanes to the open team, or none.
bool WorkWriter::try_to_join(const Pending* begin, const Pending* end) {
  if (static_cast<std::int64_t>(team_.size()) + (end - begin) > max_team_lanes) return false;
  Span indices = indices_, values = values_;
  const auto fits = [&](const Pending& lane) {
    return values.takes(lane.value) && (lane.stretch.kind == Stretch::strided || indices.takes(lane.indices));
  };
  if (!std::all_of(begin, end, fits)) return false;
  indices_ = indices;
  values_ = values;
  team_.insert(team_.end(), begin, end);
  return true;
}

void WorkWriter::close_team(std::int64_t first_row, bool is_piece) {
  if (team_.empty()) return;
  const std::int64_t first_index = std::min(indices_.least, indices_.greatest);
  bool shares_rows = is_piece;
  for (std::size_t i = team_.size(); i-- > 0;) {
    Stretch& stretch = team_[i].stretch;
    if (stretch.kind != Stretch::strided) stretch.indices = static_cast<std::uint32_t>(team_[i].indices - first_index);
    stretch.value = static_cast<std::uint32_t>(team_[i].value - values_.least);
    if (i + 1 < team_.size() && team_[i + 1].stretch.row == stretch.row) {
      stretch.followers = team_[i + 1].stretch.followers + 1;
      shares_rows = true;
    }
  }
  teams.push_back({static_cast<std::int64_t>(stretches.size()), first_row, first_index, values_.least,
                   static_cast<std::uint16_t>(team_.size()), shares_rows, is_piece});
  for (const Pending& lane : team_) stretches.push_back(lane.stretch);
  team_.clear();
  indices_ = values_ = {};
}

}  // namespace pyknos::detail
