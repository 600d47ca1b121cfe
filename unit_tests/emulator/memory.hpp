#pragma once

#include "races.hpp"

#include <memory>

namespace pyknos::emulator {

/// Who may use an allocation's addresses. The host crashes on those that are the device's alone, as with a real one.
enum class Reach { device, both };

inline constexpr std::size_t sector_bytes = 32;

struct Allocation {
  Word address;
  std::size_t bytes;
  std::string label;
  std::size_t reserved = 0;  ///< So many of its first bytes are no kernel's to touch.
  std::unique_ptr<std::uint8_t, void (*)(void*)> data;
  bool may_race = false;
  std::vector<Cell> cells{};                  ///< Made when a kernel first touches it.
  std::vector<std::uint32_t> last_readers{};  ///< The block that last read each sector.
};

/// The device's global memory.
class Memory {
 public:
  /// Its bytes start as ones, which make NaNs of real numbers.
  Word allocate(std::size_t bytes, Reach reach, const std::string& label);
  void free(Word address);

  /// The allocation that an address is in or at the end of, or null.
  Allocation* find(Word address);

  /// The allocation that holds some bytes. Throws a Fault if there is none.
  Allocation& holding(Word address, std::size_t bytes);

  /// Where the host can read or write some bytes, which may be its own.
  std::uint8_t* on_host(Word address, std::size_t bytes);

 private:
  std::map<Word, Allocation> allocations_;
};

}  // namespace pyknos::emulator
