#pragma once

#include <pyknos/matrix/spmv.hpp>
#include <pyknos/solvers/detail/passes.hpp>

namespace pyknos::detail {

/// Numbers between -scale and scale that look random.
template <class T>
struct FillWithNoise {
  T* data;
  std::uint64_t seed;
  Real<T> scale;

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
  }
};

/// Whether (u, A v) and (A u, v) differ by more than rounding, for two random vectors with elements of about 2^power.
/// The three Views are overwritten.
template <class Compressed>
bool is_not_hermitian(const Compressed& matrix, VectorPasses<Compressed>& pass, int power,
                      const std::array<VectorOf<Compressed>, 3>& room) {
  using Scalar = typename Compressed::value_type;
  const auto& [u, v, product] = room;
  const auto scale = times_power_of_two(Real<Scalar>(1), power);
  Kokkos::parallel_for("pyknos::noise", over<Compressed>(u.size()), FillWithNoise<Scalar>{u.data(), 1, scale});
  Kokkos::parallel_for("pyknos::noise", over<Compressed>(v.size()), FillWithNoise<Scalar>{v.data(), 2, scale});
  pyknos::spmv("N", 1, matrix, v, 0, product);
  const Wide typical = pass.norm(plain(product)).times_power_of_two(power);
  const double one_way = ratio(pass.dot(plain(u), plain(product)), typical);
  pyknos::spmv("N", 1, matrix, u, 0, product);
  const double other_way = ratio(pass.dot(plain(v), plain(product)), typical);
  return std::abs(one_way - other_way) > 1000 * std::numeric_limits<Real<Scalar>>::epsilon();
}

}  // namespace pyknos::detail
