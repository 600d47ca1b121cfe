#pragma once

#include "convert.hpp"
#include "spectrum.hpp"

namespace pyknos::detail::amg {

/// A level while the hierarchy is built. The diagonal blocks of its matrix are the identity.
template <class T>
class Level {
 public:
  Level(Shared<T> matrix, bool hermitian) : a(std::move(matrix)), is_hermitian(hermitian) {}

  /// An estimate from below, which is made on the first call.
  double spectral_radius() {
    if (radius_ == 0) {
      in_halves = encode_for_cpu({to_rows(a, Part::off_diagonal, scalar_kind<Narrow<T>>), Precision::half});
      radius_ = estimate_spectral_radius<T>(in_halves, is_hermitian);
    }
    return radius_;
  }

  Shared<T> a;
  bool is_hermitian;
  Shared<T> p{}, r{};        ///< From and to the next level.
  bool is_galerkin = false;  ///< Whether the next level's matrix is known to be RAP.
  HostMatrix in_halves{};    ///< Made for the spectral radius, and kept since the cycle usually wants the same.

 private:
  double radius_ = 0;
};

}  // namespace pyknos::detail::amg
