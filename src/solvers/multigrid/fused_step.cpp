#include "matrix/kernels/base_set.hpp"

#include <pyknos/core/detail/host/instruction_set.hpp>
#include <pyknos/formats/detail/list.hpp>
#include <pyknos/matrix/detail/encoding/choice.hpp>
#include <pyknos/solvers/detail/multigrid/fused_step.hpp>

namespace pyknos::detail {
namespace PYKNOS_BASE_SET {
template <class T>
bool sum_level_rows(const Encoding& matrix, std::int64_t chunk, const T* x, T* sums);
}

namespace {

template <class T>
void sum_level_rows(const Encoding& matrix, std::int64_t chunk, const T* x, T* sums) {
#ifdef PYKNOS_HAS_BASE_SET_KERNELS
  if (instruction_set() != InstructionSet::portable && PYKNOS_BASE_SET::sum_level_rows(matrix, chunk, x, sums)) return;
#endif
  Descriptor<quick_cpu_format>::sum_rows<T>(matrix, chunk, x, sums);
}

}  // namespace

template <class T>
void update_rows(const FusedStep<T>& step, std::int64_t begin, std::int64_t end, const T* products) {
  // Without their tests, the loops can be vectorised.
  const auto from_begin = [&](Multiple<T> multiple) {
    return multiple.vector != nullptr ? Multiple<T>{multiple.vector + begin, multiple.factor}
                                      : Multiple<T>{products, 0};
  };
  const Multiple<T> product{products, step.product_factor};
  const Multiple<T> own = from_begin(step.own), b = from_begin(step.b);
  T* const y = step.y + begin;
  const auto sum = [&](std::int64_t i) PYKNOS_INLINED {
    return product.factor * product.vector[i] + own.factor * own.vector[i] + b.factor * b.vector[i];
  };
  if (step.weights == nullptr) {
    for (std::int64_t i = 0; i < end - begin; ++i) y[i] = sum(i);
    return;
  }
  const Multiple<T> kept = from_begin({step.kept});
  const Real<T>* const weights = step.weights + begin;
  for (std::int64_t i = 0; i < end - begin; ++i) y[i] = kept.factor * kept.vector[i] + weights[i] * sum(i);
}

template <class T>
void run_narrow_step(const Encoding& matrix, const FusedStep<T>& step, std::int64_t begin, std::int64_t end) {
  alignas(64) T sums[max_chunk_rows];
  for (std::int64_t chunk = begin; chunk < end; ++chunk) {
    sum_level_rows(matrix, chunk, step.x, sums);
    update_rows(step, matrix.first_row(chunk), matrix.first_row(chunk + 1), sums);
  }
}

template void update_rows(const FusedStep<float>&, std::int64_t, std::int64_t, const float*);
template void update_rows(const FusedStep<double>&, std::int64_t, std::int64_t, const double*);
template void update_rows(const FusedStep<Complex<float>>&, std::int64_t, std::int64_t, const Complex<float>*);
template void update_rows(const FusedStep<Complex<double>>&, std::int64_t, std::int64_t, const Complex<double>*);
template void run_narrow_step(const Encoding&, const FusedStep<float>&, std::int64_t, std::int64_t);
template void run_narrow_step(const Encoding&, const FusedStep<Complex<float>>&, std::int64_t, std::int64_t);

}  // namespace pyknos::detail
