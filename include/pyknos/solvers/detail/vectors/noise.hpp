#pragma once

#include <pyknos/core/detail/numbers/noise.hpp>
#include <pyknos/solvers/detail/vectors/operations.hpp>
#include <pyknos/solvers/detail/vectors/vector_of.hpp>

namespace pyknos::detail {

template <class T>
struct FillWithNoise {
  T* data;
  std::uint64_t seed;
  Real<T> scale;
  const T* magnitudes;

  KOKKOS_FUNCTION Real<T> part(std::uint64_t key) const { return scale * static_cast<Real<T>>(noise(key + seed)); }

  KOKKOS_FUNCTION void operator()(std::int64_t i) const {
    if constexpr (is_complex<T>) {
      data[i] = T(part(4 * i), part(4 * i + 2));
    } else {
      data[i] = part(4 * i);
    }
    if (magnitudes != nullptr) operation::DivideByRoot()(data[i], magnitudes[i]);
  }
};

/// Fills a vector with numbers between -2^power and 2^power that look random. If there are magnitudes, each number is
/// divided by the square root of its own.
template <class Compressed>
void fill_with_noise(const VectorOf<Compressed>& vector, std::uint64_t seed, int power = 0,
                     const typename Compressed::value_type* magnitudes = nullptr) {
  using T = typename Compressed::value_type;
  Kokkos::parallel_for("pyknos::noise", over<Compressed>(vector.size()),
                       FillWithNoise<T>{vector.data(), seed, times_power_of_two(Real<T>(1), power), magnitudes});
}

}  // namespace pyknos::detail
