/// What `spmv` does once the types of its Views are reduced to their scalars.
#pragma once

#include <pyknos/matrix/detail/device/mapping.hpp>
#include <pyknos/matrix/detail/host/mapping.hpp>
#include <pyknos/matrix/detail/scale.hpp>

namespace pyknos::detail {

template <class ExecutionSpace>
using MappingFor = std::conditional_t<runs_on_host<ExecutionSpace>, HostMapping, TeamMapping>;

template <class Codecs, class Scalar, class Mapping, class ExecutionSpace, class Product>
void apply(const ExecutionSpace& space, const Contents& matrix, bool transpose, const Product& product) {
  if (product.y.length == 0 || product.y.count == 0) return;
  if (matrix.encoding.nnz == 0 || product.alpha == typename Product::Sum(0)) return scale_output(space, product);
  Mapping::template apply<Codecs, Scalar>(space, matrix, transpose, product);
}

/// The library holds `apply` for vectors of the matrix's own type on the default execution space.
#define PYKNOS_APPLY(Scalar)                                                    \
  template void apply<void, Scalar, MappingFor<Kokkos::DefaultExecutionSpace>>( \
      const Kokkos::DefaultExecutionSpace&, const Contents&, bool, const Product<Scalar>&)

PYKNOS_PRECOMPILED(PYKNOS_APPLY, Kokkos::complex)

}  // namespace pyknos::detail
