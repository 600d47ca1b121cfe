/// The parts of a transposed product that CPUs and GPUs share: y is scaled, then every entry is added to it.
#pragma once

#include <pyknos/matrix/detail/product.hpp>

#include <Kokkos_Core.hpp>

namespace pyknos::detail {

template <class Product>
struct ScaleOutput {
  Product product;
  KOKKOS_FUNCTION void operator()(std::int64_t i) const {
    for (std::int64_t k = 0; k < product.y.count; ++k) product.scale(product.y[k][i]);
  }
};

/// y = beta * y
template <class ExecutionSpace, class Product>
void scale_output(const ExecutionSpace& space, const Product& product) {
  if (product.beta == typename Product::Sum(1)) return;
  using Policy = Kokkos::RangePolicy<ExecutionSpace, Kokkos::IndexType<std::int64_t>>;
  Kokkos::parallel_for("pyknos::spmv::scale", Policy(space, 0, product.y.length), ScaleOutput<Product>{product});
}

/// Adds one entry of a chunk to every y.
template <class Sum, class X, class Y>
struct Scatter {
  const Product<Sum, X, Y>& product;
  std::int64_t first_row;
  bool atomic;

  template <class Scalar>
  PYKNOS_INLINE void operator()(int row, std::int64_t column, const Scalar& value) const {
    const auto entry = widen<Sum>(conjugate_if(product.conjugate, value));
    for (std::int64_t k = 0; k < product.y.count; ++k) {
      const Y term(widen<Y>(entry * (product.alpha * widen<Sum>(product.x[k][first_row + row]))));
      // The parts of a complex number are added one by one, which needs no lock.
      auto* target = reinterpret_cast<Real<Y>*>(&product.y[k][column]);
      if constexpr (is_complex<Y>) {
        add(target, term.real());
        add(target + 1, term.imag());
      } else {
        add(target, term);
      }
    }
  }

 private:
  PYKNOS_INLINE void add(Real<Y>* target, Real<Y> term) const {
    if (atomic) {
      Kokkos::atomic_add(target, term);
    } else {
      *target += term;
    }
  }
};

}  // namespace pyknos::detail
