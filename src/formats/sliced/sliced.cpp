#include "formats/slice_planner.hpp"

#include <pyknos/core/detail/numbers/complex.hpp>
#include <pyknos/core/error.hpp>
#include <pyknos/formats/detail/sliced/sliced.hpp>

namespace pyknos::detail {
namespace sliced {
namespace {

/// How many rows from this one on have its columns, each moved by `shift` more than the last. It counts up to `most`.
int count_alike(const RowBlock& rows, int first, int shift, int most) {
  const auto follows = [shift](std::int64_t above, std::int64_t below) { return below == above + shift; };
  int row = first + 1;
  for (const int end = std::min(rows.rows(), first + most); row < end; ++row) {
    if (!std::equal(rows.row(row - 1), rows.row(row), rows.row(row), rows.row(row + 1), follows)) break;
  }
  return row - first;
}

/// Rows that follow diagonals go straight into slices, and neighbours with the same columns share a lane.
const std::vector<PlannedSlice>& plan_slices(const RowBlock& rows, SlicePlanner& planner) {
  planner.clear();
  for (int row = 0; row < rows.rows();) {
    const std::int64_t length = rows.length(row);
    if (length > pack_size * max_steps) {
      fail("pyknos::compress: a row of the sliced format holds at most ", pack_size * max_steps, " entries, but row ",
           rows.first_row + row, " has ", length);
    }
    if (length <= max_steps && count_alike(rows, row, 1, pack_size) == pack_size) {
      planner.add_diagonal(rows, std::exchange(row, row + pack_size));
      continue;
    }
    const int alike = count_alike(rows, row, 0, 2 * max_height);
    const auto divides = [alike](int side) { return alike % side == 0; };
    const int* side = std::find_if(std::begin(block_sides), std::end(block_sides), divides);
    const int height = side != std::end(block_sides) ? *side : (alike == 1 ? 1 : 3);
    const int width = height == 1 ? 1 : block_width(rows, row, row + 1);
    planner.add({rows.starts[row], static_cast<int>(length / width), row, height, width});
    row += height;
  }
  return planner.plan();
}

/// Writes the slices of one chunk after another.
template <class Scalar>
class Writer {
 public:
  explicit Writer(bool in_halves) : in_halves_(in_halves) {}

  void operator()(const RowBlock& rows, ByteWriter& indices, ByteWriter& values) {
    const std::vector<PlannedSlice>& slices = plan_slices(rows, planner_);
    indices.put(static_cast<std::int64_t>(slices.size()));
    std::int64_t place = indices.size();
    indices.extend<SliceHeader>(static_cast<std::int64_t>(slices.size()));
    for (const PlannedSlice& slice : slices) {
      SliceHeader header{
          static_cast<std::uint32_t>(indices.size()), static_cast<std::uint32_t>(values.size()), 0, 0, {}, {}};
      const PlannedLane& longest = slice.lanes[0];
      for (int lane = 0; lane < pack_size; ++lane) {
        const PlannedLane& own = slice.lanes[std::min(lane, slice.count - 1)];
        header.rows[lane] = static_cast<std::uint8_t>(own.row);
        header.missing[lane] = lane < slice.count ? static_cast<std::uint8_t>(longest.steps - own.steps) : all_steps;
      }
      gather(rows, slice);
      const Columns columns = write_columns(slice, header.base, indices);
      const bool has_scales = in_halves_ && scale_values(longest.height, values);
      in_halves_ ? write_halves(values) : values.append(values_.data(), static_cast<std::int64_t>(values_.size()));
      header.shape = SliceHeader::shape_of(longest.steps, longest.height, longest.width, columns, has_scales);
      indices.overwrite(place, header);
      place += sizeof(SliceHeader);
    }
    if (std::max(indices.size(), values.size()) > UINT32_MAX)
      fail("pyknos::compress: the rows from ", rows.first_row, " on are too long for the sliced format");
  }

 private:
  using Part = Real<Scalar>;
  static constexpr int parts = parts_of<Scalar>;

