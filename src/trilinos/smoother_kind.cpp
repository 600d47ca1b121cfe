#include <pyknos/solvers/detail/relaxation/polynomials.hpp>
#include <pyknos/trilinos/detail/multigrid/smoother_kind.hpp>

#include <Trilinos_version.h>

#include <cmath>
#include <complex>
#include <set>

namespace pyknos::detail {
namespace {

/// Reads what Pyknos can match, and finds what is left.
class SmootherParameters {
 public:
  explicit SmootherParameters(const Teuchos::ParameterList& list) : list_(list) {}

  /// A parameter of another type is left.
  template <class T>
  T take(const std::string& name, T otherwise) {
    if (!list_.isType<T>(name)) return otherwise;
    taken_.insert(name);
    return list_.get<T>(name);
  }

  /// Ifpack2 takes some numbers as doubles and others in the matrix's scalar type.
  double take_number(const std::string& name, double otherwise) {
    if (list_.isType<float>(name)) return take(name, 0.0F);
    if (list_.isType<std::complex<float>>(name)) return take_real_part<float>(name, otherwise);
    return list_.isType<double>(name) ? take(name, 0.0) : take_real_part<double>(name, otherwise);
  }

  /// Takes it only if it has this value.
  template <class T>
  void expect(const std::string& name, const T& value) {
    if (list_.isType<T>(name) && list_.get<T>(name) == value) taken_.insert(name);
  }

  /// For those that change only how the smoother is set up, or how fast it is.
  void ignore(const std::string& prefix, std::initializer_list<const char*> names) {
    for (const char* name : names) taken_.insert(prefix + name);
  }

  /// The smoother is kept if a parameter with the prefix is left, and differs from its default.
  SmootherKind finish(const std::string& name, const Relaxation& relaxation, const std::string& prefix,
                      const Teuchos::ParameterList& defaults = {}) const {
    for (auto entry = list_.begin(); entry != list_.end(); ++entry) {
      const std::string& key = list_.name(entry);
      if (key.rfind(prefix, 0) != 0 || taken_.count(key) != 0) continue;
      const Teuchos::ParameterEntry* usual = defaults.getEntryPtr(key);
      if (usual == nullptr || !usual->getAny(false).same(list_.entry(entry).getAny(false)))
        return {name, std::nullopt, "Pyknos cannot match its parameter \"" + key + '"'};
    }
    if (relaxation.factors.empty()) return {name, std::nullopt, "it takes no steps"};
    return {name, relaxation};
  }

 private:
  template <class Part>
  double take_real_part(const std::string& name, double otherwise) {
    using Number = std::complex<Part>;
    return list_.isType<Number>(name) && list_.get<Number>(name).imag() == 0 ? take(name, Number()).real() : otherwise;
  }

  const Teuchos::ParameterList& list_;
  std::set<std::string> taken_;
};

}  // namespace

SmootherKind chebyshev_kind(const Teuchos::ParameterList& parameters, double max_eigenvalue, double epsilon) {
  const std::string prefix = "chebyshev: ";
  SmootherParameters reader(parameters);
  // Ifpack2 also takes ML's names.
  const int degree =
      reader.take(prefix + "degree", reader.take("relaxation: sweeps", reader.take("smoother: sweeps", 1)));
  const double ratio =
      reader.take_number(prefix + "ratio eigenvalue", reader.take_number("smoother: Chebyshev alpha", 30.0));
  const double high = max_eigenvalue * reader.take_number(prefix + "boost factor", 1.1);
  const bool is_fourth_kind = TRILINOS_MAJOR_VERSION >= 15 && parameters.isType<std::string>(prefix + "algorithm") &&
                              parameters.get<std::string>(prefix + "algorithm") == "fourth";
  reader.expect<std::string>(prefix + "algorithm", is_fourth_kind ? "fourth" : "first");
  for (const char* name : {"textbook algorithm", "solve normal equations", "use block mode"})
    reader.expect(prefix + name, false);
  reader.ignore(prefix, {"max eigenvalue", "min eigenvalue", "eigenvalue max iterations",
                         "eigenvalue relative tolerance", "eigenvalue keep vectors",
                         "eigenvalue normalization frequency", "compute spectral radius", "zero starting solution",
                         "assume matrix does not change", "compute max residual norm", "use native spmv"});

  const std::string name = (is_fourth_kind ? "Chebyshev of the fourth kind and of degree " : "Chebyshev of degree ") +
                           std::to_string(degree);
  if (!(std::abs(max_eigenvalue - 1) > 1e-6)) return {name, std::nullopt, "Ifpack2 takes the matrix to be diagonal"};
  const int steps = std::max(degree, 0);
  Relaxation relaxation{is_fourth_kind ? fourth_kind_steps(steps, high)
                                       : chebyshev_steps(steps, max_eigenvalue / ratio, high)};
  relaxation.least_diagonal =
      std::max(relaxation.least_diagonal, reader.take_number(prefix + "min diagonal value", epsilon));
  return reader.finish(name, relaxation, prefix);
}

SmootherKind relaxation_kind(const Teuchos::ParameterList& parameters, const Teuchos::ParameterList& defaults) {
  const std::string prefix = "relaxation: ";
  SmootherParameters reader(parameters);
  const auto type = reader.take<std::string>(prefix + "type", "Jacobi");
  const int sweeps = reader.take(prefix + "sweeps", 1);
  const bool is_backward = reader.take(prefix + "backward mode", false);
  Relaxation relaxation{std::vector<double>(std::max(sweeps, 0), reader.take_number(prefix + "damping factor", 1.0))};
  reader.ignore(prefix, {"zero starting solution", "check diagonal entries", "symmetric matrix structure"});

  const std::string name = type + (sweeps == 1 ? " with 1 sweep" : " with " + std::to_string(sweeps) + " sweeps");
  if (type == "Symmetric Gauss-Seidel") {
    relaxation.sweep = SweepDirection::symmetric;
  } else if (type == "Gauss-Seidel") {
    relaxation.sweep = is_backward ? SweepDirection::backward : SweepDirection::forward;
  } else if (type != "Jacobi") {
    return {name, std::nullopt, "Pyknos has no such smoother"};
  }
  return reader.finish(name, relaxation, prefix, defaults);
}

}  // namespace pyknos::detail
