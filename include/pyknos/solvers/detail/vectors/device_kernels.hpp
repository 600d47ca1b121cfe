/// The operations on vectors as kernels of a GPU, where each thread takes an element.
#pragma once

#include <pyknos/solvers/detail/vectors/combination.hpp>
#include <pyknos/solvers/detail/vectors/operations.hpp>

namespace pyknos::detail {

template <class Operation, class T, std::size_t... I>
struct ElementwiseKernel {
  Operation operation;
  T* data[sizeof...(I)];

  PYKNOS_INLINE void operator()(std::int64_t i, double& sum) const {
    sum += apply_to_elements(operation, data[I][i]...);
  }
};

/// As many vectors of a list as one kernel takes.
template <class T>
struct DeviceGroup {
  static constexpr int most = 8;

  DeviceGroup(const TermList& list, int first, bool are_single)
      : count(lesser(most, list.count - first)), is_single(are_single) {
    for (int k = 0; k < count; ++k) vectors[k] = list.terms[first + k].vector;
  }

  PYKNOS_INLINE InDouble<T> operator()(int k, std::int64_t i) const {
    if (is_single) return widen<InDouble<T>>(static_cast<const Narrow<T>*>(vectors[k])[i]);
    return widen<InDouble<T>>(static_cast<const T*>(vectors[k])[i]);
  }

  const void* vectors[most] = {};
  int count;
  bool is_single;
};

/// The steps of a Combination that change w.
template <class T>
struct UpdateKernel {
  T* w;
  InDouble<T> beta;
  DeviceGroup<T> terms;
  Narrow<T>* copy;
  double copy_scale, inverse_scale;
  InDouble<T> factors[DeviceGroup<T>::most];

  PYKNOS_INLINE void operator()(std::int64_t i) const {
    using Sum = InDouble<T>;
    Sum sum = beta == Sum(0) ? beta : beta * widen<Sum>(w[i]);
    repeat<DeviceGroup<T>::most>(terms.count, [&](int k) { sum += factors[k] * terms(k, i); });
    T element = widen<T>(sum);
    if (copy != nullptr) copy[i] = round_to_single(element, copy_scale, inverse_scale);
    w[i] = element;
  }
};

/// Sums the squared norm of w, and after it the real and the imaginary part of each inner product.
template <class T>
struct InnerProductsKernel {
  using value_type = double[];
  using size_type = std::int64_t;

  unsigned value_count;
  const T* w;
  DeviceGroup<T> vectors;

  PYKNOS_INLINE void operator()(std::int64_t i, double* sums) const {
    const InDouble<T> element = widen<InDouble<T>>(w[i]);
    sums[0] += inner(element, element);
    repeat<DeviceGroup<T>::most>(vectors.count, [&](int k) {
      const Complex<double> term(conjugate_if(true, vectors(k, i)) * element);
      sums[2 * k + 1] += term.real();
      sums[2 * k + 2] += term.imag();
    });
  }
};

}  // namespace pyknos::detail
