/// The three functions by which the library multiplies a format that has no strips.
#pragma once

#include <pyknos/formats/detail/domains/multiply_across.hpp>
#include <pyknos/formats/detail/domains/passes.hpp>

namespace pyknos::detail::domains {

struct OwnProduct {
  /// Runs a whole product on a CPU, and returns whether it has called the epilogue. `kernels` holds `multiply_chunk`
  /// for the widths that this CPU has.
  template <class Scalar, class Sum, class X, class Y>
  static bool multiply(const Encoding& matrix, bool transpose, Product<Sum, X, Y> product, SumKernels<Sum> kernels,
                       const Workers& workers, Scratch& scratch, const Epilogue& epilogue) {
    if (transpose || (is_complex<Scalar> && product.conjugate)) kernels = {};
    const auto take = [&](auto width, SumKernel<Sum, Sum> kernel) {
      Passes<Scalar, decltype(width)::value, Sum, X, Y> passes(matrix, transpose, product);
      product = product.from(lesser<std::int64_t>(product.y.count, width));
      return passes.run(workers, scratch, kernel, epilogue);
    };
    if constexpr (has_across_kernels_for<Scalar, Sum, decltype(widen<Sum>(X()))>) {
      while (kernels.wide != nullptr && product.y.count > narrow_across) take(Constant<wide_across>(), kernels.wide);
      if (kernels.narrow != nullptr && product.y.count >= 3) take(Constant<narrow_across>(), kernels.narrow);
    }
    bool is_fused = false;
    while (product.y.count > 0) is_fused = take(Constant<1>(), kernels.single);
    return is_fused;
  }

  /// The vector kernel, which is a SumKernel whose sums are a domain's slots. It finds x there too.
  template <class Lanes, class Scalar, int Width, class Sum = typename Lanes::Sum>
  PYKNOS_KERNEL static Result multiply_chunk(const Encoding& matrix, std::int64_t chunk,
                                             const Product<Sum>& /*product*/, Sum* slots) {
    using Kernel =
        std::conditional_t<Width == 1, MultiplyAlongRows<Lanes, Scalar>, MultiplyAcrossVectors<Lanes, Width>>;
    Domain<Scalar>(matrix, chunk).for_each_run([slots](const Run<Scalar>& run) PYKNOS_INLINED {
      Kernel::multiply(run, reinterpret_cast<Slot<Sum, Sum, Width>*>(slots));
    });
    return Result::in_sums;
  }

  /// Calls f(row, column, value) for the entries of a chunk, on a GPU. share(count, g) must call g(0) ... g(count - 1)
  /// on the threads of a team. Each lane of a slice has a thread of its own.
  template <class Scalar, class Share, class F>
  PYKNOS_INLINE static void for_each_entry(const Encoding& matrix, std::int64_t chunk, bool is_in_inner_order,
                                           const Share& share, const F& f) {
    const Wiring wiring(matrix, is_in_inner_order);
    const Domain<Scalar> domain(matrix, chunk);
    const auto in_slots = [&](int row, int column, const Scalar& value) {
      f(domain.user(wiring, row), domain.user(wiring, column), value);
    };
    domain.for_each_run([&](const Run<Scalar>& run) {
      share(static_cast<int>(run.slices) * slice_lanes, [&](int i) {
        run.for_each_entry(i / slice_lanes, int{run.height}, i % slice_lanes, i % slice_lanes + 1, in_slots);
      });
    });
  }
};

}  // namespace pyknos::detail::domains
