/// The matrices of a multigrid's levels on a device. Each can be called with a FusedStep.
#pragma once

#include <pyknos/matrix/detail/encoding/build.hpp>
#include <pyknos/matrix/detail/host/fused_product.hpp>
#include <pyknos/solvers/detail/multigrid/fused_step.hpp>
#include <pyknos/solvers/detail/multigrid/levels.hpp>
#include <pyknos/solvers/detail/vectors/vector_of.hpp>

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

/// The output of a GPU's lanes that completes a step.
template <class T>
struct CombineSum {
  FusedStep<T> step;
  PYKNOS_INLINE void operator()(std::int64_t row, const RowSums<T, 1>& sums) const { step(row, sums.of[0]); }
};

/// Floats or halves, in the sliced format on a CPU and in the interleaved one on a GPU. It needs none of the kernels of
/// a Matrix of floats, which the library may lack.
template <class T, class Device, class Mapping = MappingFor<typename Device::execution_space>>
class NarrowOperator {
 public:
  using value_type = T;
  using execution_space = typename Device::execution_space;

  NarrowOperator() = default;

  explicit NarrowOperator(const LevelMatrix& level) {
    if constexpr (on_cpu) {
      matrix_ = level.sliced;
    } else {
      const Collector collect = library_collector(scalar_kind<T>);
      const Options options{Format::interleaved, IndexCoding::plain, level.sliced.value_coding};
      const Draft draft = encode(expanded(level.sliced, collect), {options, /*for_gpu=*/true});
      matrix_ = store<typename Device::memory_space>(draft.layout, options, collect,
                                                     [&](std::uint8_t* bytes) { draft.write(bytes); });
    }
  }

  std::size_t bytes() const {
    if constexpr (on_cpu) {
      return matrix_.bytes();
    } else {
      return matrix_.encoding.bytes();
    }
  }

  void operator()(const FusedStep<T>& step) const {
    const execution_space space;
    if constexpr (on_cpu) {
      const auto chunks = [&, host = host_step(step)](std::int64_t begin, std::int64_t end) {
        combine_slices(matrix_, host, begin, end);
      };
      if (matrix_.nnz < least_to_share) return chunks(0, matrix_.chunks);
      const int workers = space.concurrency();
      SharedRanges ranges(workers, matrix_.chunks, [&](std::int64_t chunk) { return matrix_.work_before(chunk); });
      run_on_threads("pyknos::cycle", space, workers, [&](int worker) { ranges.work(worker, chunks); });
    } else {
      const Gather<T, T, 1> x({step.x, matrix_.encoding.cols, 1, 1, 0}, /*conjugate=*/false);
      DeviceProduct<execution_space>::run("pyknos::cycle", space, matrix_, [&](const auto& launches) {
        launches.template multiply_lanes<interleaved::Pass<T>>(x, CombineSum<T>{step});
      });
    }
  }

 private:
  static constexpr bool on_cpu = std::is_same_v<Mapping, HostMapping>;
  static constexpr std::int64_t least_to_share = 16384;  ///< Fewer entries take less time than a launch.

  std::conditional_t<on_cpu, SlicedMatrix, Storage<typename Device::memory_space>> matrix_;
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
      : matrix_(build_from_unsorted<Compressed>(level.rows, options_for(level))) {}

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

  static Options options_for(const LevelMatrix& level) {
    Options options = level.options;
    if (!runs_on_host<execution_space> && !level.is_named) options.format = Format::interleaved;
    return options;
  }

  Compressed matrix_;
};

}  // namespace pyknos::detail
