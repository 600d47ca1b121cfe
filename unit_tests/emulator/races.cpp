#include "races.hpp"

#include <algorithm>

namespace pyknos::emulator {

void Ordering::begin_launch() {
  first_block_ = block_ + 1;
  published_.clear();
}

void Ordering::begin_block(int warps) {
  ++block_;
  time_ = barrier_time_ = fence_time_ = 0;
  has_used_atomic_ = false;
  published_.push_back(0);
  known_.assign(warps * warp_size, {});
}

void Ordering::warp_barrier(int warp, Mask lanes) {
  auto* const known = &known_[warp * warp_size];
  std::array<std::uint32_t, warp_size> shared{};
  for_each_lane(lanes, [&](int lane) {
    for (int other = 0; other < warp_size; ++other) shared[other] = std::max(shared[other], known[lane][other]);
  });
  ++time_;
  for_each_lane(lanes, [&](int lane) { shared[lane] = time_; });
  for_each_lane(lanes, [&](int lane) { known[lane] = shared; });
}

void Ordering::atomic() {
  has_used_atomic_ = true;
  published_.back() = fence_time_;
}

bool Ordering::precedes(const Access& earlier, int thread) const {
  if (earlier.block < first_block_) return true;
  if (earlier.block != block_) return has_used_atomic_ && earlier.time < published_[earlier.block - first_block_];
  if (earlier.thread == thread || earlier.time < barrier_time_) return true;
  return earlier.thread / warp_size == thread / warp_size && earlier.time < known_[thread][earlier.thread % warp_size];
}

void Ordering::touch(Cell* cells, std::size_t offset, std::size_t bytes, int thread, bool writes, bool is_atomic) {
  const auto which = static_cast<std::uint8_t>(((1U << std::min(bytes, Cell::bytes)) - 1) << offset % Cell::bytes);
  const Access access{block_, time_, static_cast<std::uint16_t>(thread), which, is_atomic};
  for (std::size_t at = offset; at < offset + bytes; at += Cell::bytes) touch(cells[at / Cell::bytes], access, writes);
}

void Ordering::touch(Cell& cell, const Access& access, bool writes) const {
  const auto check = [&](const Access& earlier, const char* what) {
    if ((earlier.bytes & access.bytes) == 0 || (earlier.is_atomic && access.is_atomic) ||
        precedes(earlier, access.thread))
      return;
    throw Fault(std::string("a race with the ") + what + " of thread " + std::to_string(earlier.thread) + " in block " +
                std::to_string(earlier.block - first_block_));
  };
  check(cell.write, "write");
  if (writes) {
    for (const Access& read : cell.reads) check(read, "read");
    cell.write = access;
  } else {
    cell.reads[precedes(cell.reads[0], access.thread) ? 0 : 1] = access;
  }
}

}  // namespace pyknos::emulator
