#pragma once

#include "contender.hpp"

namespace pyknos::bench {

#ifdef KOKKOS_ENABLE_HIP
/// Kokkos 4 moved this space out of Kokkos::Experimental. In every version it is the default one where it is enabled.
using Hip = Kokkos::DefaultExecutionSpace;
#endif

/// What Pyknos is measured against in one execution space.
template <class Space>
struct Baselines {
  static std::vector<Contender<double, Space>> schedules(const char* mode);
  static Gauge gauge();

  /// The classic formats, for y = A * x.
  static std::vector<Contender<double, Space>> formats();
};

}  // namespace pyknos::bench
