/// `solve` and `hpcg`, which share one instantiation of CG.
#include "commands.hpp"
#include "compressed.hpp"
#include "plots.hpp"
#include "report.hpp"

#include <pyknos/gallery/hpcg.hpp>
#include <pyknos/io/write.hpp>
#include <pyknos/solvers/cg.hpp>

namespace pyknos::cli {
namespace {

/// A x = b, from compressing A to reporting on x.
template <class Scalar>
class System {
 public:
  using Vector = typename Cg<Matrix<Scalar>>::Vector;
  using AnyPreconditioner = std::function<void(const typename Vector::const_type&, const Vector&)>;

  System(const CgRequest& request, Input& input) : request_(request), name_(input.name()) {
    constexpr int vectors = 10;  // b, x, CG's four, and those of a preconditioner.
    detail::require_memory(vectors * static_cast<double>(input.shape().rows) * sizeof(Scalar));
    progress_.emplace("Compressing " + name_ + " ...");
    if (lossy()) exact_ = compressed<Scalar>(input, std::nullopt);
    timer_.reset();
    matrix_ = compressed<Scalar>(input, request.format);
    if (!lossy()) exact_ = matrix_;
    approximate_ = request.preconditioner_format ? compressed<Scalar>(input, request.preconditioner_format) : matrix_;
    input.release();
    x_ = Vector("pyknos::x", matrix_.numRows());
  }

  const Matrix<Scalar>& exact() const { return exact_; }
  const Matrix<Scalar>& for_preconditioner() const { return approximate_; }
  const Vector& x() const { return x_; }

  Vector ones() const {
    Vector vector("pyknos::ones", matrix_.numRows());
    Kokkos::deep_copy(vector, Scalar(1));
    return vector;
  }

  /// The result is judged by the exact matrix.
  template <class Preconditioner>
  CgResult solve(const Vector& b, const Preconditioner& preconditioner) {
    Cg<Matrix<Scalar>> cg(matrix_, request_.vectors);
    CgOptions options = request_.stop;
    options.progress = [this](int iteration, double residual) {
      if (!request_.plot.empty()) history_.push_back(residual);
      progress_->count(iteration, residual);
    };
    setup_seconds_ = lap();
    CgResult result = cg.solve(b, x_, preconditioner, options);
    seconds_ = lap();
    progress_.reset();
    if (!lossy()) return result;
    result.relative_residual = relative_residual(exact_, b, x_);
    if (result.converged()) result.status = SolveStatus::stalled;
    if (result.relative_residual <= options.tolerance) result.status = SolveStatus::converged;
    return result;
  }

  /// The command's own fields amid the common ones.
  Record record(const CgResult& result, const Record& own) const {
    Record all{{"matrix", name_},
               {"rows", matrix_.numRows()},
               {"nnz", matrix_.nnz()},
               {"format", format_of(matrix_)},
               {"bytes", matrix_.bytes()}};
    if (request_.preconditioner_format) all.emplace_back("preconditioner_format", format_of(approximate_));
    all.insert(all.end(), own.begin(), own.end());
    all.insert(all.end(), {{"iterations", result.iterations},
                           {"relative_residual", result.relative_residual},
                           {"setup_seconds", setup_seconds_},
                           {"seconds", seconds_}});
    return all;
  }

  void plot(const CgResult& result) const {
    if (request_.plot.empty()) return;
    plot_convergence(request_.plot,
                     {name_, format_of(matrix_), history_, request_.stop.tolerance, result.relative_residual});
  }

 private:
  bool lossy() const { return request_.format && is_lossy(*request_.format); }

  double lap() {
    Kokkos::fence();
    const double seconds = timer_.seconds();
    timer_.reset();
    return seconds;
  }

