/// Finds two threads that touch the same bytes, one of them writing, with nothing to order them.
///
/// Nothing is assumed of lockstep. Within a block, only a barrier orders two threads, or a warp barrier that both take
/// part in. A block comes before another if it has fenced its accesses and then used an atomic, and the other has used
/// an atomic since. Atomic and volatile accesses do not race with each other.
#pragma once

#include "ptx.hpp"

namespace pyknos::emulator {

struct Access {
  std::uint32_t block = 0;  ///< Counted over all launches, from 1.
  std::uint32_t time = 0;   ///< The barriers of any kind that its block had passed.
  std::uint16_t thread = 0;
  std::uint8_t bytes = 0;  ///< A bit for each of a cell's.
  bool is_atomic = false;
};

/// What is remembered of four bytes. With more than two unordered readers, a race with the others may be missed.
struct Cell {
  static constexpr std::size_t bytes = 4;
  Access write, reads[2];
};

class Ordering {
 public:
  /// All that came before is then complete.
  void begin_launch();
  void begin_block(int warps);

  void barrier() { barrier_time_ = ++time_; }
  void warp_barrier(int warp, Mask lanes);
  void fence() { fence_time_ = ++time_; }
  void atomic();

  /// Notes an access to some bytes, where `cells` are those of the memory that `offset` counts from. Throws a Fault
  /// if it is a race.
  void touch(Cell* cells, std::size_t offset, std::size_t bytes, int thread, bool writes, bool is_atomic);

  std::uint32_t block() const { return block_; }

 private:
  bool precedes(const Access& earlier, int thread) const;
  void touch(Cell& cell, const Access& access, bool writes) const;

  std::uint32_t block_ = 0, first_block_ = 1;
  std::uint32_t time_ = 0, barrier_time_ = 0, fence_time_ = 0;
  bool has_used_atomic_ = false;
  std::vector<std::uint32_t>
      published_;  ///< For each block of the launch, the time before which others may rely on it.
  /// For each thread and each lane of its warp, the time before which that lane's accesses precede the thread's next.
  std::vector<std::array<std::uint32_t, warp_size>> known_;
};

}  // namespace pyknos::emulator
