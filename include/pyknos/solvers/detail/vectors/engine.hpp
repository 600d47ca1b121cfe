#pragma once

#include <pyknos/matrix/detail/host/mapping.hpp>
#include <pyknos/solvers/detail/vectors/device_kernels.hpp>
#include <pyknos/solvers/detail/vectors/extended_double.hpp>
#include <pyknos/solvers/detail/vectors/host_block.hpp>
#include <pyknos/solvers/detail/vectors/vector_of.hpp>

namespace pyknos::detail {

/// Runs element-wise operations and linear combinations over whole vectors of one size, on any device. Tests set
/// OnThreads to false, to run the kernels of a GPU on a CPU.
template <class Compressed, bool OnThreads = runs_on_host<typename Compressed::execution_space>>
class VectorEngine {
  using Scalar = typename Compressed::value_type;
  using T = OnHost<Scalar>;
  using Space = typename Compressed::execution_space;

 public:
  explicit VectorEngine(std::int64_t size) : size_(size) {}

  /// Runs an element-wise operation, and returns its sum.
  template <class Operation, class... Operands>
  double run(const Operation& operation, const Operands&... operands) {
    static_assert(sizeof...(Operands) == OperationTraits<Operation>::operands);
    const Operand all[] = {operands...};
    if constexpr (OnThreads) {
      run_blocks(Operation::label, operation, all, PackedVector::block_size, /*sums=*/1, /*backwards=*/false);
      return sums_[0].real();
    } else {
      return launch_elementwise(operation, all, std::index_sequence_for<Operands...>());
    }
  }

  /// Runs a combination that has no inner products. The host does not wait for a GPU.
  void update(const Combination& all) {
    if constexpr (OnThreads) {
      // Every other pass goes backwards, and so begins with the blocks that the last one has left in cache.
      constexpr std::int64_t block_size = 16384 / sizeof(T);
      goes_backwards_ = !goes_backwards_;
      run_blocks(all.label, all, nullptr, block_size, all.dot_with.count + 1, goes_backwards_);
    } else if (all.terms.count != 0 || all.beta != 1.0 || all.copy != nullptr) {
      launch_update(all);
    }
  }

  /// Runs any combination, and returns the norm of w, whose square must be within the range of a double.
  double combine(const Combination& all) {
    update(all);  // On a CPU that one pass takes the sums too.
    if constexpr (!OnThreads) launch_inner_products(all);
    return std::sqrt(sums_.back().real());
  }

  /// Inner product k of the combination that has just been run.
  Coefficient inner_product(int k) const { return sums_[k]; }

  /// The real part of the inner product, at any scale.
  ExtendedDouble dot(const Operand& a, const Operand& b) { return finish_dot(run(operation::Dot(), a, b), a, b); }
  ExtendedDouble norm(const Operand& a) { return dot(a, a).sqrt(); }

  /// The inner product at any scale, given the plain sum that an operation has returned for it.
  ExtendedDouble finish_dot(double sum, const Operand& a, const Operand& b) {
    return sum_in_range(sum, [&](int power) { return run(operation::ScaledDot{power}, a, b); });
  }

  /// The inner product on a CPU, fused into another loop. `loop(f)` calls f(part, begin, end) for each of its parts.
  template <class Loop>
  ExtendedDouble fused_dot(const Operand& a, const Operand& b, std::int64_t parts, const Loop& loop) {
    const Operand both[] = {a, b};
    const auto dot_part = [&](std::int64_t part, std::int64_t begin, std::int64_t end) {
      run_block<T>(operation::Dot(), both, begin, end, &block_sums_[part]);
    };
    sum_blocks(parts, 1, [&] { loop(dot_part); });
    return finish_dot(sums_[0].real(), a, b);
  }

  /// The norm of a / divisors, which are real, at any scale.
  ExtendedDouble weighted_norm(const Operand& a, const Operand& divisors) {
    const auto sum = [&](int power) { return run(operation::WeightedSquares{power}, a, divisors); };
    return sum_in_range(sum(0), sum).sqrt();
  }

 private:
  static constexpr int group_size = DeviceGroup<T>::most;

  /// A sum that has overflowed, or is so small that its terms may have underflowed, is taken again with the terms
  /// scaled by a power of two, in steps, until it is in range. Sums of usual size take no second pass.
  template <class ScaledSum>
  static ExtendedDouble sum_in_range(double sum, const ScaledSum& scaled_sum) {
    constexpr double least = 0x1p-900;
    constexpr int step = 1400;  // Three reach the square of any quotient of two doubles.
    const bool is_small = std::abs(sum) < least;
    int power = 0;
    for (int steps = 0; steps < 3 && (is_small ? std::abs(sum) < least : !std::isfinite(sum)); ++steps) {
      const int next = power + (is_small ? step : -step);
      const double scaled = scaled_sum(next);
      if (is_small && !std::isfinite(scaled)) break;  // The terms were large enough, and cancelled.
      sum = scaled;
      power = next;
    }
    return ExtendedDouble(sum, -power);
  }

