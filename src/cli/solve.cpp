/// `solve` and `hpcg`, which share one instantiation of each method.
#include "commands.hpp"
#include "compressed.hpp"
#include "plots.hpp"
#include "report.hpp"
#include "vectors.hpp"

#include <pyknos/gallery/hpcg.hpp>
#include <pyknos/io/write.hpp>
#include <pyknos/solvers/bicgstab.hpp>
#include <pyknos/solvers/cg.hpp>
#include <pyknos/solvers/gmres.hpp>

#include <filesystem>

namespace pyknos::cli {
namespace {

struct MethodNames {
  const char *word, *title;
};

MethodNames names_of(KrylovMethod method) {
  if (method == KrylovMethod::gmres) return {"gmres", "GMRES"};
  if (method == KrylovMethod::bicgstab) return {"bicgstab", "BiCGStab"};
  return {"cg", "CG"};
}

bool packs_any(const VectorStorage& vectors) {
  const std::array codings{vectors.b, vectors.x, vectors.r, vectors.z, vectors.d, vectors.ad};
  return std::any_of(codings.begin(), codings.end(), [](ValueCoding coding) { return coding != ValueCoding::plain; });
}

/// A x = b, from compressing A to reporting on x.
template <class Scalar>
class System {
 public:
  using Vector = typename Cg<Matrix<Scalar>>::Vector;
  using AnyPreconditioner = std::function<void(const typename Vector::const_type&, const Vector&)>;

  System(const SolverRequest& request, Input& input, std::int64_t columns = 1)
      : request_(request), name_(input.name()) {
    const double vectors =
        2 * static_cast<double>(columns) + 9;  // b, x, the method's first five, and those of a preconditioner.
    detail::require_memory(vectors * static_cast<double>(input.shape().rows) * sizeof(Scalar));
    progress_.emplace("Compressing " + name_ + " ...");
    if (lossy()) exact_ = compressed<Scalar>(input, std::nullopt);
    timer_.reset();
    matrix_ = compressed<Scalar>(input, request.format);
    if (!lossy()) exact_ = matrix_;
    approximate_ = request.preconditioner_format ? compressed<Scalar>(input, request.preconditioner_format) : matrix_;
    input.release();
    x_ = Columns<Scalar>("pyknos::x", matrix_.numRows(), columns);
    method_ = request.method == KrylovMethod::automatic ? suitable_method() : request.method;
  }

  KrylovMethod method() const { return method_; }
  const Matrix<Scalar>& exact() const { return exact_; }
  const Matrix<Scalar>& for_preconditioner() const { return approximate_; }
  const Columns<Scalar>& x() const { return x_; }

  /// The result is judged by the exact matrix. Each type of preconditioner adds little code, since the solvers erase
  /// it.
  template <class Preconditioner>
  SolveResults solve(const Columns<Scalar>& b, const Preconditioner& preconditioner) {
    SolveResults results = iterate(b, preconditioner);
    return lossy() ? judged(b, std::move(results.columns)) : results;
  }

  /// The command's own fields amid the common ones.
  Record record(const SolveResult& result, const Record& own) const {
    Record all{{"matrix", name_},
               {"rows", matrix_.numRows()},
               {"nnz", matrix_.nnz()},
               {"format", format_of(matrix_)},
               {"lossy", matrix_.is_lossy()},
               {"bytes", matrix_.bytes()}};
    if (request_.preconditioner_format) all.emplace_back("preconditioner_format", format_of(approximate_));
    all.insert(all.end(), own.begin(), own.end());
    all.insert(all.end(), {{"iterations", result.iterations},
                           {"relative_residual", result.relative_residual},
                           {"setup_seconds", setup_seconds_},
                           {"seconds", seconds_}});
    return all;
  }

  void plot(const SolveResult& result) const {
    if (request_.plot.empty()) return;
    const auto shorter = [](const auto& a, const auto& b) { return a.size() < b.size(); };
    const std::vector<double>& longest = *std::max_element(histories_.begin(), histories_.end(), shorter);
    plot_convergence(request_.plot, {name_, names_of(method_).title, format_of(matrix_), longest,
                                     request_.stop.tolerance, result.relative_residual});
  }

