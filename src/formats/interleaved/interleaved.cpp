#include "bands.hpp"
#include "formats/slice_planner.hpp"

#include <pyknos/core/detail/host/arrays.hpp>
#include <pyknos/formats/detail/interleaved/interleaved.hpp>

#include <bitset>

namespace pyknos::detail {
namespace interleaved {
namespace {

/// The lanes that a row gets. A short one keeps to one lane, since that needs no sum across lanes.
int lanes_for(std::int64_t length) {
  if (length <= 2 * preferred_lane_entries) return 1;
  return static_cast<int>(std::min<std::int64_t>(max_team_lanes, (length - 1) / preferred_lane_entries + 1));
}

/// Writes one chunk after another.
class Writer {
 public:
  explicit Writer(ValueCoding coding) : stored_(coding) {}

  void operator()(const RowBlock& rows, ByteWriter& indices, ByteWriter& values) {
    stored_.assign(rows);
    const std::vector<PlannedSlice>& slices = plan(rows);
    write_header(stored_.try_table(rows, stored_values(), values), indices);
    values_.clear();
    std::int64_t place = sizeof(ChunkHeader);
    const auto add_slice = [&](const SliceHeader& slice) {
      indices.overwrite(std::exchange(place, place + sizeof(SliceHeader)), slice);
    };
    last_band_ = {};
    for (const Band& band : bands_) add_slice(write_band(rows, band, indices));
    for (const PlannedSlice& slice : slices)
      add_slice(write_lanes(rows, slice.lanes, slice.lanes + slice.count, indices));
    values.append(values_.data(), values_.size());
    if (stored_.kind() >= ValueKind::codes8) values.put_zeros((pack_size - 1) * stored_.bytes_each());
  }

 private:
  const std::vector<PlannedSlice>& plan(const RowBlock& rows) {
    width_ = block_width(rows, 0, rows.rows());
    bands_.clear();
    planner_.clear();
    for (int first = 0; first < rows.rows(); first += slice_lanes) {
      const int end = std::min<int>(rows.rows(), first + slice_lanes);
      if (auto band = end - first == slice_lanes ? try_band(rows, first, width_, stored_) : std::nullopt) {
        bands_.push_back(std::move(*band));
        continue;
      }
      for (int row = first; row < end; ++row)
        planner_.add({rows.starts[row], static_cast<int>(rows.length(row) / width_), row, 1, width_},
                     lanes_for(rows.length(row)));
    }
    return planner_.plan();
  }

  /// About how many values the chunk will store.
  std::int64_t stored_values() const {
    std::size_t count = 0;
    for (const Band& band : bands_) count += band.diagonals.size() * (band.is_constant ? 1 : slice_lanes);
    for (const PlannedLane& lane : planner_.sorted()) count += lane.slots * width_;
    return static_cast<std::int64_t>(count);
  }

  /// Writes all that precedes the slices, with room for their headers.
  void write_header(std::int64_t table_size, ByteWriter& indices) const {
    const auto in_bands = static_cast<std::int64_t>(bands_.size() * slice_lanes);
    ChunkHeader header{static_cast<std::uint16_t>(in_bands + planner_.sorted().size()),
                       static_cast<std::uint8_t>(width_),
                       stored_.kind(),
                       0,
                       0,
                       static_cast<std::uint64_t>(table_size)};
    indices.put_zeros(sizeof(ChunkHeader) +
                      round_up<std::int64_t>(header.lanes, slice_lanes) / slice_lanes * sizeof(SliceHeader));
    if (std::any_of(planner_.sorted().begin(), planner_.sorted().end(),
                    [](const PlannedLane& lane) { return lane.parts > 1; })) {
      header.followers = static_cast<std::uint16_t>(indices.size());
      indices.put_zeros(in_bands);
      for (const PlannedLane& lane : planner_.sorted())
        indices.put(static_cast<std::uint8_t>(lane.parts - 1 - lane.part));
      indices.align(2);
    }
    if (!stored_.exponents().empty()) header.exponents = static_cast<std::uint16_t>(indices.size());
    indices.append(stored_.exponents().data(), static_cast<std::int64_t>(stored_.exponents().size()));
    indices.overwrite(0, header);
    indices.align(8);
  }

