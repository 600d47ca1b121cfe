#pragma once

#include <pyknos/solvers/injection_multigrid.hpp>

namespace pyknos {

/// Another name for InjectionMultigrid. It is a class because an alias cannot deduce its arguments in C++17.
template <class Compressed, class Smoother = GaussSeidel<Compressed>>
class Multigrid : public InjectionMultigrid<Compressed, Smoother> {
 public:
  /// Starts with the finest level.
  /// @param matrix,smoother As for InjectionMultigrid.
  Multigrid(const Compressed& matrix, const Smoother& smoother) : Multigrid::InjectionMultigrid(matrix, smoother) {}
};

}  // namespace pyknos
