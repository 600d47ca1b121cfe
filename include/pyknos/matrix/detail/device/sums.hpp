/// What the kernels of a GPU do with the entries that a decoder gives them.
#pragma once

#include <pyknos/formats/detail/product.hpp>

#include <Kokkos_Core.hpp>

namespace pyknos::detail {

/// The sums of one row with `Width` vectors.
template <class Sum, int Width>
struct RowSums {
  Sum of[Width];

  PYKNOS_INLINE void operator+=(const RowSums& other) {
    repeat<Width>(Constant<Width>(), [&](int k) PYKNOS_INLINED { of[k] += other.of[k]; });
  }
};

/// Up to `Width` vectors of x. If there are fewer, the last stands in for the others, which saves a test per entry.
template <class SumType, class X, int Width>
class Gather {
 public:
  using Sums = RowSums<SumType, Width>;
  static constexpr int width = Width;

  Gather(const Vectors<const X>& x, bool conjugate)
      : stride_(x.stride * static_cast<std::int64_t>(sizeof(X))), conjugate_(conjugate) {
    for (int k = 0; k < Width; ++k)
      vectors_[k] = reinterpret_cast<const char*>(x[lesser<std::int64_t>(k, x.count - 1)].data);
  }

  template <class Column, class Scalar>
  PYKNOS_INLINE void add(Sums& sums, Column column, const Scalar& value) const {
    const auto entry = widen<SumType>(conjugate_if(conjugate_, value));
    const std::int64_t bytes = static_cast<std::int64_t>(column) * stride_;
    repeat<Width>(Constant<Width>(), [&](int k) PYKNOS_INLINED {
      sums.of[k] += entry * widen<SumType>(*reinterpret_cast<const X*>(vectors_[k] + bytes));
    });
  }

 private:
  const char* vectors_[Width];
  std::int64_t stride_;  ///< In bytes.
  bool conjugate_;
};

/// The output step of `spmv`. An output takes a row's sums, and `then_adding()` is the output for a later pass.
template <class Sum, class Y>
struct StoreScaled {
  Scaling<Sum> scaling;
  Vectors<Y> y;

  template <int Width>
  PYKNOS_INLINE void operator()(std::int64_t row, const RowSums<Sum, Width>& sums) const {
    repeat<Width>(Constant<Width>(), [&](int k) PYKNOS_INLINED {
      if (k == 0 || k < y.count) scaling.store(y[k][row], sums.of[k]);
    });
  }

  StoreScaled then_adding() const { return {{scaling.alpha, Sum(1)}, y}; }
};

/// Adds alpha * value * x[from] to y[to]. The parts of a complex number are added one by one, which needs no lock.
template <class Scalar, class Sum, class X, class Y>
PYKNOS_INLINE void add_atomically(const Product<Sum, X, Y>& product, std::int64_t from, std::int64_t to,
                                  const Scalar& value) {
  const auto entry = widen<Sum>(conjugate_if(product.conjugate, value));
  PYKNOS_ROLLED
  for (std::int64_t k = 0; k < product.y.count; ++k) {
    const Y term(widen<Y>(entry * (product.alpha * widen<Sum>(product.x[k][from]))));
    auto* target = reinterpret_cast<Real<Y>*>(&product.y[k][to]);
    if constexpr (is_complex<Y>) {
      Kokkos::atomic_add(target, term.real());
      Kokkos::atomic_add(target + 1, term.imag());
    } else {
      Kokkos::atomic_add(target, term);
    }
  }
}

}  // namespace pyknos::detail
