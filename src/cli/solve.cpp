/// `solve` and `hpcg`, which share one instantiation of each method.
#include "system.hpp"

#include <pyknos/gallery/hpcg.hpp>
#include <pyknos/solvers/near_null.hpp>

#include <filesystem>

namespace pyknos::cli {
namespace {

std::string advice_on(SolveCause cause, bool has_amg) {
  if (has_amg && (cause == SolveCause::slow_convergence || cause == SolveCause::stagnation)) {
    return "multigrid does not seem to suit this matrix; elasticity needs --coordinates, and a nonsymmetric matrix may "
           "need --smoother l1-jacobi, while edge elements, waves and saddle points need a preconditioner of their "
           "own, or a direct solver";
  }
  if (cause == SolveCause::rounding) return "rounding or lossy storage allows no less, so raise --tolerance";
  if (cause == SolveCause::slow_convergence)
    return "it converges slowly, so raise --max-iterations or try --preconditioner amg";
  if (cause == SolveCause::not_hermitian)
    return "the matrix is not symmetric (Hermitian), which CG needs, so use --method gmres";
  if (cause == SolveCause::stagnation) {
    return "the residual has stopped falling, so try another --preconditioner or --method, or a longer --restart for "
           "GMRES; the matrix may also be singular";
  }
  return to_string(cause);
}

[[noreturn]] void fail_to_converge(KrylovMethod method, const SolveResults& results, bool has_amg = false) {
  const auto& columns = results.columns;
  const auto failed = std::find_if(columns.begin(), columns.end(), [](const auto& one) { return !one.converged(); });
  std::ostringstream which, weighted;
  if (columns.size() > 1) which << " for right-hand side " << failed - columns.begin() + 1;
  if (failed->weighted_residual > 0)
    weighted << ", or " << failed->weighted_residual << " with rows divided by their diagonal,";
  detail::fail(names_of(method).title, " did not converge", which.str(), " (", to_string(failed->status),
               "): the relative residual is ", failed->relative_residual, weighted.str(), " after ", failed->iterations,
               " iterations; ", advice_on(failed->cause, has_amg));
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
  Source rhs = array_in(request.rhs, request, detail::Wanted::right_hand_sides);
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

/// The library matches the rows to the matrix.
detail::NearNullInput coordinates_in(const Source& file) {
  const detail::Shape shape = file->shape();
  if (!shape.complex && shape.rows == 1 && shape.cols > 3) return Coordinates(vectors_in<double>(file, shape.cols));
  if (shape.complex || shape.cols < 1 || shape.cols > 3 || shape.rows == 0) {
    detail::fail(file->name, ": the coordinates are ", shape.rows, " x ", shape.cols,
                 ", but must be real, with a row for each node and 1 to 3 columns");
  }
  return Coordinates(detail::to_array<Columns<double>>(*file));
}

detail::NearNullInput near_null_of(const Solve& request, std::int64_t rows) {
  if (!request.coordinates.empty()) return coordinates_in(array_in(request.coordinates, request));
  if (request.near_null.empty()) return {};
  const Source file = array_in(request.near_null, request);
  if (!holds_vectors_of(file, rows) || vector_count(file, rows) == 0) {
    detail::fail(file->name, ": the near-null vectors are ", file->shape().rows, " x ", file->shape().cols,
                 ", but must have ", rows, " rows, and a column for each vector");
  }
  if (file->shape().complex) return NearNull(vectors_in<Kokkos::complex<double>>(file, rows));
  return NearNull(vectors_in<double>(file, rows));
}

std::vector<Record> records_of(const std::vector<LevelInfo>& levels) {
  std::vector<Record> records;
  records.reserve(levels.size());
  for (const LevelInfo& level : levels) {
    records.push_back({{"rows", level.rows},
                       {"nnz", level.nnz},
                       {"block_size", level.block_size},
                       {"precision", to_string(level.precision)},
                       {"bytes", level.bytes},
                       {"direct", level.is_direct}});
  }
  return records;
}

void print_levels(const std::vector<LevelInfo>& levels) {
  print_line("");
  const Table table({{"level"},
                     {"rows", Table::right, 10},
                     {"nonzeros", Table::right, 11},
                     {"block"},
                     {"precision"},
                     {"bytes", Table::right, 12},
                     {"solved by", Table::left}});
  for (const LevelInfo& level : levels) {
    table.print({std::to_string(&level - levels.data()), std::to_string(level.rows), std::to_string(level.nnz),
                 std::to_string(level.block_size), to_string(level.precision), std::to_string(level.bytes),
                 level.is_direct ? "its inverse" : "smoothing"});
  }
}

template <class Scalar>
SolveResults solve_preconditioned(const Solve& request, System<Scalar>& system, const Columns<Scalar>& b) {
  if (request.preconditioner == Solve::amg) return system.solve_with_amg(b);
  if (request.preconditioner == Solve::jacobi) return system.solve(b, Jacobi(system.for_preconditioner()));
  if (request.preconditioner == Solve::none) return system.solve(b, NoPreconditioner());
  return system.solve(b, GaussSeidel(system.for_preconditioner(), request.order));
}

template <class Scalar>
void solve_system(const Solve& request, Input& input, const Source& rhs, const detail::NearNullInput& near_null) {
  const std::int64_t rows = input.shape().rows;
  const std::int64_t count = vector_count(rhs, rows);
  const bool has_amg = request.preconditioner == Solve::amg;
  auto system = has_amg ? System<Scalar>(request, input, count, near_null) : System<Scalar>(request, input, count);
  const SolveResults result = solve_preconditioned(request, system, vectors_in<Scalar>(rhs, rows));
  if (request.output != "-") {
    Record own{{"method", names_of(system.method()).word},
               {"right_hand_sides", count},
               {"converged", result.converged()},
               {"status", to_string(result.status)}};
    if (has_amg)
      own.insert(own.end(),
                 {{"hierarchy_bytes", system.amg()->bytes()}, {"levels", records_of(system.amg()->levels())}});
    print_record(system.record(result, own), request.json);
    if (has_amg && !request.json) print_levels(system.amg()->levels());
  }
  if (!request.output.empty()) write_vectors(request.output, system.x());
  system.plot(result);
  if (!result.converged()) fail_to_converge(system.method(), result, has_amg);
  if (constexpr int many = 200; !has_amg && result.iterations > many)
    print_notice("this took " + std::to_string(result.iterations) +
                 " iterations; --preconditioner amg may be much faster");
}

}  // namespace

void run(const Solve& request) {
  Input input(request.matrix, request);
  const detail::Shape shape = input.shape();
  detail::check_square(input.name().c_str(), shape.rows, shape.cols);
  const Source rhs = right_hand_sides(request, input);
  const detail::NearNullInput near_null = near_null_of(request, shape.rows);
  const bool complex = shape.complex || (rhs && rhs->shape().complex) || near_null.is_complex;
  (complex ? solve_system<Kokkos::complex<double>> : solve_system<double>)(request, input, rhs, near_null);
}

void run(const Hpcg& request) {
  const HpcgGrid grid{request.size[0], request.size[1], request.size[2]};
  Input input(std::string(detail::gallery_prefix) + detail::hpcg_spec(grid), request);
  System<double> system(request, input);
  const Columns<double> b("pyknos::b", input.shape().rows, 1);
  spmv("N", 1, system.exact(), vectors_in<double>(nullptr, input.shape().rows), 0, b);
  const Options coarse = request.preconditioner_format.value_or(request.format.value_or(Options()));
  const auto multigrid = hpcg_multigrid(system.for_preconditioner(), grid, coarse, request.order);
  const SolveResults result = system.solve(b, multigrid);
  print_record(system.record(result, {{"scaled_residual", result.recurrence_residual}}), request.json);
  system.plot(result);
  if (result.status == SolveStatus::breakdown || result.status == SolveStatus::non_finite)
    fail_to_converge(system.method(), result);
}

}  // namespace pyknos::cli
