#pragma once

#include <pyknos/core/detail/input/produced_rows.hpp>
#include <pyknos/matrix/detail/encoding/build.hpp>
#include <pyknos/solvers/detail/relaxation/chunk_sweep.hpp>
#include <pyknos/solvers/detail/relaxation/inverse_diagonal.hpp>
#include <pyknos/solvers/detail/relaxation/listed_sweep.hpp>
#include <pyknos/solvers/detail/relaxation/split_matrix.hpp>
#include <pyknos/solvers/detail/vectors/any_order.hpp>
#include <pyknos/solvers/detail/vectors/any_vectors.hpp>
#include <pyknos/solvers/detail/vectors/to_device.hpp>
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
///
/// A Smoother sweeps one of three things: a compressed copy for each colour, a SplitMatrix, or the matrix's own chunks.
template <class Compressed>
class Smoother {
 public:
  using Vector = VectorOf<Compressed>;
  using ConstVector = ConstVectorOf<Compressed>;

  Smoother(const Compressed& matrix, SweepOrder order) : rows_(matrix.numRows()), cols_(matrix.numCols()) {
    const Region region("pyknos::GaussSeidel::setup");
    const InverseDiagonal<Compressed> inverse(matrix, caller);
    if (inverse.boost != 1)
      fail(caller, ": a diagonal entry is subnormal, and too small to invert; scale the matrix, or use Jacobi");
    const auto& storage = Access::storage(matrix);
    const Encoding& encoding = storage.encoding;
    const bool has_rows = has_row_chunks(encoding);
    const bool needs_colours = !runs_on_host<Space> || (has_rows && encoding.is_reordered());
    const int threads = Space().concurrency();
    if (order == SweepOrder::automatic)
      order = needs_colours ? SweepOrder::colours : threads == 1 ? SweepOrder::rows : SweepOrder::blocks;
    if (order == SweepOrder::colours) {
      inverse_diagonal_ = inverse.values;
      split_by_colour(matrix);
    } else if (needs_colours) {
      fail(caller, ": a matrix on a GPU or with reordered rows can only be swept in SweepOrder::colours");
    } else if (has_rows) {
      inverse_diagonal_ = inverse.values;
      matrix_ = snapshot(matrix);
      stages_ = schedule_blocks(encoding, storage.collect, order == SweepOrder::rows ? 1 : threads);
    } else {
      const Pattern all(expanded(encoding, storage.collect));
      split_ = std::make_shared<const SplitMatrix>(
          all, inverse.values.data(),
          order == SweepOrder::rows ? sequence_like_users(all, encoding) : sequence_by_chunks(all, encoding, threads));
    }
  }

  void sweep(const ConstVector& b, const Vector& x, bool backward) const {
    check(b, x);
    if (split_) {
      const SplitMatrix::Operands operands{b.data(), x.data(), split_->user_elements()};
      split_->load_ghosts(x.data());
      run(Pass::load, operands);
      run(backward ? Pass::backward : Pass::forward, operands);
    } else if (!colours_.empty()) {
      in_direction(colours_, backward, [&](const Colour& colour) { relax(colour, b, x); });
    } else {
      sweep_chunks_of_matrix(b.data(), x.data(), backward);
    }
  }

  /// Sweeps forward and backward from zero. Any elements of x beyond the last row must be zero already.
  void precondition(const ConstVector& b, const Vector& x) const {
    check(b, x);
    if (split_) return precondition_split({b.data(), x.data(), split_->user_elements()});
    set_to_zero(x);
    if (colours_.empty()) {
      for (const bool backward : {false, true}) sweep_chunks_of_matrix(b.data(), x.data(), backward);
      return;
    }
    // The first colour has no products yet, and the last one is solved already when the sweep turns back.
    set_to_zero(products_of(colours_[0]));
    correct(colours_[0], b, x);
    for (std::size_t i = 1; i < colours_.size(); ++i) relax(colours_[i], b, x);
    for (std::size_t i = colours_.size() - 1; i > 0; --i) relax(colours_[i - 1], b, x);
  }

  /// Gives `precondition` for a square matrix and vectors in another order, as TakesAnyOrder has it. The result
  /// refers to this object.
  typename TakesAnyOrder<Compressed>::Apply in_order(const std::uint32_t* user_rows) const {
    if (user_rows == nullptr) return [this](const ConstVector& b, const Vector& x) { precondition(b, x); };
    if (split_) {
      const auto elements = std::make_shared<const HostArray<std::uint32_t>>(split_->elements_in(user_rows));
      return [this, elements](const ConstVector& b, const Vector& x) {
        precondition_split({b.data(), x.data(), elements->data()});
      };
    }
    const Vector users_b(uninitialised("pyknos::column"), rows_), users_x(uninitialised("pyknos::column"), rows_);
    return [this, user_rows, users_b, users_x](const ConstVector& b, const Vector& x) {
      CopyRows<Scalar>{vectors_of<Scalar>(users_b), vectors_of<const Scalar>(b), user_rows}.template run<Compressed>(
          "pyknos::copy_column");
      precondition(users_b, users_x);
      CopyRows<Scalar>{vectors_of<Scalar>(x), vectors_of<const Scalar>(users_x), nullptr, user_rows}
          .template run<Compressed>("pyknos::copy_column");
    };
  }

