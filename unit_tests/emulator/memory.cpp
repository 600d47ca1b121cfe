#include "memory.hpp"

#include <algorithm>
#include <cstdlib>

namespace pyknos::emulator {
namespace {

/// No CPU takes an address with this bit alone among its highest ones.
constexpr Word device_bit = Word{1} << 55;

constexpr std::size_t allocation_alignment = 256;

}  // namespace

Word Memory::allocate(std::size_t bytes, Reach reach, const std::string& label) {
  // The room at the end keeps an overrun from landing in the next allocation.
  const std::size_t room = (bytes / allocation_alignment + 2) * allocation_alignment;
  auto* const data = static_cast<std::uint8_t*>(std::aligned_alloc(allocation_alignment, room));
  if (data == nullptr) throw std::bad_alloc();
  std::fill_n(data, bytes, 0xFF);
  const Word address = reinterpret_cast<Word>(data) | (reach == Reach::device ? device_bit : 0);
  allocations_.emplace(address, Allocation{address, bytes, label, 0, {data, std::free}});
  return address;
}

void Memory::free(Word address) {
  if (address != 0 && allocations_.erase(address) == 0) throw Fault("an address is freed that was not allocated");
}

Allocation* Memory::find(Word address) {
  auto after = allocations_.upper_bound(address);
  if (after == allocations_.begin()) return nullptr;
  Allocation& before = (--after)->second;
  return address - before.address <= before.bytes ? &before : nullptr;
}

Allocation& Memory::holding(Word address, std::size_t bytes) {
  Allocation* const found = find(address);
  if (found == nullptr) throw Fault("out of bounds: the address is in no allocation");
  if (bytes > found->address + found->bytes - address) throw Fault("out of bounds: past the end of " + found->label);
  return *found;
}

std::uint8_t* Memory::on_host(Word address, std::size_t bytes) {
  if ((address & device_bit) != 0 && bytes != 0) holding(address, bytes);
  return reinterpret_cast<std::uint8_t*>(address & ~device_bit);  // NOLINT(performance-no-int-to-ptr)
}

}  // namespace pyknos::emulator
