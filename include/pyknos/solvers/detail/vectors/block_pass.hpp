/// An operation on one block of some vectors, on a CPU. This needs no Kokkos, so the library compiles it once.
#pragma once

#include <pyknos/core/detail/numbers/complex.hpp>
#include <pyknos/core/detail/precompiled.hpp>
#include <pyknos/solvers/detail/vectors/operations.hpp>
#include <pyknos/solvers/detail/vectors/packed_vector.hpp>

#include <variant>

namespace pyknos::detail {

using AnyOperation = std::variant<operation::Dot, operation::ScaledDot, operation::Quotients, operation::Rescale,
                                  operation::Copy, operation::Subtract, operation::Step, operation::Precondition,
                                  operation::Turn, operation::Scale, operation::Weigh>;

/// A vector as a pass sees it: in memory as it is, or packed.
struct Operand {
  void* data;
  PackedVector* packed = nullptr;
};

template <class T, class Operation, std::size_t... I>
double pass_block(const Operation operation, const Operand* operands, std::int64_t block, int count,
                  std::index_sequence<I...> /*all*/) {
  constexpr int block_size = PackedVector::block_size;
  T room[sizeof...(I)][block_size];
  const auto open = [&](std::size_t i) {
    if (operands[i].packed == nullptr) return static_cast<T*>(operands[i].data) + block * block_size;
    operands[i].packed->load(block, room[i]);
    return &room[i][0];
  };
  T* const data[] = {open(I)...};
  double sums[4] = {};
  int i = 0;
  for (; i + 4 <= count; i += 4) {
    sums[0] += operation(data[I][i]...);
    sums[1] += operation(data[I][i + 1]...);
    sums[2] += operation(data[I][i + 2]...);
    sums[3] += operation(data[I][i + 3]...);
  }
  for (; i < count; ++i) sums[0] += operation(data[I][i]...);
  for (int k = 0; k < Operation::writes; ++k) {
    if (operands[k].packed != nullptr) operands[k].packed->store(block, data[k]);
  }
  return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

/// Returns the block's part of the sum. The block has `count` elements, which only packed operands limit.
template <class T>
double pass_block(const AnyOperation& any, const Operand* operands, std::int64_t block, int count) {
  return std::visit(
      [&](auto operation) {
        return pass_block<T>(operation, operands, block, count,
                             std::make_index_sequence<decltype(operation)::operands>());
      },
      any);
}

#define PYKNOS_PASS_BLOCK(T) template double pass_block<T>(const AnyOperation&, const Operand*, std::int64_t, int)
PYKNOS_PRECOMPILED(PYKNOS_PASS_BLOCK, Complex)

}  // namespace pyknos::detail