 private:
  bool lossy() const { return request_.format && is_lossy(*request_.format); }

  KrylovMethod suitable_method() const {
    if (detail::is_hermitian(exact_)) return KrylovMethod::cg;
    if (packs_any(request_.vectors))
      detail::fail(name_, ": --vectors is for CG, but the matrix is not symmetric (Hermitian); GMRES has --basis");
    return KrylovMethod::gmres;
  }

  template <class Preconditioner>
  SolveResults iterate(const Columns<Scalar>& b, const Preconditioner& preconditioner) {
    if (method_ == KrylovMethod::gmres) return timed(Gmres(matrix_, request_.gmres), b, preconditioner);
    if (method_ == KrylovMethod::bicgstab) return timed(BiCgStab(matrix_), b, preconditioner);
    return timed(Cg(matrix_, request_.vectors), b, preconditioner);
  }

  template <class Solver, class Preconditioner>
  SolveResults timed(Solver solver, const Columns<Scalar>& b, const Preconditioner& preconditioner) {
    SolveOptions options = request_.stop;
    options.progress = [this](int iteration, double residual) {
      if (!request_.plot.empty()) {
        if (iteration == 1) histories_.push_back({1.0});
        histories_.back().push_back(residual);
      }
      progress_->count(iteration, residual);
    };
    setup_seconds_ = lap();
    SolveResults results = solver.solve(b, x_, preconditioner, options);
    seconds_ = lap();
    progress_.reset();
    return results;
  }

  /// A solve of no iterations applies the solvers' own test of convergence to x.
  SolveResults judged(const Columns<Scalar>& b, std::vector<SolveResult> columns) const {
    const SolveResults verdicts =
        Cg<Matrix<Scalar>>(exact_).solve(b, x_, NoPreconditioner(), {request_.stop.tolerance, 0});
    for (std::size_t k = 0; k < columns.size(); ++k) {
      const SolveResult& verdict = verdicts.columns[k];
      SolveResult& column = columns[k];
      column.relative_residual = verdict.relative_residual;
      column.weighted_residual = verdict.weighted_residual;
      if (verdict.converged() == column.converged()) continue;
      column.status = verdict.converged() ? SolveStatus::converged : SolveStatus::stalled;
      column.cause = verdict.converged() ? SolveCause::none : SolveCause::rounding;
    }
    return detail::combine(std::move(columns));
  }

  double lap() {
    Kokkos::fence();
    const double seconds = timer_.seconds();
    timer_.reset();
    return seconds;
  }

