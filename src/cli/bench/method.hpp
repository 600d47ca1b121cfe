/// What a race is asked for, and what it finds. This needs no Kokkos.
#pragma once

#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

namespace pyknos::bench {

/// The product that is timed. Several vectors share one allocation, as those of a rank-2 View do.
struct Operation {
  bool transpose = false;
  int vectors = 1;
  bool layout_right = false;

  const char* mode() const { return transpose ? "T" : "N"; }
};

struct Method {
  std::size_t cold_bytes = 300'000'000;  ///< The copies of a matrix fill this much as CRS. 0 gives one, warm in cache.
  int rounds = 11;
  Operation operation{};        ///< What the contenders were made for.
  bool allow_refusals = false;  ///< Whether the race goes on without a contender whose set-up throws Error.
  bool times_updates = false;
};

/// Times are medians, for one multiplication of one copy.
struct Result {
  std::string name;
  std::string format{};
  std::size_t bytes = 0;
  std::size_t traffic = 0;  ///< The bytes of the matrix, x and y.
  double seconds = 0;
  double speedup = 0;       ///< Over the baseline.
  double setup_spmvs = 0;   ///< In multiplications of the baseline.
  double update_spmvs = 0;  ///< The cost of an update after the first, or 0 if that was not timed.
  double busiest = 0;       ///< As in Prepared.
  double of_limit = 0;      ///< The time to read its traffic at full bandwidth, over the time it took.
  std::string refusal{};    ///< Why it did not run, if it did not.
};

struct Race {
  std::size_t copies = 0;
  bool cold = false;     ///< Whether the copies reached Method::cold_bytes; those of a tiny matrix do not.
  double bandwidth = 0;  ///< Bytes a second.
  Result baseline;
  std::vector<Result> contenders;
};

inline double geometric_mean(const std::vector<double>& values) {
  double logarithms = 0;
  for (const double value : values) logarithms += std::log(value);
  return std::exp(logarithms / static_cast<double>(values.size()));
}

inline double median(std::vector<double> values) {
  const auto middle = values.begin() + static_cast<std::ptrdiff_t>(values.size() / 2);
  std::nth_element(values.begin(), middle, values.end());
  return *middle;
}

}  // namespace pyknos::bench
