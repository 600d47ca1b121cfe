#pragma once

#include <pyknos/core/detail/kokkos_compatibility.hpp>
#include <pyknos/formats/detail/product.hpp>

namespace pyknos::detail {

template <class Product>
struct ScaleOutput {
  Product product;
  KOKKOS_FUNCTION void operator()(std::int64_t i) const { product.scale_row(i); }
};

/// y = beta * y
template <class ExecutionSpace, class Product>
void scale_output(const ExecutionSpace& space, const Product& product) {
  if (product.beta == typename Product::Sum(1)) return;
  using Policy = Kokkos::RangePolicy<ExecutionSpace, Kokkos::IndexType<std::int64_t>>;
  Kokkos::parallel_for(kernel_name("pyknos::spmv::scale"), Policy(space, 0, product.y.length),
                       ScaleOutput<Product>{product});
}

}  // namespace pyknos::detail
