#pragma once

#include "contender.hpp"
#include "method.hpp"

namespace pyknos::bench {

/// Calls multiply(x, y) with the vectors as rank-2 Views.
template <class Space, class Multiply>
void as_rank_2(const Operation& operation, const Vector<double, Space>& x, const Vector<double, Space>& y,
               const Multiply& multiply) {
  const auto in = [&](auto layout) {
    using Block = Kokkos::View<double**, decltype(layout), Space>;
    const std::size_t count = operation.vectors;
    multiply(Block(x.data(), x.size() / count, count), Block(y.data(), y.size() / count, count));
  };
  operation.layout_right ? in(Kokkos::LayoutRight()) : in(Kokkos::LayoutLeft());
}

/// KokkosSparse::spmv on rank-2 Views, which has one schedule. It is too slow to compile for more than one space.
Contender<double> kokkos_kernels_rank_2(const Operation& operation);

}  // namespace pyknos::bench
