#pragma once

#include "device.hpp"

namespace pyknos::emulator {

/// The memory that the threads of one launch see, with the checks of each access.
class Spaces {
 public:
  Spaces(Memory& memory, Ordering& ordering, const Kernel& kernel, const Launch& launch, int threads, Counts& counts);

  void begin_block();

  /// The bytes that a thread's load, store or atomic touches. Throws a Fault unless they are aligned, within bounds and
  /// free of races.
  std::uint8_t* reach(const Instruction& instruction, Word address, std::size_t bytes, int thread);

  /// Call it after all lanes of an instruction.
  void count_requests();

 private:
  std::uint8_t* reach_global(const Instruction& instruction, Word address, std::size_t bytes, int thread);
  void touch(const Instruction& instruction, std::vector<Cell>& cells, Word offset, std::size_t bytes, int thread);

  Memory& memory_;
  Ordering& ordering_;
  Counts& counts_;
  bool checks_shared_;
  std::size_t local_bytes_;
  std::vector<std::uint8_t> parameters_, shared_, local_;
  std::vector<Cell> shared_cells_;
  std::vector<Word> requested_;  ///< The sectors of the current instruction.
};

}  // namespace pyknos::emulator
