#include <pyknos/core/error.hpp>
#include <pyknos/trilinos/detail/parameters.hpp>

#include <algorithm>
#include <limits>
#include <vector>

namespace pyknos::detail {
namespace {

std::string quoted_list(const std::vector<std::string>& names) {
  std::string text;
  for (const std::string& name : names) text += (text.empty() ? "\"" : ", \"") + name + '"';
  return text;
}

/// Notes the names that it is asked for, so that the known ones are listed nowhere else.
class ParameterReader {
 public:
  ParameterReader(const char* caller, const Teuchos::ParameterList& list) : caller_(caller), list_(list) {}

  template <class T, class Target>
  void read(const std::string& name, Target& target) {
    known_.push_back(name);
    const Teuchos::ParameterEntry* entry = list_.getEntryPtr(name);
    if (entry == nullptr) return;
    if (!entry->isType<T>()) {
      fail(caller_, ": the parameter \"", name, "\" must have the type ", Teuchos::TypeNameTraits<T>::name(), ", not ",
           entry->getAny(false).typeName());
    }
    target = Teuchos::getValue<T>(*entry);
  }

  /// The choices are in the order of the enumeration.
  template <class Enum>
  void choose(const std::string& name, const std::vector<std::string>& choices, Enum& target) {
    std::string choice = choices[static_cast<std::size_t>(target)];
    read<std::string>(name, choice);
    const auto found = std::find(choices.begin(), choices.end(), choice);
    if (found == choices.end()) {
      fail(caller_, ": the parameter \"", name, "\" is \"", choice, "\", but must be one of ", quoted_list(choices));
    }
    target = static_cast<Enum>(found - choices.begin());
  }

  template <class T>
  void read_at_least(const std::string& name, T least, T& target) {
    read<T>(name, target);
    if (!(target >= least && target <= std::numeric_limits<T>::max()))
      fail(caller_, ": the parameter \"", name, "\" is ", target, ", but must be finite and at least ", least);
  }

  void refuse_others() const {
    for (auto entry = list_.begin(); entry != list_.end(); ++entry) {
      if (std::find(known_.begin(), known_.end(), list_.name(entry)) != known_.end()) continue;
      fail(caller_, ": unknown parameter \"", list_.name(entry), "\"; the parameters are ", quoted_list(known_));
    }
  }

 private:
  const char* caller_;
  const Teuchos::ParameterList& list_;
  std::vector<std::string> known_;
};

}  // namespace

MatrixParameters matrix_parameters(const Teuchos::ParameterList& list) {
  MatrixParameters result;
  Options& options = result.options;
  std::string format = "auto";
  ParameterReader reader("pyknos::tpetra::compress", list);
  reader.read<std::string>("format", format);
  reader.choose("goal", {"speed", "size", "measured speed"}, options.goal);
  reader.read<int>("multiplications", options.multiplications);
  reader.read<double>("absolute error", options.loss.absolute_error);
  reader.read<double>("relative error", options.loss.relative_error);
  reader.read<int>("delta units: split", options.delta_units.split);
  reader.read<int>("bro: symbol bits", options.bro.symbol_bits);
  reader.read<int>("bro: lanes per row", options.bro.lanes_per_row);
  reader.read<bool>("bro: reorder", options.bro.reorder);
  reader.read<bool>("collective checks", result.collective_checks);
  reader.refuse_others();
  options = parse_format(format, options);
  return result;
}

SweepParameters sweep_parameters(const Teuchos::ParameterList& list) {
  SweepParameters result;
  ParameterReader reader("pyknos::tpetra::GaussSeidel", list);
  reader.read_at_least("sweeps", 1, result.sweeps);
  reader.choose("direction", {"symmetric", "forward", "backward"}, result.direction);
  reader.choose("order", {"automatic", "rows", "blocks", "colours"}, result.order);
  reader.refuse_others();
  return result;
}

ChebyshevParameters chebyshev_parameters(const Teuchos::ParameterList& list) {
  ChebyshevParameters result;
  ParameterReader reader("pyknos::tpetra::Chebyshev", list);
  reader.read_at_least("degree", 1, result.degree);
  reader.read_at_least("max eigenvalue", 0.0, result.max_eigenvalue);
  reader.read_at_least("eigenvalue ratio", 1.0, result.ratio);
  reader.read_at_least("boost factor", 1.0, result.boost);
  reader.read<bool>("collective checks", result.collective_checks);
  reader.refuse_others();
  return result;
}

MultigridParameters multigrid_parameters(const Teuchos::ParameterList& list) {
  MultigridParameters result;
  ParameterReader reader("pyknos::tpetra::Multigrid", list);
  reader.choose("precision", {"automatic", "half", "single", "lossless"}, result.precision);
  reader.read<bool>("print", result.print);
  reader.read<bool>("collective checks", result.collective_checks);
  reader.refuse_others();
  return result;
}

}  // namespace pyknos::detail
