/// Reading a Teuchos::ParameterList. An unknown name, a wrong type or a wrong value is an Error.
#pragma once

#include <pyknos/formats/options.hpp>
#include <pyknos/solvers/amg_options.hpp>
#include <pyknos/solvers/sweep_order.hpp>

#include <Teuchos_ParameterList.hpp>

namespace pyknos::detail {

struct MatrixParameters {
  Options options;
  bool collective_checks = true;
};

enum class SweepDirection { symmetric, forward, backward };

struct SweepParameters {
  int sweeps = 1;
  SweepDirection direction = SweepDirection::symmetric;
  SweepOrder order = SweepOrder::automatic;
};

struct ChebyshevParameters {
  int degree = 2;
  double max_eigenvalue = 0;  ///< 0 asks for an estimate.
  double ratio = 30;
  double boost = 1.1;
  bool collective_checks = false;
};

struct MultigridParameters {
  Precision precision = Precision::automatic;
  bool print = false;
  bool collective_checks = false;
};

MatrixParameters matrix_parameters(const Teuchos::ParameterList& list);
inline MatrixParameters matrix_parameters(const Options& options) { return {options}; }

SweepParameters sweep_parameters(const Teuchos::ParameterList& list);
ChebyshevParameters chebyshev_parameters(const Teuchos::ParameterList& list);
MultigridParameters multigrid_parameters(const Teuchos::ParameterList& list);

}  // namespace pyknos::detail
