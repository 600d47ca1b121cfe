#pragma once

#include "commands.hpp"
#include "compressed.hpp"
#include "plots.hpp"
#include "report.hpp"
#include "vectors.hpp"

#include <pyknos/io/detail/source_rows.hpp>
#include <pyknos/solvers/detail/krylov/any_solver.hpp>
#include <pyknos/solvers/detail/multigrid/reordered_amg.hpp>

namespace pyknos::cli {

struct MethodNames {
  const char *word, *title;
};

inline MethodNames names_of(KrylovMethod method) {
  if (method == KrylovMethod::gmres) return {"gmres", "GMRES"};
  if (method == KrylovMethod::bicgstab) return {"bicgstab", "BiCGStab"};
  return {"cg", "CG"};
}

/// A x = b, from compressing A to reporting on x.
template <class Scalar>
class System {
 public:
  using Amg = detail::ReorderedAmg<Matrix<Scalar>>;

  System(const SolverRequest& request, Input& input, std::int64_t columns = 1)
      : request_(request), name_(input.name()) {
    begin(input, columns);
    if (lossy()) exact_ = compressed<Scalar>(input, std::nullopt);
    timer_.reset();
    matrix_ = compressed<Scalar>(input, request.format);
    approximate_ = request.preconditioner_format ? compressed<Scalar>(input, request.preconditioner_format) : matrix_;
    end(input, columns);
  }

  /// With a multigrid, in whose order the matrix is kept.
  System(const Solve& request, Input& input, std::int64_t columns, const detail::NearNullInput& near_null)
      : request_(request), name_(input.name()) {
    begin(input, columns);
    input.source();  // A .pyk is expanded before the clock starts, as any other file is read.
    timer_.reset();
    detail::naming_errors(name_, [&] {
      constexpr double copies = 4;  // The set-up holds about as much as so many copies of the matrix.
      detail::require_memory(copies * static_cast<double>(input.shape().nnz) * (sizeof(Scalar) + 4));
      amg_.emplace(detail::rows_of(input.source(), detail::scalar_kind<Scalar>), near_null, request.multigrid,
                   [&](const detail::CrsInput& rows, bool is_hermitian) {
                     matrix_ = detail::build_level<Matrix<Scalar>>({rows, Precision::full, request.format});
                     if (lossy()) exact_ = detail::build_level<Matrix<Scalar>>({rows});
                     is_hermitian_ = is_hermitian;
                   });
    });
    end(input, columns);
  }

  KrylovMethod method() const { return method_; }
  const Matrix<Scalar>& exact() const { return exact_; }
  const Matrix<Scalar>& for_preconditioner() const { return approximate_; }
  const Columns<Scalar>& x() const { return x_; }
  const std::optional<Amg>& amg() const { return amg_; }

  /// The result is judged by the exact matrix. Each type of preconditioner adds little code, since the solvers erase
  /// it.
  template <class Preconditioner>
  SolveResults solve(const Columns<Scalar>& b, const Preconditioner& preconditioner) {
    SolveResults results = iterate(b, preconditioner);
    return lossy() ? judged(b, std::move(results.columns)) : results;
  }

  SolveResults solve_with_amg(const Columns<Scalar>& b) {
    typename Amg::Columns ordered;
    amg_->to_inner(detail::vectors_of<const Scalar>(b), ordered);
    SolveResults results = solve(ordered, *amg_);
    amg_->to_user(x_, detail::vectors_of<Scalar>(ordered));
    x_ = ordered;
    if (!lossy()) seconds_ += lap();
    return results;
  }

  /// The command's own fields amid the common ones.
  Record record(const SolveResult& result, const Record& own) const {
    Record all{{"matrix", name_},
               {"rows", matrix_.numRows()},
               {"nnz", matrix_.nnz()},
               {"format", format_of(matrix_)},
               {"lossy", matrix_.is_lossy()},
               {"bytes", matrix_.bytes()}};
    if (request_.preconditioner_format && !amg_) all.emplace_back("preconditioner_format", format_of(approximate_));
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

  void begin(const Input& input, std::int64_t columns) {
    // b, x, the method's first five vectors, and those of a preconditioner.
    const double vectors = 2 * static_cast<double>(columns) + 9;
    detail::require_memory(vectors * static_cast<double>(input.shape().rows) * sizeof(Scalar));
    progress_.emplace("Compressing " + name_ + " ...");
  }

  void end(Input& input, std::int64_t columns) {
    if (!lossy()) exact_ = matrix_;
    x_ = Columns<Scalar>("pyknos::x", matrix_.numRows(), columns);
    if (method_ == KrylovMethod::automatic && !amg_) is_hermitian_ = detail::is_hermitian(exact_);
    if (method_ != KrylovMethod::cg && !is_hermitian_ && !detail::packed_codings(request_.vectors).empty())
      detail::fail(name_, ": --vectors is for CG, but the matrix is not symmetric (Hermitian); GMRES has --basis");
    input.release();
  }

  template <class Preconditioner>
  SolveResults iterate(const Columns<Scalar>& b, const Preconditioner& preconditioner) {
    detail::AnySolver<Matrix<Scalar>> solver(matrix_, method_, is_hermitian_, request_.gmres, request_.vectors);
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
    method_ = solver.method();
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
  KrylovMethod method_ = request_.method;
  bool is_hermitian_ = false;  ///< Tested only if the method is automatic, or by a multigrid's set-up.
  std::optional<Progress> progress_;
  Kokkos::Timer timer_;
  Matrix<Scalar> exact_, matrix_, approximate_;
  std::optional<Amg> amg_;
  Columns<Scalar> x_;
  std::vector<std::vector<double>> histories_{{1.0}};  ///< Of the residuals of each right-hand side.
  double setup_seconds_ = 0;
  double seconds_ = 0;
};

}  // namespace pyknos::cli