  /// Calls `run`, which writes `sums` numbers for each block, and adds those up. The blocks and the order of the
  /// additions are fixed, so the results do not depend on the number of threads.
  template <class Run>
  void sum_blocks(std::int64_t blocks, int sums, const Run& run) {
    block_sums_.resize(std::max<std::size_t>(block_sums_.size(), blocks * sums));
    run();
    sums_.resize(sums);
    for (int k = 0; k < sums; ++k) {
      Coefficient total = 0;
      for (std::int64_t block = 0; block < blocks; ++block) total += block_sums_[block * sums + k];
      sums_[k] = total;
    }
  }

  /// The loop of a CPU.
  void run_blocks(const char* label, const AnyOperation& any, const Operand* operands, std::int64_t block_size,
                  int sums, bool backwards) {
    const std::int64_t blocks = round_up(size_, block_size) / block_size;
    const int workers = Space().concurrency();
    const auto work = [&](int worker) {
      const std::int64_t first = blocks * worker / workers, count = blocks * (worker + 1) / workers - first;
      for (std::int64_t i = 0; i < count; ++i) {
        const std::int64_t block = first + (backwards ? count - 1 - i : i), begin = block * block_size;
        run_block<T>(any, operands, begin, lesser(size_, begin + block_size), &block_sums_[block * sums]);
      }
    };
    sum_blocks(blocks, sums, [&] { run_on_threads(label, Space(), workers, work); });
  }

  /// The launch on a GPU. The host waits only if there is a result to reduce into.
  template <class Kernel, class... Result>
  void launch(const char* label, const Kernel& kernel, const Result&... result) const {
    if constexpr (sizeof...(Result) == 0) {
      Kokkos::parallel_for(kernel_name(label), over<Compressed>(size_), kernel);
    } else {
      Kokkos::parallel_reduce(kernel_name(label), over<Compressed>(size_), kernel, result...);
      Space().fence();
    }
  }

  template <class Operation, std::size_t... I>
  double launch_elementwise(const Operation& operation, const Operand* operands,
                            std::index_sequence<I...> /*all*/) const {
    using Kernel = ElementwiseKernel<Operation, Scalar, I...>;
    const Kernel kernel{operation, {static_cast<Scalar*>(operands[I].data)...}};
    double total = 0;
    if constexpr (OperationTraits<Operation>::has_sum) {
      launch(Operation::label, kernel, Kokkos::Sum<double>(total));
    } else {
      launch(Operation::label, WithoutResult<Kernel>{kernel});
    }
    return total;
  }

  void launch_update(const Combination& all) const {
    for (int first = 0; first == 0 || first < all.terms.count; first += group_size) {
      const DeviceGroup<T> terms(all.terms, first, all.lists_are_single);
      auto* const copy = first + group_size >= all.terms.count ? static_cast<Narrow<T>*>(all.copy) : nullptr;
      const InDouble<T> beta = in_double<T>(first == 0 ? all.beta : 1);
      UpdateKernel<T> kernel{static_cast<T*>(all.w), beta, terms, copy, all.copy_scale, 1 / all.copy_scale, {}};
      for (int k = 0; k < terms.count; ++k) kernel.factors[k] = in_double<T>(all.terms.terms[first + k].factor);
      launch(all.label, kernel);
    }
  }

  void launch_inner_products(const Combination& all) {
    sums_.resize(all.dot_with.count + 1);
    for (int first = 0; first == 0 || first < all.dot_with.count; first += group_size) {
      const DeviceGroup<T> vectors(all.dot_with, first, all.lists_are_single);
      const auto count = static_cast<unsigned>(2 * vectors.count + 1);
      double sums[2 * group_size + 1] = {};
      launch("pyknos::inner_products", InnerProductsKernel<T>{count, static_cast<const T*>(all.w), vectors},
             Kokkos::View<double*, Kokkos::HostSpace, Kokkos::MemoryUnmanaged>(&sums[0], count));
      for (int k = 0; k < vectors.count; ++k) sums_[first + k] = {sums[2 * k + 1], sums[2 * k + 2]};
      sums_.back() = sums[0];
    }
  }

  std::int64_t size_;
  std::vector<Coefficient> sums_, block_sums_;
  bool goes_backwards_ = false;
};

}  // namespace pyknos::detail
