#include "race.hpp"

#include "compressed.hpp"
#include "runner.hpp"

namespace pyknos::bench {

template <class Scalar>
Contender<Scalar> compressed(const Options& options) {
  return compressed_on<Scalar, Kokkos::DefaultExecutionSpace>(
      detail::format_name(options.format, options.indices, options.values), options,
      [](const auto& matrix, const auto& x, const auto& y) { pyknos::spmv("N", 1.0, matrix, x, 0.0, y); });
}

template <class Scalar>
Race race(const Crs<Scalar>& a, const std::vector<Contender<Scalar>>& contenders, const Method& method) {
  return race_against(kokkos_kernels<Scalar>(method.operation.mode()), read_bandwidth(), a, contenders, method);
}

using Complex = Kokkos::complex<double>;
template Contender<double> compressed(const Options&);
template Contender<Complex> compressed(const Options&);
template Race race(const Crs<double>&, const std::vector<Contender<double>>&, const Method&);
template Race race(const Crs<Complex>&, const std::vector<Contender<Complex>>&, const Method&);

}  // namespace pyknos::bench
