#include "spaces.hpp"

#include <algorithm>
#include <cstring>

namespace pyknos::emulator {
namespace {

void check_bounds(Word offset, std::size_t bytes, std::size_t size, const char* space) {
  if (offset > size || bytes > size - offset) throw Fault(std::string("out of bounds in ") + space);
}

}  // namespace

Spaces::Spaces(Memory& memory, Ordering& ordering, const Kernel& kernel, const Launch& launch, int threads,
               Counts& counts)
    : memory_(memory),
      ordering_(ordering),
      counts_(counts),
      checks_shared_(!launch.may_race_in_shared_memory),
      local_bytes_(kernel.local_bytes),
      parameters_(kernel.parameter_bytes),
      shared_(kernel.shared_bytes + launch.shared_bytes),
      local_(local_bytes_ * threads) {
  for (std::size_t i = 0; i < kernel.parameters.size(); ++i)
    std::memcpy(&parameters_[kernel.parameters[i].offset], launch.arguments[i], kernel.parameters[i].bytes);
}

void Spaces::begin_block() {
  std::fill(shared_.begin(), shared_.end(), 0xFF);
  shared_cells_.assign(shared_.size() / Cell::bytes + 1, {});
}

std::uint8_t* Spaces::reach(const Instruction& instruction, Word address, std::size_t bytes, int thread) {
  if (address % bytes != 0) throw Fault("a misaligned access of " + std::to_string(bytes) + " bytes");
  Space space = instruction.space;
  if (space == Space::generic) {
    space = Space::global;
    for (const Space other : {Space::shared, Space::local})
      space = address >> 60 == window_of(other) >> 60 ? other : space;
    address -= window_of(space);
  }
  if (space == Space::global) return reach_global(instruction, address, bytes, thread);
  if (space == Space::param) {
    check_bounds(address, bytes, parameters_.size(), "the parameters");
    return &parameters_[address];
  }
  if (space == Space::local) {
    check_bounds(address, bytes, local_bytes_, "local memory");
    return &local_[thread * local_bytes_ + address];
  }
  const auto offset = static_cast<std::uint32_t>(address);  // It may come from a register of 32 bits.
  check_bounds(offset, bytes, shared_.size(), "shared memory");
  if (checks_shared_) touch(instruction, shared_cells_, offset, bytes, thread);
  return &shared_[offset];
}

std::uint8_t* Spaces::reach_global(const Instruction& instruction, Word address, std::size_t bytes, int thread) {
  Allocation& allocation = memory_.holding(address, bytes);
  const Word offset = address - allocation.address;
  if (offset < allocation.reserved) throw Fault("out of bounds: before the start of " + allocation.label);
  allocation.cells.resize(allocation.bytes / Cell::bytes + 1);
  if (!allocation.may_race) touch(instruction, allocation.cells, offset, bytes, thread);
  if (instruction.kind == Kind::load) {
    allocation.last_readers.resize(allocation.bytes / sector_bytes + 1);
    std::uint32_t& reader = allocation.last_readers[offset / sector_bytes];
    if (reader != ordering_.block()) ++counts_.sectors[allocation.label];
    reader = ordering_.block();
    const Word sector = address / sector_bytes;
    if (std::find(requested_.rbegin(), requested_.rend(), sector) == requested_.rend()) requested_.push_back(sector);
  }
  return allocation.data.get() + offset;
}

void Spaces::touch(const Instruction& instruction, std::vector<Cell>& cells, Word offset, std::size_t bytes,
                   int thread) {
  ordering_.touch(cells.data(), offset, bytes, thread, /*writes=*/instruction.kind != Kind::load,
                  /*is_atomic=*/instruction.kind == Kind::atomic || instruction.is_volatile);
}

void Spaces::count_requests() {
  counts_.sector_requests += requested_.size();
  requested_.clear();
}

}  // namespace pyknos::emulator