  const CgRequest& request_;
  std::string name_;
  std::optional<Progress> progress_;
  Kokkos::Timer timer_;
  Matrix<Scalar> exact_, matrix_, approximate_;
  Vector x_;
  std::vector<double> history_{1.0};
  double setup_seconds_ = 0;
  double seconds_ = 0;
};

/// Whether A and its conjugate transpose differ on a vector by more than rounding.
template <class Scalar>
bool is_not_hermitian(const Matrix<Scalar>& a) {
  using Vector = typename System<Scalar>::Vector;
  const Vector u("pyknos::probe", a.numRows());
  const Vector product("pyknos::probe", a.numRows());
  const auto host = Kokkos::create_mirror_view(u);
  for (std::size_t i = 0; i < host.size(); ++i) host(i) = std::sin(static_cast<double>(i) * static_cast<double>(i) + 1);
  Kokkos::deep_copy(u, host);
  spmv("H", 1, a, u, 0, product);
  return relative_residual(a, product, u) > 1e-10;
}

[[noreturn]] void fail_to_converge(const CgResult& result, bool unsymmetric = false) {
  const char* advice = "";
  if (result.status == SolveStatus::breakdown) advice = "; the matrix or the preconditioner is not positive definite";
  if (result.status == SolveStatus::stalled)
    advice = "; rounding or lossy storage allows no less, so raise --tolerance";
  if (unsymmetric) advice = "; the matrix is not symmetric (Hermitian), which CG needs";
  detail::fail("CG did not converge (", to_string(result.status), "): the relative residual is ",
               result.relative_residual, " after ", result.iterations, " iterations", advice);
}

template <class Scalar>
void solve_system(const Solve& request, Input& input, const Source& rhs) {
  using Vector = typename System<Scalar>::Vector;
  System<Scalar> system(request, input);
  const Vector b = rhs ? detail::to_array<Vector>(*rhs) : system.ones();
  CgResult result;
  if (request.preconditioner == Solve::jacobi) {
    result = system.solve(b, Jacobi<Matrix<Scalar>>(system.for_preconditioner()));
  } else if (request.preconditioner == Solve::gauss_seidel) {
    const GaussSeidel<Matrix<Scalar>> sweeps(system.for_preconditioner(), request.order);
    result = system.solve(b, typename System<Scalar>::AnyPreconditioner(std::cref(sweeps)));
  } else {
    result = system.solve(b, NoPreconditioner());
  }
  if (request.output != "-") {
    print_record(system.record(result, {{"converged", result.converged()}, {"status", to_string(result.status)}}),
                 request.json);
  }
  if (!request.output.empty()) write_matrix_market(request.output, system.x());
  system.plot(result);
  if (!result.converged()) fail_to_converge(result, is_not_hermitian(system.exact()));
}

}  // namespace

void run(const Solve& request) {
  Input input(request.matrix, request.limits);
  const detail::Shape shape = input.shape();
  detail::check_square(input.name().c_str(), shape.rows, shape.cols);
  const Source rhs = request.rhs.empty() ? nullptr : Input(request.rhs, request.limits).source();
  if (rhs && (rhs->shape().rows != shape.rows || rhs->shape().cols != 1)) {
    detail::fail(rhs->name, ": the right-hand side is ", rhs->shape().rows, " x ", rhs->shape().cols, ", but must be ",
                 shape.rows, " x 1");
  }
  const bool complex = shape.complex || (rhs && rhs->shape().complex);
  (complex ? solve_system<Kokkos::complex<double>> : solve_system<double>)(request, input, rhs);
}

void run(const Hpcg& request) {
  const HpcgGrid grid{request.size[0], request.size[1], request.size[2]};
  Input input(std::string(detail::gallery_prefix) + detail::hpcg_spec(grid), request.limits);
  System<double> system(request, input);
  const System<double>::Vector b("pyknos::b", input.shape().rows);
  spmv("N", 1, system.exact(), system.ones(), 0, b);
  const Options coarse = request.preconditioner_format.value_or(request.format.value_or(Options()));
  const auto multigrid = hpcg_multigrid(system.for_preconditioner(), grid, coarse, request.order);
  const CgResult result = system.solve(b, System<double>::AnyPreconditioner(std::cref(multigrid)));
  print_record(system.record(result, {{"scaled_residual", result.recurrence_residual}}), request.json);
  system.plot(result);
  if (result.status == SolveStatus::breakdown || result.status == SolveStatus::non_finite) fail_to_converge(result);
}

}  // namespace pyknos::cli
