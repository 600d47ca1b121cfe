#pragma once

#include <Kokkos_Core.hpp>

namespace pyknos::detail {

/// A Kokkos Tools region that lasts as long as this object, even if an exception ends that.
class Region {
 public:
  explicit Region(const char* name) { Kokkos::Profiling::pushRegion(name); }
  Region(const Region&) = delete;
  Region& operator=(const Region&) = delete;
  ~Region() { Kokkos::Profiling::popRegion(); }
};

}  // namespace pyknos::detail
