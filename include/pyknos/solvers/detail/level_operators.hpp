/// The matrices of a multigrid's levels on a device. Each can be called with a FusedStep.
#pragma once

#include <pyknos/matrix/detail/build.hpp>
#include <pyknos/matrix/detail/fused_product.hpp>
#include <pyknos/solvers/detail/fused_step.hpp>
#include <pyknos/solvers/detail/levels.hpp>
#include <pyknos/solvers/detail/vector_of.hpp>

namespace pyknos::detail {

template <class T>
FusedStep<OnHost<T>> host_step(const FusedStep<T>& c) {
  const auto cast = [](const T* vector) { return reinterpret_cast<const OnHost<T>*>(vector); };
  return {reinterpret_cast<OnHost<T>*>(c.y), cast(c.x), c.product_factor, {cast(c.own.vector), c.own.factor},
          {cast(c.b.vector), c.b.factor},    c.weights, cast(c.kept)};
}

/// A step whose product is in y already, or that has none.
template <class T>
struct CombineRow {
  FusedStep<T> step;
  KOKKOS_FUNCTION void operator()(std::int64_t row) const { step(row, step.x != nullptr ? step.y[row] : T(0)); }
};

/// A GPU's mapping: a thread for each lane of a slice. Neighbouring threads read neighbouring bytes, and none waits for
/// another.
template <class T>
struct CombineLane {
  Encoding matrix;
  FusedStep<T> step;

  KOKKOS_FUNCTION void operator()(std::int64_t thread) const {
    const std::int64_t chunk = thread / max_chunk_rows, first_row = matrix.first_row(chunk);
    const auto place = static_cast<int>(thread % max_chunk_rows);
    const sliced::Headers<> headers(matrix, chunk);
    for (int number = place / pack_size; number < headers.count; number += max_chunk_rows / pack_size) {
      sliced::multiply_lane(sliced::Slice<T>(matrix, chunk, headers.first[number]), place % pack_size, step.x,
                            [&](int row, const T& sum) PYKNOS_INLINED { step(first_row + row, sum); });
    }
  }
};

/// Floats or halves in the sliced format. It needs none of the kernels of a Matrix of floats, which the library may
/// lack.
template <class T, class Device, class Mapping = MappingFor<typename Device::execution_space>>
class NarrowOperator {
 public:
  using value_type = T;
  using execution_space = typename Device::execution_space;

  NarrowOperator() = default;

  explicit NarrowOperator(const LevelMatrix& level) : matrix_(level.sliced) {
    if constexpr (!std::is_same_v<typename Device::memory_space, Kokkos::HostSpace>) {
      using Bytes = Kokkos::View<std::uint8_t*, Device>;
      const auto copy = std::make_shared<Bytes>(uninitialised("pyknos::level"), matrix_.bytes());
      Kokkos::deep_copy(*copy, Kokkos::View<const std::uint8_t*, Kokkos::HostSpace>(matrix_.data, copy->size()));
      matrix_.data = copy->data();
      matrix_.owner = copy;
    }
  }

  std::size_t bytes() const { return matrix_.bytes(); }

  void operator()(const FusedStep<T>& step) const {
    if constexpr (std::is_same_v<Mapping, HostMapping>) {
      const auto chunks = [&, host = host_step(step)](std::int64_t begin, std::int64_t end) {
        combine_slices(matrix_, host, begin, end);
      };
      const execution_space space;
      if (matrix_.nnz < least_to_share) return chunks(0, matrix_.chunks);
      const int workers = space.concurrency();
      SharedRanges ranges(workers, matrix_.chunks, [&](std::int64_t chunk) { return matrix_.work_before(chunk); });
      run_on_threads("pyknos::cycle", space, workers, [&](int worker) { ranges.work(worker, chunks); });
    } else {
      Kokkos::parallel_for("pyknos::cycle", over<NarrowOperator>(matrix_.chunks * max_chunk_rows),
                           CombineLane<T>{matrix_, step});
    }
  }

 private:
  static constexpr std::int64_t least_to_share = 16384;  ///< Fewer entries take less time than a launch.

  SlicedMatrix matrix_;
};

template <class Compressed>
Compressed build_from_unsorted(const CrsInput& rows, const Options& options) {
  return build<Compressed>(options.format == Format::sliced ? rows : sorted_rows(rows), options);
}

/// Any format, in the user's scalar type.
template <class T, class Device>
class MatrixOperator {
 public:
  using value_type = T;
  using execution_space = typename Device::execution_space;

  MatrixOperator() = default;
  explicit MatrixOperator(const LevelMatrix& level)
      : matrix_(build_from_unsorted<Compressed>(level.rows, level.options)) {}

  std::size_t bytes() const { return matrix_.bytes(); }

  void operator()(const FusedStep<T>& step) const {
    if constexpr (runs_on_host<execution_space>) {
      const auto finish = [host = host_step(step)](std::int64_t /*part*/, std::int64_t begin, std::int64_t end) {
        combine_rows(host, begin, end, host.y + begin);
      };
      multiply_then(matrix_, step.x, step.y, /*is_in_inner_order=*/false, finish);
    } else {
      pyknos::spmv("N", 1, matrix_, ConstVectorOf<Compressed>(step.x, matrix_.numCols()), 0,
                   VectorOf<Compressed>(step.y, matrix_.numRows()));
      Kokkos::parallel_for("pyknos::cycle", over<Compressed>(matrix_.numRows()), CombineRow<T>{step});
    }
  }

 private:
  using Compressed = Matrix<T, int, Device>;
  Compressed matrix_;
};

}  // namespace pyknos::detail
