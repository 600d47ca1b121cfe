/// Reading a Teuchos::ParameterList. An unknown name, a wrong type or a wrong value is an Error.
#pragma once

#include <pyknos/formats/options.hpp>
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

MatrixParameters matrix_parameters(const Teuchos::ParameterList& list);
inline MatrixParameters matrix_parameters(const Options& options) { return {options}; }

SweepParameters sweep_parameters(const Teuchos::ParameterList& list);

}  // namespace pyknos::detail