  /// Puts a slice's columns and values in the order of their streams. All later steps go through those in vectors.
  void gather(const RowBlock& rows, const PlannedSlice& slice) {
    const PlannedLane& longest = slice.lanes[0];
    const int height = longest.height, width = longest.width;
    const std::int64_t stride = std::int64_t{height} * pack_size;
    columns_.assign(std::int64_t{longest.steps} * pack_size,
                    longest.steps == 0 ? 0 : static_cast<std::uint32_t>(rows.columns[longest.first_entry]));
    values_.assign(stride * longest.steps * width, Scalar(0));
    for (int lane = 0; lane < slice.count; ++lane) {
      const PlannedLane own = slice.lanes[lane];
      const std::int64_t* const columns = rows.columns.data() + own.first_entry;
      const Scalar* const values = reinterpret_cast<const Scalar*>(rows.values) + own.first_entry;
      std::uint32_t* const to_columns = columns_.data() + lane;
      Scalar* const to_values = values_.data() + lane;
      for (std::int64_t step = 0; step < own.steps; ++step) {
        to_columns[step * pack_size] = static_cast<std::uint32_t>(columns[step * width]);
        if (height == 1) to_values[step * pack_size] = values[step];
      }
      for (int i = 0; i < height && height > 1; ++i) {
        const Scalar* const from = values + i * rows.length(own.row);
        for (std::int64_t at = 0; at < own.steps * width; ++at) to_values[at * stride + i * pack_size] = from[at];
      }
    }
  }

  Columns write_columns(const PlannedSlice& slice, std::uint32_t& base, ByteWriter& indices) const {
    const auto count = static_cast<std::int64_t>(columns_.size());
    if (slice.is_diagonal) {
      for (std::int64_t at = 0; at < count; at += pack_size) indices.put(columns_[at]);
      return Columns::diagonal;
    }
    std::uint32_t least = UINT32_MAX, greatest = 0;
    for (const std::uint32_t column : columns_) {
      least = std::min(least, column);
      greatest = std::max(greatest, column);
    }
    base = count == 0 ? 0 : least;
    const auto write = [&](auto zero) {
      std::transform(columns_.begin(), columns_.end(), indices.extend<decltype(zero)>(count),
                     [least](std::uint32_t column) { return static_cast<decltype(zero)>(column - least); });
    };
    const bool are_near = greatest - base <= UINT16_MAX;
    are_near ? write(std::uint16_t{0}) : write(std::uint32_t{0});
    return are_near ? Columns::near : Columns::far;
  }

  /// Divides each row by its scale, and writes the scales. Returns false, and does neither, if all are 1.
  bool scale_values(int height, ByteWriter& values) {
    const int count = height * pack_size;
    const auto* const numbers = reinterpret_cast<const Part*>(values_.data());
    const auto size = static_cast<std::int64_t>(parts * values_.size());
    Part scales[max_height * pack_size];
    bool has_scales = false;
    for (int first = 0; first < count; first += pack_size) {
      Part largest[parts * pack_size] = {};
      for (std::int64_t at = parts * first; at < size; at += parts * count) {
        PYKNOS_ROLLED
        for (int i = 0; i < parts * pack_size; ++i) largest[i] = larger_finite(largest[i], numbers[at + i]);
      }
      for (int lane = 0; lane < pack_size; ++lane) {
        const int exponent = half_exponent(std::max(largest[parts * lane], largest[parts * lane + parts - 1]));
        scales[first + lane] = exponent == 0 ? Part(1) : std::ldexp(Part(1), exponent);
        has_scales = has_scales || exponent != 0;
      }
    }
    if (!has_scales) return false;
    values.append(scales, count);
    for (std::int64_t at = 0; at < size; at += parts * count) {
      for (int i = 0; i < parts * count; ++i) reinterpret_cast<Part*>(values_.data())[at + i] /= scales[i / parts];
    }
    return true;
  }

  void write_halves(ByteWriter& values) const {
    const auto* const numbers = reinterpret_cast<const Part*>(values_.data());
    const auto count = static_cast<std::int64_t>(parts * values_.size());
    std::transform(numbers, numbers + count, values.extend<std::uint16_t>(count),
                   [](Part part) { return to_half(static_cast<float>(part)); });
  }

  bool in_halves_;
  SlicePlanner planner_{pack_size, {{max_steps, all_steps - 1}}};
  std::vector<std::uint32_t> columns_;
  std::vector<Scalar> values_;
};

}  // namespace
}  // namespace sliced

Draft Sliced::encode(const CrsInput& input, const Request& request) {
  require_narrow_columns(input, "the sliced format");
  Layout layout = layout_of(input, Format::sliced);
  layout.value_coding = request.values;
  // Chunks of a multiple of 48 or 96 rows fill their slices with blocks of 2, 3, 4 or 6 rows.
  const bool has_long_rows = input.nnz() > 160 * input.rows;
  const Cuts cuts{2 * preferred_chunk_entries(input), has_long_rows ? 48 : 96,
                  /*cut_long_rows=*/false, /*joins_previous=*/nullptr, request.first_rows};
  return encode_chunks(input, layout, cuts, {}, [&] {
    return with_scalar(input.scalar, [&](auto zero) -> ChunkEncoder {
      return sliced::Writer<decltype(zero)>(request.values == ValueCoding::half);
    });
  });
}

}  // namespace pyknos::detail
