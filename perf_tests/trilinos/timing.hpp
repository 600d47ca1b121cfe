#pragma once

#include "problems.hpp"

#include <algorithm>
#include <vector>

namespace example {

/// The time until every rank is done.
template <class F>
double seconds_of(const Comm& comm, const F& f) {
  comm->barrier();
  const double start = Teuchos::Time::wallTime();
  f();
  comm->barrier();
  return Teuchos::Time::wallTime() - start;
}

inline double median(std::vector<double> times) {
  std::sort(times.begin(), times.end());
  return times[times.size() / 2];
}

}  // namespace example
