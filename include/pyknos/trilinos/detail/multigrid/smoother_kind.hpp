#pragma once

#include <pyknos/trilinos/detail/parameters.hpp>

#include <limits>

namespace pyknos::detail {

/// A smoother whose steps are x += factor D^-1 (b - A x), either for all rows at once or for one after another.
struct Relaxation {
  std::vector<double> factors;
  std::optional<SweepDirection> sweep{};
  double least_diagonal =
      std::numeric_limits<double>::min();  ///< The smoother does something else with a smaller entry.
};

/// What Pyknos knows of another library's smoother.
struct SmootherKind {
  std::string name{};
  std::optional<Relaxation> relaxation{};
  std::string reason_to_keep{};  ///< If there is no relaxation.
};

// These two read the parameters of Ifpack2's smoothers. Any that Pyknos does not know is a reason to keep the smoother.

/// `epsilon` is that of the scalar type.
SmootherKind chebyshev_kind(const Teuchos::ParameterList& parameters, double max_eigenvalue, double epsilon);

/// `defaults` has all parameters of Ifpack2::Relaxation.
SmootherKind relaxation_kind(const Teuchos::ParameterList& parameters, const Teuchos::ParameterList& defaults);

}  // namespace pyknos::detail
