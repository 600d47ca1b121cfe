#pragma once

#include <Kokkos_Core.hpp>

#include <cstdint>

namespace pyknos::bench {

/// Measures how fast the default execution space can read memory.
class ReadBandwidth {
 public:
  explicit ReadBandwidth(std::size_t bytes);

  /// Reads it all once, and returns the bytes a second.
  double measure() const;

 private:
  Kokkos::View<std::uint64_t*> words_;
};

}  // namespace pyknos::bench
