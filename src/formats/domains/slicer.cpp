#include "slicer.hpp"

#include "formats/slice_planner.hpp"

#include <pyknos/formats/detail/domains/decoder.hpp>

namespace pyknos::detail::domains {

void Slicer::add(bool is_paired, bool are_blocks, int row_slot, BlockSource diagonal, const Link* links, int count) {
  lines_[is_paired ? 1 : 0][are_blocks ? 1 : 0][diagonal.entry != no_entry ? 1 : 0].push_back(
      {static_cast<std::uint16_t>(row_slot), static_cast<std::uint16_t>(count),
       static_cast<std::uint32_t>(links_.size()), diagonal});
  links_.insert(links_.end(), links, links + count);
}

/// Where a lane of pairs would add to the same slot as an earlier one, it swaps that link for another of its own. If
/// none will do, the pair becomes two single lines, and leaves padding.
void Slicer::keep_lanes_apart(const RunHeader& run, const Lanes& lanes) {
  const auto column_at = [&](int lane, int step) -> std::uint32_t {
    return step < lanes[lane].steps ? links_[lanes[lane].first_link + step].column : 0;
  };
  for (int lane = 1; lane < slice_lanes; ++lane) {
    const auto is_free = [&](int step, std::uint32_t column) {
      bool is_taken = false;
      for (int earlier = 0; earlier < lane; ++earlier) is_taken |= column_at(earlier, step) == column;
      return !is_taken || column == 0;
    };
    const Line& line = lanes[lane];
    for (int step = 0; step < line.steps; ++step) {
      const std::uint32_t column = column_at(lane, step);
      if (is_free(step, column)) continue;
      int other = 0;
      while (other < line.steps && !(is_free(step, column_at(lane, other)) && is_free(other, column))) ++other;
      if (other < line.steps) {
        std::swap(links_[line.first_link + step], links_[line.first_link + other]);
        continue;
      }
      const Link pair = std::exchange(links_[line.first_link + step], Link{0, {}, {}});
      const Link mirror{line.row_slot, pair.mirror, {}};
      add(false, run.height > 1, line.row_slot, {}, &pair, 1);
      add(false, run.height > 1, static_cast<int>(column), {}, &mirror, 1);
    }
  }
}

void Slicer::write_slice(const RunHeader& run, const Lanes& lanes, ByteWriter& indices, Sources& sources) const {
  const Run<float> shape{run, nullptr, nullptr, nullptr, nullptr};
  const std::size_t first = sources.values.size();
  sources.values.resize(first + shape.values_per_slice(), no_entry);
  if (run.is_paired != 0) sources.mirrors.resize(sources.values.size(), no_entry);
  auto* slots = indices.extend<std::uint16_t>(shape.slots_per_slice());
  std::fill_n(slots, shape.slots_per_slice(), 0);

  const int height = run.height;
  for (int lane = 0; lane < slice_lanes; ++lane) {
    if (lanes[lane].row_slot == 0) continue;
    std::size_t at = first + lane;
    const auto put_block = [&](BlockSource value, const BlockSource* mirror) {
      for (int j = 0; j < height; ++j) {
        for (int i = 0; i < height; ++i, at += slice_lanes) {
          sources.values[at] = value.entry + i * value.stride + j;
          if (run.is_paired == 0) continue;
          sources.mirrors[at] = mirror != nullptr ? mirror->entry + j * mirror->stride + i : sources.values[at];
        }
      }
    };
    slots[lane] = static_cast<std::uint16_t>(2 * lanes[lane].row_slot);
    if (run.has_diagonal != 0) put_block(lanes[lane].diagonal, nullptr);
    for (int step = 0; step < lanes[lane].steps; ++step) {
      const Link& link = links_[lanes[lane].first_link + step];
      slots[(1 + step) * slice_lanes + lane] = static_cast<std::uint16_t>(2 * link.column);
      if (link.column != 0) {
        put_block(link.value, &link.mirror);
      } else {
        at += std::size_t{slice_lanes} * height * height;
      }
    }
  }
}

/// The lanes of a slice come from the four quarters of its run, since neighbouring lines often have the same columns.
std::uint32_t Slicer::write_runs(RunHeader run, ByteWriter& indices, Sources& sources) {
  std::uint32_t runs = 0;
  for (std::size_t first = 0, end = 0; first < sorted_.size(); first = end, ++runs) {
    while (end < sorted_.size() && sorted_[end].steps == sorted_[first].steps) end += slice_lanes;
    run.steps = static_cast<std::uint8_t>(sorted_[first].steps);
    run.slices = static_cast<std::uint32_t>((end - first) / slice_lanes);
    indices.put(run);
    for (std::size_t slice = 0; slice < run.slices; ++slice) {
      Lanes lanes;
      for (std::size_t lane = 0; lane < slice_lanes; ++lane) lanes[lane] = sorted_[first + lane * run.slices + slice];
      if (run.is_paired != 0) keep_lanes_apart(run, lanes);
      write_slice(run, lanes, indices, sources);
    }
  }
  return runs;
}

std::uint32_t Slicer::write(const std::vector<std::uint16_t>& new_slots, ByteWriter& indices, Sources& sources) {
  const auto for_each_list = [&](const auto& f) {
    for (const std::uint8_t is_paired : {1, 0}) {
      for (const std::uint8_t are_blocks : {1, 0}) {
        const auto height = static_cast<std::uint8_t>(are_blocks != 0 ? height_ : 1);
        for (const std::uint8_t has_diagonal : {1, 0})
          f(RunHeader{is_paired, has_diagonal, height, 0, 0}, lines_[is_paired][are_blocks][has_diagonal]);
      }
    }
  };
  for (Link& link : links_) link.column = new_slots[link.column];
  for_each_list([&](RunHeader /*kind*/, std::vector<Line>& lines) {
    for (Line& line : lines) line.row_slot = new_slots[line.row_slot];
  });
  sources.values.clear();
  sources.mirrors.clear();
  std::uint32_t runs = 0;
  for_each_list([&](RunHeader kind, std::vector<Line>& lines) {
    sort_longest_first<0, max_steps>(lines, sorted_, [](const Line& line) { return int{line.steps}; });
    sorted_.resize(round_up(lines.size(), slice_lanes));  // Empty lines fill the last slice.
    lines.clear();
    runs += write_runs(kind, indices, sources);
  });
  links_.clear();
  return runs;
}

}  // namespace pyknos::detail::domains
