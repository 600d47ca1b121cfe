#pragma once

#include <pyknos/graph/detail/hermitian.hpp>
#include <pyknos/matrix/spmv.hpp>
#include <pyknos/solvers/detail/vectors/operations.hpp>
#include <pyknos/solvers/detail/vectors/vector_of.hpp>

namespace pyknos::detail {

/// Applies the test of graph/detail/hermitian.hpp to a compressed matrix, in its inner order.
template <class Compressed>
bool is_hermitian(const Compressed& matrix) {
  using Scalar = typename Compressed::value_type;
  using Space = typename Compressed::execution_space;
  using T = OnHost<Scalar>;
  constexpr const char* label = "pyknos::is_hermitian";
  const std::int64_t rows = matrix.numRows();
  check_square(label, rows, matrix.numCols());
  const auto multiply = [&](const HostArray<T>& x) {
    using HostView = Kokkos::View<Scalar*, Kokkos::HostSpace>;
    HostArray<T> y(rows);
    const HostView host_x(reinterpret_cast<Scalar*>(x.data()), rows), host_y(reinterpret_cast<Scalar*>(y.data()), rows);
    const typename Compressed::memory_space memory;
    const ConstVectorOf<Compressed> in = Kokkos::create_mirror_view_and_copy(memory, host_x, label);
    const VectorOf<Compressed> out = Kokkos::create_mirror_view_and_copy(memory, host_y, label);
    mapped_spmv<MappingFor<Space>>(Space(), "N", 1, matrix, in, 0, out, Access::storage(matrix).user_rows() != nullptr);
    Kokkos::deep_copy(host_y, out);
    return y;
  };
  // Two products tell the sizes of the rows sooner than the diagonal is read, and even where it has zeros.
  const auto random_product = [&](std::uint64_t seed) {
    constexpr double headroom = 0x1p-8;
    const HostArray<T> x(rows);
    for_each_index(label, rows, [&](std::int64_t row) { x[row] = scaled_noise<T>(row, seed, headroom); });
    return multiply(x);
  };
  const HostArray<double> sizes(rows);
  {
    const HostArray<T> one = random_product(5ULL << 40), other = random_product(7ULL << 40);
    for_each_index(label, rows, [&](std::int64_t row) {
      const double size = std::abs(real_part(one[row])) + std::abs(real_part(other[row]));
      sizes[row] = size == 0 ? 1 : size;
    });
  }
  return is_hermitian<T>(sizes, std::numeric_limits<Real<Scalar>>::epsilon(), multiply);
}

}  // namespace pyknos::detail
