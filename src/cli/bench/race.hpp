/// The method behind every speed that Pyknos reports; docs/performance.md gives the reasons for it.
#pragma once

#include "contender.hpp"
#include "method.hpp"

namespace pyknos::bench {

/// Checks the contenders' results, then times them in turns with the baseline. Throws Error if a result is wrong.
template <class Scalar>
Race race(const Crs<Scalar>& a, const std::vector<Contender<Scalar>>& contenders, const Method& method);

/// Pyknos on the default execution space, for y = A * x.
template <class Scalar>
Contender<Scalar> compressed(const Options& options);

}  // namespace pyknos::bench
