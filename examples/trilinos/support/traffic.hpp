/// Counts what a rank sends, through MPI's profiling interface.
#pragma once

#include <functional>

namespace example {

struct Traffic {
  long messages = 0;     ///< From this rank to one other.
  long bytes = 0;        ///< Of those.
  long collectives = 0;  ///< Reductions, broadcasts, gathers and barriers.
};

/// That of a function. It is all zeros if Trilinos has no MPI.
Traffic traffic_of(const std::function<void()>& f);

}  // namespace example
