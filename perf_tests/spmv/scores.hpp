#pragma once

#include "method.hpp"
#include "support/entries.hpp"

#include <optional>

namespace pyknos::bench {

/// The race of one matrix in one execution space.
struct Heat {
  std::string space, matrix;
  double nnz, crs_bytes;
  Race race;
  std::vector<std::string> kinds{};  ///< Of each contender: "pyknos", "baseline" or "peer".
  std::vector<std::optional<double>> peak_bytes{};
};

/// Turns races into benchmark entries, and into a table on standard error, which leaves standard output to JSON.
class Scores {
 public:
  explicit Scores(const Operation& operation) : operation_(operation) {}

  void add(const Heat& heat);
  void print_means() const;

 private:
  struct Series {
    std::string space, contender;
    std::vector<Counters> matrices{};
  };

  void add_result(const Heat& heat, const Result& result, const std::string& kind, std::optional<double> peak_bytes);

  Operation operation_;
  std::vector<Series> series_;
};

}  // namespace pyknos::bench
