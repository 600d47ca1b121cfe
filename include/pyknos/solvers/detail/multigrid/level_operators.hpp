/// The matrices of a multigrid's levels on a device. Each can be called with a FusedStep.
#pragma once

#include <pyknos/matrix/detail/encoding/build.hpp>
#include <pyknos/matrix/detail/host/fused_product.hpp>
#include <pyknos/solvers/detail/multigrid/fused_step.hpp>
#include <pyknos/solvers/detail/multigrid/level_matrix.hpp>
#include <pyknos/solvers/detail/vectors/vector_of.hpp>

namespace pyknos::detail {

template <class T>
FusedStep<OnHost<T>> host_step(const FusedStep<T>& c) {
  const auto cast = [](const T* vector) { return reinterpret_cast<const OnHost<T>*>(vector); };
  return {reinterpret_cast<OnHost<T>*>(c.y), cast(c.x), c.product_factor, {cast(c.own.vector), c.own.factor},
          {cast(c.b.vector), c.b.factor},    c.weights, cast(c.kept)};
}

/// A matrix in quick_cpu_format, which takes a step one chunk at a time.
template <class T, class Space>
class HostOperator {
 public:
  explicit HostOperator(const LevelMatrix& level)
      : matrix_(level.encoded.owner ? level.encoded : encode_for_cpu(level)) {}

  std::size_t bytes() const { return matrix_.bytes(); }
  std::int64_t chunks() const { return matrix_.chunks; }

  void operator()(const FusedStep<T>& step) const {
    constexpr std::int64_t least_to_share = 16384;  // Fewer entries take less time than a launch.
    if (matrix_.nnz < least_to_share) return run(step, 0, chunks());
    const Space space;
    share_chunks("pyknos::cycle", workers_of(space), matrix_,
                 [&](int /*worker*/, std::int64_t begin, std::int64_t end) { run(step, begin, end); });
  }

  /// Takes the step in the rows of some chunks, on this thread.
  void run(const FusedStep<T>& given, std::int64_t begin, std::int64_t end) const {
    using Host = OnHost<T>;
    const FusedStep<Host> step = host_step(given);
    if constexpr (std::is_same_v<T, Narrow<T>>) {
      run_narrow_step(matrix_, step, begin, end);
    } else {
      alignas(64) Host sums[chunk_sums], products[max_chunk_rows];
      const Product<Host> product{
          Host(1), {step.x, matrix_.cols, 1, 1, 0}, Host(0), {products, max_chunk_rows, 1, 1, 0}, false};
      const auto kernel = ChunkKernels<void, Host, Host, Host>::sum_kernel(matrix_, 1);
      for (std::int64_t chunk = begin; chunk < end; ++chunk) {
        const bool is_in_sums = kernel(matrix_, chunk, product, sums) == Result::in_sums;
        update_rows(step, matrix_.first_row(chunk), matrix_.first_row(chunk + 1), is_in_sums ? sums : products);
      }
    }
  }

 private:
  HostMatrix matrix_;
};

/// The output of a GPU's lanes that completes a step.
template <class T>
struct UpdateWithSum {
  FusedStep<T> step;

  PYKNOS_INLINE void operator()(std::int64_t row, const RowSums<T, 1>& sums) const { step(row, sums.of[0]); }
};

/// Floats or halves in quick_gpu_format.
template <class T, class Device>
class DeviceOperator {
 public:
  explicit DeviceOperator(const LevelMatrix& level) {
    const Options options = quick_choice(scalar_kind<T>, level.values(), /*for_gpu=*/true);
    const Draft draft = encode(sorted_rows(level.rows), {options, /*for_gpu=*/true});
    matrix_ = store<typename Device::memory_space>(draft, options, library_collector(scalar_kind<T>));
  }

  std::size_t bytes() const { return matrix_.encoding.bytes(); }

  void operator()(const FusedStep<T>& step) const {
    using Space = typename Device::execution_space;
    const Gather<T, T, 1> x({step.x, matrix_.encoding.cols, 1, 1, 0}, /*conjugate=*/false);
    DeviceProduct<Space>::run("pyknos::cycle", Space(), matrix_, [&](const auto& launches) {
      launches.template multiply_lanes<typename Descriptor<quick_gpu_format>::template FirstPass<T>>(
          x, UpdateWithSum<T>{step});
    });
  }

 private:
  Storage<typename Device::memory_space> matrix_;
};

/// Floats or halves on any device. They need none of the kernels of a Matrix of floats, which the library may lack.
template <class T, class Device, class Space = typename Device::execution_space>
using NarrowOperator = std::conditional_t<runs_on_host<Space>, HostOperator<T, Space>, DeviceOperator<T, Device>>;

/// Compresses a level's rows as a Matrix.
template <class Compressed>
Compressed build_level(const LevelMatrix& level) {
  const Options options = level.format.value_or(
      quick_choice(level.rows.scalar, level.values(), !runs_on_host<typename Compressed::execution_space>));
  // The CPU's format is the only one that takes unsorted rows.
  return build<Compressed>(options.format == quick_cpu_format ? level.rows : sorted_rows(level.rows), options);
}

/// Any format, in the user's scalar type.
template <class T, class Device>
class MatrixOperator {
 public:
  explicit MatrixOperator(const LevelMatrix& level) : matrix_(build_level<Compressed>(level)) {}

  std::size_t bytes() const { return matrix_.bytes(); }

  void operator()(const FusedStep<T>& step) const {
    if constexpr (runs_on_host<typename Device::execution_space>) {
      const auto finish = [host = host_step(step)](std::int64_t /*part*/, std::int64_t begin, std::int64_t end) {
        update_rows(host, begin, end, host.y + begin);
      };
      multiply_then(matrix_, step.x, step.y, /*is_in_inner_order=*/false, finish);
    } else {
      pyknos::spmv("N", 1, matrix_, ConstVectorOf<Compressed>(step.x, matrix_.numCols()), 0,
                   VectorOf<Compressed>(step.y, matrix_.numRows()));
      Kokkos::parallel_for("pyknos::cycle", over<Device>(matrix_.numRows()), step);
    }
  }

 private:
  using Compressed = Matrix<T, int, Device>;

  Compressed matrix_;
};

}  // namespace pyknos::detail