 private:
  using Space = typename Compressed::execution_space;
  using Scalar = typename Compressed::value_type;
  using Codecs = typename Compressed::codecs;
  using Pass = SplitMatrix::Pass;
  static constexpr const char* caller = "pyknos::GaussSeidel";

  struct Colour {
    Compressed matrix;
    RowsOf<Compressed> rows;
  };

  void check(const ConstVector& b, const Vector& x) const {
    check_system(caller, rows_, cols_, vectors_of<const Scalar>(b), vectors_of<Scalar>(x));
  }

  template <class Stages, class F>
  static void in_direction(const Stages& stages, bool backward, const F& f) {
    for (std::size_t i = 0; i < stages.size(); ++i) f(stages[backward ? stages.size() - 1 - i : i]);
  }

  template <class F>
  static void for_each_block([[maybe_unused]] const BlockSchedule& stages, [[maybe_unused]] bool backward,
                             [[maybe_unused]] const F& f) {
    if constexpr (runs_on_host<Space>) {
      in_direction(stages, backward, [&](const std::vector<SweepBlock>& blocks) {
        run_on_threads("pyknos::gauss_seidel", Space(), static_cast<int>(blocks.size()), [&](int i) { f(blocks[i]); });
      });
    }
  }

  void sweep_chunks_of_matrix([[maybe_unused]] const Scalar* b, [[maybe_unused]] Scalar* x,
                              [[maybe_unused]] bool backward) const {
    if constexpr (runs_on_host<Space>) {
      using T = OnHost<Scalar>;
      const auto& storage = Access::storage(matrix_);
      const Encoding& encoding = storage.encoding;
      const Sweep<T> sweep{ChunkKernels<Codecs, Decoded<Codecs, Scalar>, T, T>::sum_kernel(encoding, 1),
                           reinterpret_cast<const T*>(inverse_diagonal_.data()), reinterpret_cast<const T*>(b),
                           reinterpret_cast<T*>(x), backward};
      const bool is_slow =
          with_format(encoding.format, [&](auto format) { return format.is_slow_to_decode(encoding); });
      for_each_block(stages_, backward, [&](SweepBlock block) {
        if (is_slow) return sweep_listed(encoding, storage.collect, sweep, block.begin, block.end);
        sweep_chunks<Codecs, Decoded<Codecs, Scalar>>(encoding, sweep, block.begin, block.end);
      });
    }
  }

  void run(Pass pass, const SplitMatrix::Operands& operands) const {
    for_each_block(split_->stages(), pass == Pass::backward || pass == Pass::backward_after_zero,
                   [&](SweepBlock block) { split_->run(pass, operands, block); });
  }

  void precondition_split(const SplitMatrix::Operands& operands) const {
    split_->load_ghosts(nullptr);
    run(Pass::forward_from_zero, operands);
    run(Pass::backward_after_zero, operands);
  }

  Vector products_of(const Colour& colour) const { return Vector(products_.data(), colour.rows.size()); }

  void relax(const Colour& colour, const ConstVector& b, const Vector& x) const {
    pyknos::spmv("N", 1, colour.matrix, x, 0, products_of(colour));
    correct(colour, b, x);
  }

  /// Updates the rows of a colour from their products.
  void correct(const Colour& colour, const ConstVector& b, const Vector& x) const {
    Kokkos::parallel_for("pyknos::gauss_seidel", over<Compressed>(colour.rows.size()),
                         RelaxRows<Compressed>{colour.rows, inverse_diagonal_, b, products_, x});
  }

  /// The uncompressed rows exist only until this returns.
  void split_by_colour(const Compressed& matrix) {
    const auto& storage = Access::storage(matrix);
    const CrsInput all = expanded(HostEncoding(storage), storage.collect);
    Options options = without_further_loss(storage);
    if (options.format == storage.encoding.format && !has_row_chunks(storage.encoding))
      options.format = Format::automatic;
    if (options.format == Format::automatic)
      options.values = storage.encoding.value_coding == ValueCoding::single ? ValueCoding::single : ValueCoding::plain;
    std::size_t most = 0;
    for (const std::vector<std::int64_t>& rows : colour_rows(all)) {
      colours_.push_back(
          {build<Compressed>(selected_rows(all, rows), options),
           to_device<typename Compressed::ordinal_type, typename Compressed::device_type>("pyknos::rows", rows)});
      most = std::max(most, rows.size());
    }
    products_ = Vector("pyknos::products", most);
  }

  std::int64_t rows_, cols_;
  Compressed matrix_;
  Vector inverse_diagonal_, products_;
  BlockSchedule stages_;
  std::shared_ptr<const SplitMatrix> split_;
  std::vector<Colour> colours_;
};

}  // namespace pyknos::detail