  SliceHeader begin_slice(Columns columns, std::size_t steps, const ByteWriter& indices) const {
    return {static_cast<std::uint32_t>(indices.size()),
            static_cast<std::uint32_t>(values_.size() / stored_.bytes_each()),
            0,
            static_cast<std::uint8_t>(steps),
            columns,
            0,
            0};
  }

  /// The bands of a stencil are mostly alike, so one that repeats the last one's diagonals or values points to those.
  SliceHeader write_band(const RowBlock& rows, const Band& band, ByteWriter& indices) {
    SliceHeader slice = begin_slice(Columns::diagonals, band.diagonals.size(), indices);
    slice.base = slice.first_row = static_cast<std::uint8_t>(band.first_row);
    slice.is_constant = band.is_constant ? 1 : 0;
    std::int64_t next[slice_lanes];
    std::copy_n(&rows.starts[band.first_row], slice_lanes, next);
    for (const PlannedDiagonal& diagonal : band.diagonals) {
      indices.put(Diagonal{static_cast<std::uint32_t>(diagonal.offset), diagonal.lanes});
      for (unsigned lane = 0; lane < (band.is_constant ? 1 : slice_lanes); ++lane) {
        const bool has_own = !band.is_constant && (diagonal.lanes >> lane & 1) != 0;
        put_value(has_own ? next[lane]++ : diagonal.entry);
      }
    }
    if (last_band_ && last_band_->steps == slice.steps) {
      share(indices, slice.first_index, last_band_->first_index, 1);
      if (band.is_constant) share(values_, slice.first_value, last_band_->first_value, stored_.bytes_each());
    }
    last_band_ = slice;
    return slice;
  }

  /// Drops the end of a stream, from `first` on, if it repeats what begins at `earlier`. Both count in units.
  static void share(ByteWriter& stream, std::uint32_t& first, std::uint32_t earlier, std::int64_t unit) {
    if (!std::equal(stream.data() + first * unit, stream.data() + stream.size(), stream.data() + earlier * unit))
      return;
    stream.shorten_to(first * unit);
    first = earlier;
  }

  SliceHeader write_lanes(const RowBlock& rows, const PlannedLane* begin, const PlannedLane* end, ByteWriter& indices) {
    SliceHeader slice = begin_slice(Columns::near, begin->slots, indices);
    for (const PlannedLane* lane = begin; lane != end; ++lane)
      indices.put(Lane{static_cast<std::uint8_t>(lane->row), static_cast<std::uint8_t>(lane->steps)});
    indices.put_zeros((slice_lanes - (end - begin)) * sizeof(Lane));
    slots_.clear();
    for (int step = 0; step < slice.steps; ++step) {
      indices.put(static_cast<std::uint16_t>(slots_.size()));
      // A lane that is one step shorter than others of its row repeats an entry there, which nothing reads.
      for (const PlannedLane* lane = begin; lane != end && step < lane->slots; ++lane)
        slots_.push_back(lane->first_entry + std::min(step, lane->steps - 1) * lane->parts * width_);
    }
    indices.align(4);
    if (slots_.empty()) return slice;
    write_offsets(rows, slice, indices);
    write_slots(slice);
    return slice;
  }

  void write_offsets(const RowBlock& rows, SliceHeader& slice, ByteWriter& indices) const {
    const auto [least, greatest] =
        std::minmax_element(slots_.begin(), slots_.end(),
                            [&](std::int64_t a, std::int64_t b) { return rows.columns[a] < rows.columns[b]; });
    slice.base = static_cast<std::uint32_t>(rows.columns[*least]);
    slice.columns = rows.columns[*greatest] - slice.base <= UINT16_MAX ? Columns::near : Columns::far;
    for (const std::int64_t entry : slots_) {
      const auto offset = static_cast<std::uint32_t>(rows.columns[entry] - slice.base);
      slice.columns == Columns::near ? indices.put(static_cast<std::uint16_t>(offset)) : indices.put(offset);
    }
    indices.align(4);
  }

