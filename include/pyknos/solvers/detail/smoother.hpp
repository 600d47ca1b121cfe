#pragma once

#include <pyknos/core/detail/produced_rows.hpp>
#include <pyknos/matrix/detail/build.hpp>
#include <pyknos/solvers/detail/any_vectors.hpp>
#include <pyknos/solvers/detail/inverse_diagonal.hpp>
#include <pyknos/solvers/detail/orderings.hpp>
#include <pyknos/solvers/detail/sweep.hpp>
#include <pyknos/solvers/sweep_order.hpp>

namespace pyknos::detail {

template <class Compressed>
struct RelaxRows {
  RowsOf<Compressed> rows;
  ConstVectorOf<Compressed> inverse_diagonal, b, products;
  VectorOf<Compressed> x;

  KOKKOS_FUNCTION void operator()(std::int64_t i) const {
    x(rows(i)) += (b(rows(i)) - products(i)) * inverse_diagonal(rows(i));
  }
};

/// A matrix with the same bytes, which a later `update_values` does not reach.
template <class... Parameters>
Matrix<Parameters...> snapshot(const Matrix<Parameters...>& matrix) {
  const Matrix<Parameters...> copy;
  Access::storage(copy) = Access::storage(matrix);
  return copy;
}

/// The benchmarks run Multigrid on other libraries' matrices too.
template <class Other>
Other snapshot(const Other& matrix) {
  return matrix;
}

/// Gauss-Seidel in any order. The matrix may have more columns than rows, as the local part of a distributed one has;
/// the elements of x beyond the last row are then read and never changed.
template <class Compressed>
class Smoother {
 public:
  Smoother(const Compressed& matrix, SweepOrder order) : matrix_(snapshot(matrix)) {
    const Region region("pyknos::GaussSeidel::setup");
    const InverseDiagonal<Compressed> inverse(matrix, caller);
    if (inverse.boost != 1)
      fail(caller, ": a diagonal entry is subnormal, and too small to invert; scale the matrix, or use Jacobi");
    inverse_diagonal_ = inverse.values;
    const auto& storage = Access::storage(matrix_);
    const bool has_rows = has_row_chunks(storage.encoding);
    const bool needs_colours = !runs_on_host<Space> || (has_rows && storage.encoding.is_reordered());
    if (order == SweepOrder::colours || (order == SweepOrder::automatic && needs_colours)) {
      split_by_colour();
    } else if (needs_colours) {
      fail(caller, ": a matrix on a GPU or with reordered rows can only be swept in SweepOrder::colours");
    } else {
      if (!has_rows) matrix_ = from_draft<Compressed>(with_row_chunks(storage.encoding, storage.collect), {});
      const auto& rows = Access::storage(matrix_);
      stages_ = schedule_blocks(rows.encoding, rows.collect, order == SweepOrder::rows ? 1 : Space().concurrency());
    }
  }

  void sweep(const ConstVectorOf<Compressed>& b, const VectorOf<Compressed>& x, bool backward) const {
    check_system(caller, matrix_.numRows(), matrix_.numCols(), vectors_of<const Scalar>(b), vectors_of<Scalar>(x));
    in_direction(colours_, backward, [&](const Colour& colour) {
      const auto products = Kokkos::subview(products_, std::pair<std::size_t, std::size_t>(0, colour.rows.size()));
      pyknos::spmv("N", 1, colour.matrix, x, 0, products);
      Kokkos::parallel_for("pyknos::gauss_seidel", over<Compressed>(products.size()),
                           RelaxRows<Compressed>{colour.rows, inverse_diagonal_, b, products, x});
    });
    if constexpr (runs_on_host<Space>) sweep_blocks(b.data(), x.data(), backward);
  }

 private:
  using Space = typename Compressed::execution_space;
  using Scalar = typename Compressed::value_type;
  using Codecs = typename Compressed::codecs;
  static constexpr const char* caller = "pyknos::GaussSeidel";

  struct Colour {
    Compressed matrix;
    RowsOf<Compressed> rows;
  };

  template <class Stages, class F>
  static void in_direction(const Stages& stages, bool backward, const F& f) {
    for (std::size_t i = 0; i < stages.size(); ++i) f(stages[backward ? stages.size() - 1 - i : i]);
  }

  void sweep_blocks(const Scalar* b, Scalar* x, bool backward) const {
    using T = OnHost<Scalar>;
    const Encoding& encoding = Access::storage(matrix_).encoding;
    const Sweep<T> sweep{ChunkKernels<Codecs, Decoded<Codecs, Scalar>, T, T>::sum_kernel(encoding, 1),
                         reinterpret_cast<const T*>(inverse_diagonal_.data()), reinterpret_cast<const T*>(b),
                         reinterpret_cast<T*>(x), backward};
    in_direction(stages_, backward, [&](const std::vector<ChunkBlock>& blocks) {
      run_on_threads("pyknos::gauss_seidel", Space(), static_cast<int>(blocks.size()), [&](int i) {
        sweep_chunks<Codecs, Decoded<Codecs, Scalar>>(encoding, sweep, blocks[i].begin, blocks[i].end);
      });
    });
  }

  /// The uncompressed rows exist only until this returns.
  void split_by_colour() {
    const auto& storage = Access::storage(matrix_);
    const CrsInput all = expanded(HostEncoding(storage), storage.collect);
    Options options = storage.options;
    options.loss = {};  // What was lost must not be lost twice, nor what was kept be lost now.
    if (options.format == storage.encoding.format && !has_row_chunks(storage.encoding))
      options.format = Format::automatic;
    if (options.format == Format::automatic)
      options.values = storage.encoding.value_coding == ValueCoding::single ? ValueCoding::single : ValueCoding::plain;
    std::size_t most = 0;
    for (const std::vector<std::int64_t>& rows : colour_rows(all)) {
      colours_.push_back({build<Compressed>(selected_rows(all, rows), options), to_rows<Compressed>(rows)});
      most = std::max(most, rows.size());
    }
    products_ = VectorOf<Compressed>("pyknos::products", most);
  }

  Compressed matrix_;
  VectorOf<Compressed> inverse_diagonal_, products_;
  BlockSchedule stages_;
  std::vector<Colour> colours_;
};

}  // namespace pyknos::detail
