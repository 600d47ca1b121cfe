/// Runs a kernel's blocks one after another, and a block's warps in turn from barrier to barrier.
///
/// Each lane has its own place in the code. A warp always runs those of its lanes that are furthest behind, so lanes
/// that have parted meet again where their paths join, much as they do on a GPU.
#pragma once

#include "memory.hpp"

namespace pyknos::emulator {

struct Launch {
  std::array<unsigned, 3> blocks{1, 1, 1}, threads{1, 1, 1};
  std::size_t shared_bytes = 0;
  void* const* arguments = nullptr;  ///< The address of each parameter's value.
  bool may_race_in_shared_memory = false;
};

/// Instructions are counted once per warp. Moves, casts and reads of parameters are counted apart.
struct Counts {
  std::uint64_t instructions = 0, moves = 0;
  std::uint64_t active_lanes = 0;     ///< Summed over those instructions.
  std::uint64_t busiest_warp = 0;     ///< Its instructions.
  std::uint64_t sector_requests = 0;  ///< The sectors of each load from global memory.
  /// By the allocation's label, the sectors that were read. Each counts once for every block that reads it.
  std::map<std::string, std::uint64_t> sectors{};
};

class Device {
 public:
  /// Throws a Fault that names the thread and the instruction, if the kernel breaks a rule.
  Counts run(const Kernel& kernel, const Launch& launch);

  Memory memory;

 private:
  Ordering ordering_;
};

}  // namespace pyknos::emulator
