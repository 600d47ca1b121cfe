#pragma once

#include "values.hpp"

#include <pyknos/core/detail/bytes/byte_writer.hpp>

#include <array>

namespace pyknos::detail::domains {

/// A block of the canonical matrix, as its first entry and the length of its rows.
struct BlockSource {
  std::uint32_t entry = no_entry;
  std::uint32_t stride = 0;
};

/// A block or a single entry, and its mirror image if it is a pair.
struct Link {
  std::uint32_t column;  ///< The user's column at first, and then its slot.
  BlockSource value, mirror;
};

/// Collects the lines of one domain, each of which will be one lane of a slice, and sorts them into runs.
class Slicer {
 public:
  explicit Slicer(int height) : height_(height) {}

  /// At most max_steps links, of blocks if `are_blocks` and of single entries otherwise. The diagonal may be absent.
  void add(bool is_paired, bool are_blocks, int row_slot, BlockSource diagonal, const Link* links, int count);

  /// Appends the runs and names the sources of their values. Slot s becomes new_slots[s]. Returns the number of runs,
  /// and forgets the lines.
  std::uint32_t write(const std::vector<std::uint16_t>& new_slots, ByteWriter& indices, Sources& sources);

 private:
  struct Line {
    std::uint16_t row_slot = 0;
    std::uint16_t steps = 0;
    std::uint32_t first_link = 0;
    BlockSource diagonal{};
  };

  using Lanes = std::array<Line, slice_lanes>;

  std::uint32_t write_runs(RunHeader run, ByteWriter& indices, Sources& sources);
  void keep_lanes_apart(const RunHeader& run, const Lanes& lanes);
  void write_slice(const RunHeader& run, const Lanes& lanes, ByteWriter& indices, Sources& sources) const;

  int height_;
  std::vector<Line> lines_[2][2][2];  ///< By whether they are pairs, are blocks and have the diagonal.
  std::vector<Link> links_;
  std::vector<Line> sorted_;
};

}  // namespace pyknos::detail::domains