  const SolverRequest& request_;
  std::string name_;
  KrylovMethod method_ = KrylovMethod::cg;
  std::optional<Progress> progress_;
  Kokkos::Timer timer_;
  Matrix<Scalar> exact_, matrix_, approximate_;
  Columns<Scalar> x_;
  std::vector<std::vector<double>> histories_{{1.0}};  ///< Of the residuals of each right-hand side.
  double setup_seconds_ = 0;
  double seconds_ = 0;
};

std::string advice_on(SolveCause cause) {
  if (cause == SolveCause::rounding) return "rounding or lossy storage allows no less, so raise --tolerance";
  if (cause == SolveCause::slow_convergence)
    return "it converges slowly, so raise --max-iterations or try another --preconditioner";
  if (cause == SolveCause::not_hermitian)
    return "the matrix is not symmetric (Hermitian), which CG needs, so use --method gmres";
  if (cause == SolveCause::stagnation) {
    return "the residual has stopped falling, so try another --preconditioner or --method, or a longer --restart for "
           "GMRES; the matrix may also be singular";
  }
  return to_string(cause);
}

[[noreturn]] void fail_to_converge(KrylovMethod method, const SolveResults& results) {
  const auto& columns = results.columns;
  const auto failed = std::find_if(columns.begin(), columns.end(), [](const auto& one) { return !one.converged(); });
  std::ostringstream which, weighted;
  if (columns.size() > 1) which << " for right-hand side " << failed - columns.begin() + 1;
  if (failed->weighted_residual > 0)
    weighted << ", or " << failed->weighted_residual << " with rows divided by their diagonal,";
  detail::fail(names_of(method).title, " did not converge", which.str(), " (", to_string(failed->status),
               "): the relative residual is ", failed->relative_residual, weighted.str(), " after ", failed->iterations,
               " iterations; ", advice_on(failed->cause));
}

/// Null stands for a vector of ones.
Source right_hand_sides(const Solve& request, const Input& matrix) {
  if (request.rhs.empty()) {
    if (matrix.right_hand_sides() > 0) {
      print_notice(matrix.name() +
                   " holds a right-hand side, but b is all ones; to use it, give the file to --rhs as well");
    }
    return nullptr;
  }
  Source rhs = Input(request.rhs, request.limits, int_ordinals, detail::Wanted::right_hand_sides).source();
  const detail::Shape shape = rhs->shape();
  const std::int64_t rows = matrix.shape().rows;
  std::error_code ignored;
  if (rhs->right_hand_sides == 0 && shape.cols > 1 &&
      std::filesystem::equivalent(request.rhs, request.matrix, ignored)) {
    detail::fail(rhs->name, ": it holds the matrix, but no right-hand side");
  }
  if (!holds_vectors_of(rhs, rows) || vector_count(rhs, rows) == 0) {
    detail::fail(rhs->name, ": the right-hand side is ", shape.rows, " x ", shape.cols, ", but must be ", rows,
                 " x 1, or have several such columns");
  }
  return rhs;
}

template <class Scalar>
void solve_system(const Solve& request, Input& input, const Source& rhs) {
  const std::int64_t rows = input.shape().rows;
  const std::int64_t count = vector_count(rhs, rows);
  System<Scalar> system(request, input, count);
  const Columns<Scalar> b = vectors_in<Scalar>(rhs, rows);
  SolveResults result;
  if (request.preconditioner == Solve::jacobi) {
    result = system.solve(b, Jacobi<Matrix<Scalar>>(system.for_preconditioner()));
  } else if (request.preconditioner == Solve::gauss_seidel) {
    const GaussSeidel<Matrix<Scalar>> sweeps(system.for_preconditioner(), request.order);
    result = system.solve(b, typename System<Scalar>::AnyPreconditioner(std::cref(sweeps)));
  } else {
    result = system.solve(b, NoPreconditioner());
  }
  if (request.output != "-") {
    print_record(system.record(result, {{"method", names_of(system.method()).word},
                                        {"right_hand_sides", count},
                                        {"converged", result.converged()},
                                        {"status", to_string(result.status)}}),
                 request.json);
  }
  if (!request.output.empty()) write_matrix_market(request.output, system.x());
  system.plot(result);
  if (!result.converged()) fail_to_converge(system.method(), result);
}

}  // namespace

void run(const Solve& request) {
  Input input(request.matrix, request.limits);
  const detail::Shape shape = input.shape();
  detail::check_square(input.name().c_str(), shape.rows, shape.cols);
  const Source rhs = right_hand_sides(request, input);
  const bool complex = shape.complex || (rhs && rhs->shape().complex);
  (complex ? solve_system<Kokkos::complex<double>> : solve_system<double>)(request, input, rhs);
}

void run(const Hpcg& request) {
  const HpcgGrid grid{request.size[0], request.size[1], request.size[2]};
  Input input(std::string(detail::gallery_prefix) + detail::hpcg_spec(grid), request.limits);
  System<double> system(request, input);
  const Columns<double> b("pyknos::b", input.shape().rows, 1);
  spmv("N", 1, system.exact(), vectors_in<double>(nullptr, input.shape().rows), 0, b);
  const Options coarse = request.preconditioner_format.value_or(request.format.value_or(Options()));
  const auto multigrid = hpcg_multigrid(system.for_preconditioner(), grid, coarse, request.order);
  const SolveResults result = system.solve(b, System<double>::AnyPreconditioner(std::cref(multigrid)));
  print_record(system.record(result, {{"scaled_residual", result.recurrence_residual}}), request.json);
  system.plot(result);
  if (result.status == SolveStatus::breakdown || result.status == SolveStatus::non_finite)
    fail_to_converge(system.method(), result);
}

}  // namespace pyknos::cli
