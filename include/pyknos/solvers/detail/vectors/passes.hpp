/// Runs the solvers' operations over whole vectors, on any device.
#pragma once

#include <pyknos/solvers/detail/vectors/block_pass.hpp>
#include <pyknos/solvers/detail/vectors/vector_of.hpp>
#include <pyknos/solvers/detail/vectors/wide.hpp>

namespace pyknos::detail {

template <class Operation, class T, std::size_t... I>
struct DevicePass {
  Operation operation;
  T* data[sizeof...(I)];

  KOKKOS_FUNCTION void operator()(std::int64_t i, double& sum) const { sum += operation(data[I][i]...); }
};

/// The operand of a View of stride 1.
template <class View>
Operand plain(const View& vector) {
  return {const_cast<typename View::non_const_value_type*>(vector.data())};
}

template <class Compressed>
class VectorPasses {
  using T = typename Compressed::value_type;
  static constexpr int block_size = PackedVector::block_size;
  static constexpr bool on_host = runs_on_host<typename Compressed::execution_space>;

 public:
  explicit VectorPasses(std::int64_t size)
      : size_(size), block_sums_(on_host ? round_up(size, block_size) / block_size : 0) {}

  /// Returns the sum of the operation's terms.
  template <class Operation, class... Operands>
  double operator()(const Operation& operation, const Operands&... operands) {
    static_assert(sizeof...(Operands) == Operation::operands);
    const Operand all[] = {operands...};
    if constexpr (on_host) {
      return on_threads(operation, all);
    } else {
      return on_device(operation, all, std::index_sequence_for<Operands...>());
    }
  }

  /// The real part of the inner product, at any scale.
  Wide dot(const Operand& a, const Operand& b) { return dot_from((*this)(operation::Dot(), a, b), a, b); }
  Wide norm(const Operand& a) { return dot(a, a).sqrt(); }

  /// The same where an operation has summed the plain products already.
  Wide dot_from(double sum, const Operand& a, const Operand& b) {
    return in_range(sum, [&](int power) { return (*this)(operation::ScaledDot{power}, a, b); });
  }

  /// The norm of a / divisors, which are real, at any scale.
  Wide norm_of_quotients(const Operand& a, const Operand& divisors) {
    const auto sum = [&](int power) { return (*this)(operation::Quotients{power}, a, divisors); };
    return in_range(sum(0), sum).sqrt();
  }

 private:
  /// A sum that has overflowed, or is so small that its terms may have underflowed, is taken again with the terms
  /// scaled by a power of two, in steps, until it is in range. Sums of usual size take no second pass.
  template <class ScaledSum>
  static Wide in_range(double sum, const ScaledSum& scaled_sum) {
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
    return Wide(sum, -power);
  }

  /// The sum goes block by block, so that it does not depend on the number of threads.
  double on_threads(const AnyOperation& operation, const Operand* operands) {
    Kokkos::parallel_for(kernel_name("pyknos::cg"), over<Compressed>(block_sums_.size()), [&](std::int64_t block) {
      const auto count = static_cast<int>(std::min<std::int64_t>(block_size, size_ - block * block_size));
      block_sums_[block] = pass_block<OnHost<T>>(operation, operands, block, count);
    });
    typename Compressed::execution_space().fence();
    double total = 0;
    for (const double sum : block_sums_) total += sum;
    return total;
  }

  template <class Operation, std::size_t... I>
  double on_device(const Operation& operation, const Operand* operands, std::index_sequence<I...> /*all*/) const {
    const DevicePass<Operation, T, I...> pass{operation, {static_cast<T*>(operands[I].data)...}};
    double total = 0;
    if constexpr (has_sum<Operation>) {
      Kokkos::parallel_reduce("pyknos::cg", over<Compressed>(size_), pass, Kokkos::Sum<double>(total));
    } else {
      Kokkos::parallel_for("pyknos::cg", over<Compressed>(size_), WithoutResult<decltype(pass)>{pass});
    }
    return total;
  }

  std::int64_t size_;
  std::vector<double> block_sums_;
};

}  // namespace pyknos::detail
