/// The pictures that --plot draws, as SVG files.
#pragma once

#include "breakdown.hpp"

namespace pyknos::cli {

struct Convergence {
  std::string matrix;
  std::string method;
  std::string format;
  std::vector<double> residuals;  ///< Of the recurrence, from iteration 0 on.
  double tolerance;
  double true_residual;
};

void plot_convergence(const std::string& path, const Convergence& history);

struct SizeBar {
  std::string format;
  std::optional<double> index_share;  ///< Of CRS's bytes. Empty if the format refuses the matrix.
  double value_share;
  bool chosen;
};

void plot_analysis(const std::string& path, const std::string& matrix, const Breakdown& pattern,
                   const std::vector<SizeBar>& sizes);

}  // namespace pyknos::cli
