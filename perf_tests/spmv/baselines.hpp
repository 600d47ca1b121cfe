#pragma once

#include "contender.hpp"

namespace pyknos::bench {

/// What Pyknos is measured against in one execution space.
template <class Space>
struct Baselines {
  static std::vector<Contender<double, Space>> schedules(const char* mode);
  static Gauge gauge();

  /// The classic formats, for y = A * x.
  static std::vector<Contender<double, Space>> formats();
};

}  // namespace pyknos::bench