  void write_slots(SliceHeader& slice) {
    const auto is_like_the_first = [&](std::int64_t entry) {
      int j = 0;
      while (j < width_ && stored_.are_equal(entry + j, slots_[0])) ++j;
      return j == width_;
    };
    slice.is_constant = std::all_of(slots_.begin(), slots_.end(), is_like_the_first) ? 1 : 0;
    if (slice.is_constant != 0) return put_value(slots_[0]);
    for (const std::int64_t entry : slots_) values_.append(stored_[entry], width_ * stored_.bytes_each());
  }

  void put_value(std::int64_t entry) { values_.append(stored_[entry], stored_.bytes_each()); }

  StoredValues stored_;
  SlicePlanner planner_{slice_lanes, std::nullopt};
  std::vector<Band> bands_;
  int width_ = 1;      ///< The width of all blocks of the chunk.
  ByteWriter values_;  ///< The values that follow the table.
  std::optional<SliceHeader> last_band_;
  std::vector<std::int64_t> slots_;  ///< The first entry of each slot.
};

/// The rows that begin a chunk. Each takes as many as it has lanes for.
std::vector<std::int64_t> first_rows(const CrsInput& input) {
  std::vector<std::int64_t> rows;
  input.row_map.visit([&](const auto* map) {
    int lanes = 0;
    for (std::int64_t row = 0; row < input.rows; ++row) {
      const int own = lanes_for(static_cast<std::int64_t>(map[row + 1] - map[row]));
      lanes += own;
      if (lanes <= max_team_lanes) continue;
      rows.push_back(row);
      lanes = own;
    }
  });
  return rows;
}

/// A GPU relies on each row having one run of lanes. The decoder's own checks see to the rest.
void validate_lanes(const Encoding& matrix, std::int64_t number) {
  const Chunk<ChunkStream<true>> chunk(matrix.indices_of(number).begin, matrix.indices_of(number).end);
  const bool shares_rows = chunk.header.followers != 0;
  expect(chunk.header.lanes <= max_team_lanes && chunk.header.width >= 1 && (shares_rows || !matrix.is_piece(number)),
         "a chunk has an impossible shape");
  std::bitset<max_chunk_rows> seen;
  for (int lane = 0; lane < chunk.header.lanes;) {
    const int row = chunk.row(lane), end = lane + 1 + (shares_rows ? chunk.followers(lane) : 0);
    expect(row < matrix.rows_in(number) && !seen[row] && end <= chunk.header.lanes, "a lane has an impossible row");
    seen.set(row);
    chunk.scale<float>(row);  // A GPU reads it even if the row is empty.
    while (++lane < end)
      expect(chunk.row(lane) == row && chunk.followers(lane) == end - 1 - lane, "a lane has an impossible row");
  }
  expect(static_cast<int>(seen.count()) == matrix.rows_in(number), "a row has no lane");
}

}  // namespace
}  // namespace interleaved

Draft Interleaved::encode(const CrsInput& input, const Request& request) {
  require_narrow_columns(input, "the interleaved format");
  Layout layout = layout_of(input, Format::interleaved);
  layout.value_coding = request.values;
  const Cuts cuts{max_chunk_entries, /*slice_height=*/0, /*cut_long_rows=*/true, /*joins_previous=*/nullptr,
                  interleaved::first_rows(input)};
  return encode_chunks(input, layout, cuts, {}, [&] { return interleaved::Writer(request.values); });
}

void Descriptor<Format::interleaved>::validate_tables(const Encoding& matrix) {
  validate_directory(matrix);
  for_each_index("pyknos::validate", matrix.chunks,
                 [&](std::int64_t chunk) { interleaved::validate_lanes(matrix, chunk); });
}

}  // namespace pyknos::detail
