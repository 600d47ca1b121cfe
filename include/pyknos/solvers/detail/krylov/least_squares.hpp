#pragma once

#include <complex>
#include <vector>

namespace pyknos::detail {

/// The small problem of a GMRES cycle: the y that minimises |norm e_0 - H y|, where H is a Hessenberg matrix that grows
/// by a column per step. Givens rotations keep it triangular.
class LeastSquares {
 public:
  using Column = std::vector<std::complex<double>>;

  /// Begins anew with no columns.
  void start(double norm);

  /// Column j has j + 2 elements.
  void add(Column column);

  /// What the first few columns give: the least residual, its y, and the norm of that y, which is infinite if they are
  /// linearly dependent.
  double residual(int steps) const { return history_[steps].residual; }
  Column solution(int steps) const;
  double solution_norm(int steps) const { return history_[steps].solution_norm; }

  /// The fewest columns that do about as well as any number does, if rounding adds `noise` times |y| to the residual.
  int useful_steps(double noise) const;

 private:
  struct Rotation {
    std::complex<double> cosine, sine;
    void apply(std::complex<double>& upper, std::complex<double>& lower) const;
  };

  struct Step {
    double residual, solution_norm;
  };

  std::vector<Column> triangle_;
  std::vector<Rotation> rotations_;
  Column right_;
  std::vector<Step> history_;
};

}  // namespace pyknos::detail
