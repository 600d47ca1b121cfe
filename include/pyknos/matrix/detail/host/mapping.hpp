/// Hands a product to the threads of a host execution space, in the types that the kernels of a CPU use.
#pragma once

#include <pyknos/matrix/detail/host/product.hpp>
#include <pyknos/matrix/detail/storage.hpp>

namespace pyknos::detail {

/// Runs f(0) ... f(count - 1) on the threads of a space, and waits for them.
template <class ExecutionSpace, class F>
void run_on_threads(const char* label, const ExecutionSpace& space, int count, const F& f) {
  Kokkos::parallel_for(kernel_name(label), Kokkos::RangePolicy<ExecutionSpace>(space, 0, count, Kokkos::ChunkSize(1)),
                       f);
  if constexpr (runs_asynchronously<ExecutionSpace>) space.fence();
}

/// The result refers to the space.
template <class ExecutionSpace>
Workers workers_of(const ExecutionSpace& space) {
  return {space.concurrency(), [&space](const char* label, int count, const std::function<void(int)>& task) {
            run_on_threads(label, space, count, [&task](int worker) { task(worker); });
          }};
}

template <class T>
auto host_vectors(const Vectors<T>& v) {
  using Host = std::conditional_t<std::is_const_v<T>, const OnHost<std::remove_const_t<T>>, OnHost<T>>;
  return Vectors<Host>{reinterpret_cast<Host*>(v.data), v.length, v.count, v.stride, v.vector_stride};
}

struct HostMapping {
  /// Returns whether it has called the epilogue.
  template <class Codecs, class Scalar, class ExecutionSpace, class Sum, class X, class Y>
  static bool apply(const ExecutionSpace& space, const Contents& matrix, bool transpose, const Product<Sum, X, Y>& p,
                    const Epilogue& epilogue = nullptr) {
    const HostProduct<Codecs, Decoded<Codecs, Scalar>, OnHost<Sum>, OnHost<X>, OnHost<Y>> product(
        matrix.encoding, workers_of(space), epilogue);
    return product.run(transpose,
                       {to_host_type(p.alpha), host_vectors(p.x), to_host_type(p.beta), host_vectors(p.y), p.conjugate,
                        p.is_in_inner_order},
                       matrix.collect, *matrix.workspace);
  }
};

}  // namespace pyknos::detail
