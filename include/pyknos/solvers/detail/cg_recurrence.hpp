/// The recurrence of conjugate gradients, and the vectors that it works on.
#pragma once

#include <pyknos/matrix/spmv.hpp>
#include <pyknos/solvers/cg_options.hpp>
#include <pyknos/solvers/detail/passes.hpp>
#include <pyknos/solvers/jacobi.hpp>

namespace pyknos {

struct NoPreconditioner {};

namespace detail {

/// Each step is a function, so that the caller can judge the scalars in between.
template <class Compressed>
class CgRecurrence {
 public:
  using Scalar = typename Compressed::value_type;
  using Vector = VectorOf<Compressed>;
  using ConstVector = ConstVectorOf<Compressed>;

  CgRecurrence(const Compressed& matrix, const VectorStorage& storage) : pass(matrix.numRows()), matrix_(matrix) {
    b_ = keep(storage.b, storage.loss, false);
    x_ = keep(storage.x, storage.loss, false);
    r_ = keep(storage.r, storage.loss);
    z_ = keep(storage.z, storage.loss);
    d_ = keep(storage.d, storage.loss);
    ad_ = keep(storage.ad, storage.loss);
    // The matrix and the preconditioner take plain vectors, so packed ones pass through these.
    if (r_.packed || d_.packed) input_ = new_vector();
    if (z_.packed || ad_.packed) output_ = new_vector();
  }

  /// Gets ready for a solve, and returns the user's row for each element of its vectors, or null for the user's order.
  /// The vectors are in the matrix's inner order unless the preconditioner needs the user's, as any but these two do.
  template <class Preconditioner>
  const std::uint32_t* prepare(const Preconditioner& /*preconditioner*/) {
    return user_rows_ = nullptr;
  }

  const std::uint32_t* prepare(NoPreconditioner /*none*/) { return user_rows_ = Access::storage(matrix_).user_rows(); }

  const std::uint32_t* prepare(const Jacobi<Compressed>& jacobi) {
    const VectorOf<Compressed>& inverse = jacobi.inverse_.values;
    if (inverse.size() != static_cast<std::size_t>(matrix_.numRows())) {
      fail("pyknos::Cg: the matrix has ", matrix_.numRows(), " rows, but its preconditioner has ", inverse.size());
    }
    ordering_.use_order(prepare(NoPreconditioner()));
    inverse_diagonal_ = ordering_.open(inverse);
    return user_rows_;
  }

  Operand r() const { return r_.operand(); }

  /// Sets r = b - A x, and returns its norm.
  Wide residual(const Operand& b, const ConstVector& x) {
    const Vector& product = ad_.packed ? output_ : ad_.view;
    multiply(x, product);
    return pass.dot_from(pass(operation::Subtract(), r(), b, plain(product)), r(), r()).sqrt();
  }

  /// Starts from the r of `residual`, and returns the x to work on. `finish` takes that back to the caller's.
  Operand start(const ConstVector& b, const Vector& x) {
    if (b_.packed) {
      pass(operation::Copy(), b_.operand(), plain(b));
      residual(b_.operand(), x);
    }
    if (!x_.packed) return plain(x);
    pass(operation::Copy(), x_.operand(), plain(x));
    return x_.operand();
  }

  void finish(const Vector& x) {
    if (x_.packed) pass(operation::Copy(), plain(x), x_.operand());
  }

  /// Each sets z from r, and returns (r, z).
  template <class Preconditioner>
  Wide precondition(const Preconditioner& preconditioner) {
    is_preconditioned_ = true;
    through(r_, z_, preconditioner);
    return pass.dot(r(), latest_z_ = z_.operand());
  }

  Wide precondition(NoPreconditioner /*none*/) {
    is_preconditioned_ = false;
    return pass.dot(r(), latest_z_ = r());
  }

  Wide precondition(const Jacobi<Compressed>& jacobi) {
    is_preconditioned_ = true;
    latest_z_ = z_.operand();
    return pass.dot_from(pass(operation::Precondition{jacobi.inverse_.boost}, latest_z_, plain(inverse_diagonal_), r()),
                         r(), latest_z_);
  }

  bool is_preconditioned() const { return is_preconditioned_; }

  /// Multiplies z by 2^power, which changes none of the iterates.
  void rescale_z(int power) {
    if (power == 0) return;
    pass(operation::Rescale{power}, z_.operand(), latest_z_);
    latest_z_ = z_.operand();
  }

  /// Sets d = z + beta d, and returns (d, A d).
  Wide turn(double beta) {
    beta == 0 ? pass(operation::Copy(), d_.operand(), latest_z_) : pass(operation::Turn{beta}, d_.operand(), latest_z_);
    through(d_, ad_, [&](const ConstVector& d, const Vector& ad) { multiply(d, ad); });
    return pass.dot(d_.operand(), ad_.operand());
  }

  bool is_null_direction() { return pass.norm(ad_.operand()).is_zero(); }

  /// Moves x by alpha d, and returns the norm of the new r.
  Wide step(const Operand& x, double alpha) {
    return pass.dot_from(pass(operation::Step{alpha}, x, r(), d_.operand(), ad_.operand()), r(), r()).sqrt();
  }

  /// Three plain vectors to overwrite, once the recurrence has ended.
  std::array<Vector, 3> spare_vectors() const {
    const auto spare = [&](const Kept& kept) { return kept.packed ? new_vector() : kept.view; };
    return {spare(z_), spare(d_), spare(ad_)};
  }

  VectorPasses<Compressed> pass;

 private:
  struct Kept {
    Vector view{};
    std::shared_ptr<PackedVector> packed{};

    Operand operand() const { return {view.data(), packed.get()}; }
  };

  void multiply(const ConstVector& x, const Vector& y) const {
    using Space = typename Compressed::execution_space;
    mapped_spmv<MappingFor<Space>>(Space(), "N", 1, matrix_, x, 0, y, /*is_in_inner_order=*/user_rows_ != nullptr);
  }

  Vector new_vector() const { return Vector("pyknos::cg", matrix_.numRows()); }

  Kept keep(ValueCoding coding, const LossOptions& loss, bool own_memory = true) const {
    if (coding == ValueCoding::plain) return {own_memory ? new_vector() : Vector()};
    if (!runs_on_host<typename Compressed::execution_space>) fail("pyknos::Cg: a GPU needs plain vectors");
    return {{}, std::make_shared<PackedVector>(scalar_kind<Scalar>, matrix_.numRows(), coding, loss)};
  }

  /// Calls f(in, out) with plain vectors.
  template <class F>
  void through(const Kept& in, const Kept& out, const F& f) {
    if (in.packed) pass(operation::Copy(), plain(input_), in.operand());
    f(ConstVector(in.packed ? input_ : in.view), out.packed ? output_ : out.view);
    if (out.packed) pass(operation::Copy(), out.operand(), plain(output_));
  }

  Compressed matrix_;
  const std::uint32_t* user_rows_ = nullptr;
  ContiguousColumn<Compressed> ordering_;
  ConstVector inverse_diagonal_;  ///< That of a Jacobi, in the order of the vectors.
  Kept b_, x_, r_, z_, d_, ad_;
  Vector input_, output_;
  Operand latest_z_{};  ///< z, or r itself if there is no preconditioner.
  bool is_preconditioned_ = false;
};

}  // namespace detail
}  // namespace pyknos
