#pragma once

#include <pyknos/solvers/detail/operations.hpp>
#include <pyknos/solvers/detail/vector_of.hpp>

namespace pyknos::detail {

template <class T>
struct FillWithNoise {
  T* data;
  std::uint64_t seed;
  Real<T> scale;
  const T* magnitudes;

  KOKKOS_FUNCTION Real<T> noise(std::uint64_t key) const {
    std::uint64_t bits = (key + seed) * 0xD6E8FEB86659FD93ULL;
    bits = (bits ^ bits >> 32) * 0xD6E8FEB86659FD93ULL;
    return scale * static_cast<Real<T>>(static_cast<double>(bits >> 11) * 0x1p-52 - 1);
  }

  KOKKOS_FUNCTION void operator()(std::int64_t i) const {
    if constexpr (is_complex<T>) {
      data[i] = T(noise(4 * i), noise(4 * i + 2));
    } else {
      data[i] = noise(4 * i);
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
