/// The method behind every speed that Pyknos reports; docs/performance.md gives the reasons for it.
#pragma once

#include "contender.hpp"

namespace pyknos::bench {

struct Method {
  std::size_t cold_bytes = 300'000'000;  ///< The copies of a matrix fill this much as CRS. 0 gives one, warm in cache.
  int rounds = 11;
};

/// Times are medians, for one multiplication of one copy.
struct Result {
  std::string name;
  std::string format;
  std::size_t bytes = 0;
  double seconds = 0;
  double speedup = 0;      ///< Over the baseline.
  double setup_spmvs = 0;  ///< In multiplications of the baseline.
  double of_limit = 0;     ///< The time to read its bytes, x and y at full bandwidth, over the time it took.
};

struct Race {
  std::size_t copies = 0;
  bool cold = false;     ///< Whether the copies reached Method::cold_bytes; those of a tiny matrix do not.
  double bandwidth = 0;  ///< Bytes a second.
  Result baseline;
  std::vector<Result> contenders;
};

/// Checks the contenders' results, then times them in turns with the baseline. Throws Error if a result is wrong.
template <class Scalar>
Race race(const Crs<Scalar>& a, const std::vector<Contender<Scalar>>& contenders, const Method& method);

double geometric_mean(const std::vector<double>& values);

}  // namespace pyknos::bench
