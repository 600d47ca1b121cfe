/// Runs the solvers' operations over whole vectors, on any device.
#pragma once

#include <pyknos/solvers/detail/block_pass.hpp>
#include <pyknos/solvers/detail/vector_of.hpp>

namespace pyknos::detail {

template <class Operation, class T, std::size_t... I>
struct DevicePass {
  Operation operation;
  T* data[sizeof...(I)];

  KOKKOS_FUNCTION void operator()(std::int64_t i, double& sum) const { sum += operation(data[I][i]...); }
};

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

 private:
  /// The sum goes block by block, so that it does not depend on the number of threads.
  double on_threads(const AnyOperation& operation, const Operand* operands) {
    Kokkos::parallel_for("pyknos::cg", over<Compressed>(block_sums_.size()), [&](std::int64_t block) {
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
    double total = 0;
    Kokkos::parallel_reduce("pyknos::cg", over<Compressed>(size_),
                            DevicePass<Operation, T, I...>{operation, {static_cast<T*>(operands[I].data)...}}, total);
    return total;
  }

  std::int64_t size_;
  std::vector<double> block_sums_;
};

}  // namespace pyknos::detail
