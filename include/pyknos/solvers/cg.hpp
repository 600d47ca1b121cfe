#pragma once

#include <pyknos/matrix/spmv.hpp>
#include <pyknos/solvers/cg_options.hpp>
#include <pyknos/solvers/detail/passes.hpp>
#include <pyknos/solvers/jacobi.hpp>

#include <cmath>

namespace pyknos {

struct NoPreconditioner {};

/// Preconditioned conjugate gradients for a Hermitian positive definite matrix in any format. The workspace is
/// allocated once, and serves one solve at a time.
template <class Compressed>
class Cg {
 public:
  using Vector = detail::VectorOf<Compressed>;
  using ConstVector = detail::ConstVectorOf<Compressed>;

  /// Throws Error if the matrix is not square.
  explicit Cg(const Compressed& matrix, const VectorStorage& storage = {}) : matrix_(matrix), pass_(matrix.numRows()) {
    const detail::Region region("pyknos::Cg::setup");
    detail::check_square("pyknos::Cg", matrix.numRows(), matrix.numCols());
    b_ = keep(storage.b, storage.loss, false);
    x_ = keep(storage.x, storage.loss, false);
    r_ = keep(storage.r, storage.loss);
    z_ = keep(storage.z, storage.loss);
    d_ = keep(storage.d, storage.loss);
    ad_ = keep(storage.ad, storage.loss);
    // The matrix and the preconditioner take plain vectors, so packed ones pass through these.
    if (r_.packed || d_.packed) input_ = Vector("pyknos::cg", matrix.numRows());
    if (z_.packed || ad_.packed) output_ = Vector("pyknos::cg", matrix.numRows());
  }

  /// Improves x towards the solution of A x = b. A preconditioner is anything that can be called with (r, z) and sets
  /// z to an approximation of A^-1 r, such as Jacobi, GaussSeidel or Multigrid.
  template <class Preconditioner = NoPreconditioner>
  CgResult solve(const ConstVector& b, const Vector& x, const Preconditioner& preconditioner = {},
                 const CgOptions& options = {}) {
    const detail::Region region("pyknos::Cg::solve");
    detail::check_system("pyknos::Cg", matrix_.numRows(), matrix_.numCols(), b, x);
    if (!(options.tolerance >= 0) || options.max_iterations < 0) {
      detail::fail("pyknos::Cg: the tolerance is ", options.tolerance, " and the iteration limit ",
                   options.max_iterations, ", but neither may be negative");
    }
    const double b_norm = std::sqrt(pass_(detail::operation::Dot(), plain(b), plain(b)));
    CgResult result;
    if (b_norm == 0) {
      if (pass_(detail::operation::CountNonzeros(), plain(b)) > 0)
        detail::fail("pyknos::Cg: b is not zero, but so small that its norm underflows; scale it");
      Kokkos::deep_copy(x, 0);
      return result;
    }
    if (b_.packed) pass_(detail::operation::Copy(), b_.operand(), plain(b));

    // The recurrence drifts from the truth, so CG starts anew from the true residual for as long as that helps.
    result.recurrence_residual = result.relative_residual = residual(plain(b), x) / b_norm;
    for (double before = std::numeric_limits<double>::infinity();;) {
      if (!std::isfinite(result.relative_residual)) return with(result, SolveStatus::non_finite);
      if (result.relative_residual <= options.tolerance) return with(result, SolveStatus::converged);
      if (result.status != SolveStatus::converged) return result;
      if (result.relative_residual > before / 2) return with(result, SolveStatus::stalled);
      before = result.relative_residual;

      if (b_.packed) residual(b_.operand(), x);
      if (x_.packed) pass_(detail::operation::Copy(), x_.operand(), plain(x));
      result.status = iterate(x_.packed ? x_.operand() : plain(x), b_norm, preconditioner, options, result);
      if (x_.packed) pass_(detail::operation::Copy(), plain(x), x_.operand());
      result.relative_residual = residual(plain(b), x) / b_norm;
    }
  }

 private:
  using Scalar = typename Compressed::value_type;
  using Operand = detail::Operand;

  struct Kept {
    Vector view{};
    std::shared_ptr<detail::PackedVector> packed{};
    Operand operand() const { return {view.data(), packed.get()}; }
  };

  Kept keep(ValueCoding coding, const LossOptions& loss, bool own_memory = true) const {
    if (coding == ValueCoding::plain) return {own_memory ? Vector("pyknos::cg", matrix_.numRows()) : Vector()};
    if (!detail::runs_on_host<typename Compressed::execution_space>)
      detail::fail("pyknos::Cg: a GPU needs plain vectors");
    return {{}, std::make_shared<detail::PackedVector>(detail::scalar_kind<Scalar>, matrix_.numRows(), coding, loss)};
  }

