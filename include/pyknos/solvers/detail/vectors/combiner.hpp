/// Runs a Combination over whole vectors, on any device.
#pragma once

#include <pyknos/matrix/detail/host/mapping.hpp>
#include <pyknos/solvers/detail/vectors/combination.hpp>
#include <pyknos/solvers/detail/vectors/operations.hpp>
#include <pyknos/solvers/detail/vectors/vector_of.hpp>

namespace pyknos::detail {

/// As many vectors of a list as one kernel on a device takes.
template <class T>
struct DeviceGroup {
  static constexpr int most = 8;

  DeviceGroup(const VectorList& list, int first, bool are_single)
      : count(lesser(most, list.count - first)), is_single(are_single) {
    std::copy_n(list.vectors + first, count, vectors);
  }

  KOKKOS_FUNCTION InDouble<T> operator()(int k, std::int64_t i) const {
    if (is_single) return widen<InDouble<T>>(static_cast<const Narrow<T>*>(vectors[k])[i]);
    return widen<InDouble<T>>(static_cast<const T*>(vectors[k])[i]);
  }

  const void* vectors[most] = {};
  int count;
  bool is_single;
};

template <class T>
struct AddTerms {
  T* w;
  InDouble<T> own;
  DeviceGroup<T> terms;
  InDouble<T> factors[DeviceGroup<T>::most];

  KOKKOS_FUNCTION void operator()(std::int64_t i) const {
    using Sum = InDouble<T>;
    Sum sum = own == Sum(0) ? own : own * widen<Sum>(w[i]);
    repeat<DeviceGroup<T>::most>(terms.count, [&](int k) { sum += factors[k] * terms(k, i); });
    w[i] = widen<T>(sum);
  }
};

template <class T>
struct RoundToSingle {
  T* w;
  Narrow<T>* copy;
  double scale, inverse_scale;

  KOKKOS_FUNCTION void operator()(std::int64_t i) const { copy[i] = round_to_single(w[i], scale, inverse_scale); }
};

/// Sums the squared norm, and after it the real and the imaginary part of each inner product.
template <class T>
struct SumProbes {
  using value_type = double[];
  using size_type = std::int64_t;

  unsigned value_count;
  const T* w;
  DeviceGroup<T> probes;

  KOKKOS_FUNCTION void operator()(std::int64_t i, double* sums) const {
    const InDouble<T> element = widen<InDouble<T>>(w[i]);
    sums[0] += inner(element, element);
    repeat<DeviceGroup<T>::most>(probes.count, [&](int k) {
      const Complex<double> term(conjugate_if(true, probes(k, i)) * element);
      sums[2 * k + 1] += term.real();
      sums[2 * k + 2] += term.imag();
    });
  }
};

/// Tests set OnThreads to false, to run the kernels of a device on a CPU.
template <class Compressed, bool OnThreads = runs_on_host<typename Compressed::execution_space>>
class Combiner {
 public:
  explicit Combiner(std::int64_t size) : size_(size) {}

  /// Returns the norm of w, whose square must be within the range of a double.
  double operator()(const Combination& combination) {
    sums_.assign(combination.probes.count + 1, 0);
    if constexpr (OnThreads) {
      on_threads(combination);
    } else {
      update_on_device(combination);
      probe_on_device(combination);
    }
    return std::sqrt(sums_.back().real());
  }

  /// The same for a caller that needs no norm and has no probes. The host then does not wait for a GPU.
  void update(const Combination& combination) {
    if constexpr (OnThreads) {
      (*this)(combination);
    } else {
      update_on_device(combination);
    }
  }

  /// (probes[k], w) of the last call.
  Coefficient product(int k) const { return sums_[k]; }

 private:
  using T = OnHost<typename Compressed::value_type>;
  using Space = typename Compressed::execution_space;
  static constexpr std::int64_t block_size = 16384 / sizeof(T);
  static constexpr int group_size = DeviceGroup<T>::most;

  /// The sums go block by block, so that they do not depend on the number of threads. Every other pass goes backwards,
  /// and so begins with the blocks that the last one has left in cache.
  void on_threads(const Combination& combination) {
    const std::int64_t blocks = round_up(size_, block_size) / block_size;
    const auto width = static_cast<std::int64_t>(sums_.size());
    block_sums_.resize(blocks * width);
    goes_backwards_ = !goes_backwards_;
    const int workers = Space().concurrency();
    run_on_threads("pyknos::combine", Space(), workers, [&](int worker) {
      const std::int64_t first = blocks * worker / workers, count = blocks * (worker + 1) / workers - first;
      for (std::int64_t i = 0; i < count; ++i) {
        const std::int64_t block = first + (goes_backwards_ ? count - 1 - i : i);
        combine_block<T>(combination, block * block_size, lesser(size_, (block + 1) * block_size),
                         &block_sums_[block * width]);
      }
    });
    for (std::int64_t block = 0; block < blocks; ++block) {
      for (std::int64_t k = 0; k < width; ++k) sums_[k] += block_sums_[block * width + k];
    }
  }

  void update_on_device(const Combination& all) const {
    T* const w = static_cast<T*>(all.w);
    for (int first = 0; first < all.terms.count || (first == 0 && all.own != 1.0); first += group_size) {
      AddTerms<T> add{w, in_double<T>(first == 0 ? all.own : 1), {all.terms, first, all.lists_are_single}, {}};
      for (int k = 0; k < add.terms.count; ++k) add.factors[k] = in_double<T>(all.factors[first + k]);
      Kokkos::parallel_for("pyknos::combine", over<Compressed>(size_), add);
    }
    if (all.copy == nullptr) return;
    Kokkos::parallel_for("pyknos::combine::round", over<Compressed>(size_),
                         RoundToSingle<T>{w, static_cast<Narrow<T>*>(all.copy), all.copy_scale, 1 / all.copy_scale});
  }

  void probe_on_device(const Combination& all) {
    for (int first = 0; first == 0 || first < all.probes.count; first += group_size) {
      const DeviceGroup<T> probes(all.probes, first, all.lists_are_single);
      const auto count = static_cast<unsigned>(2 * probes.count + 1);
      double sums[2 * group_size + 1] = {};
      const Kokkos::View<double*, Kokkos::HostSpace, Kokkos::MemoryUnmanaged> result(&sums[0], count);
      Kokkos::parallel_reduce("pyknos::combine::probe", over<Compressed>(size_),
                              SumProbes<T>{count, static_cast<const T*>(all.w), probes}, result);
      Space().fence();
      for (int k = 0; k < probes.count; ++k) sums_[first + k] = {sums[2 * k + 1], sums[2 * k + 2]};
      sums_.back() = sums[0];
    }
  }

  std::int64_t size_;
  std::vector<Coefficient> sums_, block_sums_;
  bool goes_backwards_ = false;
};

}  // namespace pyknos::detail
