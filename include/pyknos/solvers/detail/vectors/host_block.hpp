/// Any operation on one block of some vectors, on a CPU. This needs no Kokkos, so the library compiles it once.
#pragma once

#include <pyknos/core/detail/precompiled.hpp>
#include <pyknos/solvers/detail/vectors/combination.hpp>
#include <pyknos/solvers/detail/vectors/operations.hpp>
#include <pyknos/solvers/detail/vectors/packed_vector.hpp>

#include <variant>

namespace pyknos::detail {

using AnyOperation =
    std::variant<operation::Dot, operation::ScaledDot, operation::WeightedSquares, operation::Copy, operation::Scale,
                 operation::ApplyWeights, operation::Residual, operation::ApplyJacobi, operation::UpdateSolution,
                 operation::UpdateDirection, Combination>;

/// A vector as an element-wise operation sees it: a View of stride 1, or a packed vector.
struct Operand {
  template <class View, class T = typename View::non_const_value_type>
  Operand(const View& vector, PackedVector* or_packed = nullptr)
      : data(const_cast<T*>(vector.data())), packed(or_packed) {}

  void* data;
  PackedVector* packed;
};

template <class T, class Operation, std::size_t... I>
double run_elementwise(const Operation operation, const Operand* operands, std::int64_t begin, int count,
                       std::index_sequence<I...> /*all*/) {
  const std::int64_t block = begin / PackedVector::block_size;
  T unpacked[sizeof...(I)][PackedVector::block_size];
  const auto open = [&](std::size_t i) {
    if (operands[i].packed == nullptr) return static_cast<T*>(operands[i].data) + begin;
    operands[i].packed->load(block, unpacked[i]);
    return &unpacked[i][0];
  };
  T* const data[] = {open(I)...};
  double sums[4] = {};
  int i = 0;
  for (; i + 4 <= count; i += 4) {
    sums[0] += apply_to_elements(operation, data[I][i]...);
    sums[1] += apply_to_elements(operation, data[I][i + 1]...);
    sums[2] += apply_to_elements(operation, data[I][i + 2]...);
    sums[3] += apply_to_elements(operation, data[I][i + 3]...);
  }
  for (; i < count; ++i) sums[0] += apply_to_elements(operation, data[I][i]...);
  for (int k = 0; k < OperationTraits<Operation>::writes; ++k) {
    if (operands[k].packed != nullptr) operands[k].packed->store(block, data[k]);
  }
  return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

/// Applies an operation to the elements [begin, end), and writes their part of each of its sums. If an operand is
/// packed, the range must be one of its blocks.
template <class T>
void run_block(const AnyOperation& any, const Operand* operands, std::int64_t begin, std::int64_t end,
               Coefficient* sums) {
  const auto run = [&](const auto& operation) {
    using Operation = std::decay_t<decltype(operation)>;
    if constexpr (!std::is_same_v<Operation, Combination>) {
      *sums = run_elementwise<T>(operation, operands, begin, static_cast<int>(end - begin),
                                 std::make_index_sequence<OperationTraits<Operation>::operands>());
    } else if (operation.lists_are_single) {
      CombinationBlock<T, Narrow<T>>(operation, begin, end).run(sums);
    } else {
      CombinationBlock<T, T>(operation, begin, end).run(sums);
    }
  };
  std::visit(run, any);
}

#define PYKNOS_RUN_BLOCK(T) \
  template void run_block<T>(const AnyOperation&, const Operand*, std::int64_t, std::int64_t, Coefficient*)
PYKNOS_PRECOMPILED(PYKNOS_RUN_BLOCK, Complex)

}  // namespace pyknos::detail