  static Operand plain(const ConstVector& v) { return {const_cast<Scalar*>(v.data())}; }

  static CgResult with(CgResult result, SolveStatus status) {
    result.status = status;
    return result;
  }

  /// Calls f(in, out) with plain vectors.
  template <class F>
  void through(const Kept& in, const Kept& out, const F& f) {
    if (in.packed) pass_(detail::operation::Copy(), plain(input_), in.operand());
    f(ConstVector(in.packed ? input_ : in.view), out.packed ? output_ : out.view);
    if (out.packed) pass_(detail::operation::Copy(), out.operand(), plain(output_));
  }

  /// Sets r, and returns its norm.
  double residual(const Operand& b, const Vector& x) {
    const Vector& product = ad_.packed ? output_ : ad_.view;
    spmv("N", 1, matrix_, x, 0, product);
    return std::sqrt(pass_(detail::operation::Subtract(), r_.operand(), b, plain(product)));
  }

  /// Each returns z and its product with r.
  template <class Preconditioner>
  std::pair<Operand, double> precondition(const Preconditioner& preconditioner) {
    through(r_, z_, preconditioner);
    return {z_.operand(), pass_(detail::operation::Dot(), r_.operand(), z_.operand())};
  }
  std::pair<Operand, double> precondition(NoPreconditioner /*none*/) {
    return {r_.operand(), pass_(detail::operation::Dot(), r_.operand(), r_.operand())};
  }
  std::pair<Operand, double> precondition(const Jacobi<Compressed>& jacobi) {
    const ConstVector inverse = jacobi.inverse_;
    if (inverse.size() != static_cast<std::size_t>(matrix_.numRows())) {
      detail::fail("pyknos::Cg: the matrix has ", matrix_.numRows(), " rows, but its preconditioner has ",
                   inverse.size());
    }
    return {z_.operand(), pass_(detail::operation::Scale(), z_.operand(), plain(inverse), r_.operand())};
  }

  /// Goes on from r until the recurrence converges or something else ends it.
  template <class Preconditioner>
  SolveStatus iterate(const Operand& x, double b_norm, const Preconditioner& preconditioner, const CgOptions& options,
                      CgResult& result) {
    using Real = detail::Real<Scalar>;
    const auto failure = [&](double product) {
      // A recurrence that has fallen this far underflows, through no fault of the matrix.
      constexpr double negligible = std::is_same_v<Real, float> ? 1e-15 : 1e-100;
      if (product == 0 && result.recurrence_residual < negligible) return SolveStatus::stalled;
      return std::isfinite(product) ? SolveStatus::breakdown : SolveStatus::non_finite;
    };
    for (double last_rz = 0; result.iterations < options.max_iterations;) {
      const auto [z, rz] = precondition(preconditioner);
      if (!(rz > 0 && std::isfinite(rz))) return failure(rz);
      last_rz == 0 ? pass_(detail::operation::Copy(), d_.operand(), z)
                   : pass_(detail::operation::Turn{rz / last_rz}, d_.operand(), z);
      last_rz = rz;
      through(d_, ad_, [&](const ConstVector& d, const Vector& ad) { spmv("N", 1, matrix_, d, 0, ad); });
      const double dad = pass_(detail::operation::Dot(), d_.operand(), ad_.operand());
      if (!(dad > 0 && std::isfinite(dad))) return failure(dad);
      const double rr = pass_(detail::operation::Step{rz / dad}, x, r_.operand(), d_.operand(), ad_.operand());
      result.recurrence_residual = std::sqrt(rr) / b_norm;
      ++result.iterations;
      if (options.progress) options.progress(result.iterations, result.recurrence_residual);
      if (result.recurrence_residual <= options.tolerance) return SolveStatus::converged;
    }
    return SolveStatus::out_of_iterations;
  }

  Compressed matrix_;
  detail::VectorPasses<Compressed> pass_;
  Kept b_, x_, r_, z_, d_, ad_;
  Vector input_, output_;
};

/// |b - A x| / |b|. With the exact matrix it gives the true residual of a solve that used a lossy one.
template <class Compressed>
double relative_residual(const Compressed& matrix, const detail::ConstVectorOf<Compressed>& b,
                         const detail::ConstVectorOf<Compressed>& x) {
  using detail::operation::Dot;
  const detail::VectorOf<Compressed> r("pyknos::residual", b.size());
  Kokkos::deep_copy(r, b);
  detail::VectorPasses<Compressed> pass(static_cast<std::int64_t>(r.size()));
  const detail::Operand operand{r.data()};
  const double bb = pass(Dot(), operand, operand);
  spmv("N", -1, matrix, x, 1, r);
  const double rr = pass(Dot(), operand, operand);
  return rr == 0 ? 0 : std::sqrt(rr / bb);
}

}  // namespace pyknos
