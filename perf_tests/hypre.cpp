// The peer of the multigrid: hypre's BoomerAMG under CG or GMRES(30). scripts/race_solvers.py runs it.
#include "support/arguments.hpp"

#include <pyknos/core/error.hpp>
#include <pyknos/io/detail/files.hpp>

#include <HYPRE.h>
#include <HYPRE_parcsr_ls.h>
#include <Kokkos_Core.hpp>
#include <mpi.h>

#include <iostream>
#include <numeric>

namespace {

constexpr const char* usage =
    R"(usage: mpiexec -n RANKS perf_hypre MATRIX [--gmres] [--unknowns N] [--strength X] [--aggressive] [--max-iterations N]
Solves A x = 1 to a relative residual of 1e-8, and prints the times and the true residual as JSON.)";

/// One rank's rows, which are an equal share of the nodes.
struct Rows {
  Rows(const std::string& path, int unknowns) {
    const auto source = pyknos::detail::read_source(path, {}, {INT32_MAX, INT32_MAX});
    const pyknos::detail::Shape shape = source->shape();
    if (shape.complex || shape.rows != shape.cols || shape.rows % unknowns != 0)
      pyknos::detail::fail(path, ": the matrix must be real and square, with whole nodes of ", unknowns, " unknowns");
    int rank = 0, ranks = 1;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    const auto start = [&](int number) { return shape.rows / unknowns * number / ranks * unknowns; };
    numbers.resize(start(rank + 1) - start(rank));
    std::iota(numbers.begin(), numbers.end(), first = static_cast<HYPRE_BigInt>(start(rank)));
    last = static_cast<HYPRE_BigInt>(start(rank + 1) - 1);
    std::vector<std::int64_t> row;
    for (const HYPRE_BigInt number : numbers) {
      row.resize(lengths.emplace_back(source->length(number)));
      values.resize(values.size() + row.size());
      source->copy(number, row.data(), values.data() + columns.size());
      columns.insert(columns.end(), row.begin(), row.end());
      own.push_back(std::count_if(row.begin(), row.end(),
                                  [&](std::int64_t column) { return column >= first && column <= last; }));
      others.push_back(lengths.back() - own.back());
    }
  }

  HYPRE_BigInt first = 0, last = 0;
  std::vector<HYPRE_BigInt> numbers, columns;
  std::vector<HYPRE_Int> lengths, own, others;
  std::vector<double> values;
};

HYPRE_ParCSRMatrix to_matrix(Rows& rows) {
  HYPRE_IJMatrix matrix = nullptr;
  HYPRE_IJMatrixCreate(MPI_COMM_WORLD, rows.first, rows.last, rows.first, rows.last, &matrix);
  HYPRE_IJMatrixSetObjectType(matrix, HYPRE_PARCSR);
  HYPRE_IJMatrixSetDiagOffdSizes(matrix, rows.own.data(), rows.others.data());
  HYPRE_IJMatrixInitialize(matrix);
  HYPRE_IJMatrixSetValues(matrix, rows.numbers.size(), rows.lengths.data(), rows.numbers.data(), rows.columns.data(),
                          rows.values.data());
  HYPRE_IJMatrixAssemble(matrix);
  void* object = nullptr;
  HYPRE_IJMatrixGetObject(matrix, &object);
  return static_cast<HYPRE_ParCSRMatrix>(object);
}

HYPRE_ParVector filled(const Rows& rows, double value) {
  HYPRE_IJVector vector = nullptr;
  HYPRE_IJVectorCreate(MPI_COMM_WORLD, rows.first, rows.last, &vector);
  HYPRE_IJVectorSetObjectType(vector, HYPRE_PARCSR);
  HYPRE_IJVectorInitialize(vector);
  HYPRE_IJVectorAssemble(vector);
  void* object = nullptr;
  HYPRE_IJVectorGetObject(vector, &object);
  HYPRE_ParVectorSetConstantValues(static_cast<HYPRE_ParVector>(object), value);
  return static_cast<HYPRE_ParVector>(object);
}

double now() {
  MPI_Barrier(MPI_COMM_WORLD);
  return MPI_Wtime();
}

void solve(pyknos::bench::Arguments arguments) {
  const bool by_gmres = arguments.flag("--gmres");
  const int unknowns = arguments.positive("--unknowns", 1);
  const int most = arguments.positive("--max-iterations", 1000);
  HYPRE_Solver amg = nullptr, krylov = nullptr;
  HYPRE_BoomerAMGCreate(&amg);
  HYPRE_BoomerAMGSetMaxIter(amg, 1);
  HYPRE_BoomerAMGSetTol(amg, 0);
  HYPRE_BoomerAMGSetNumFunctions(amg, unknowns);
  HYPRE_BoomerAMGSetStrongThreshold(amg, std::stod(arguments.text("--strength", "0.25")));
  HYPRE_BoomerAMGSetAggNumLevels(amg, arguments.flag("--aggressive") ? 1 : 0);
  if (by_gmres) {
    HYPRE_ParCSRGMRESCreate(MPI_COMM_WORLD, &krylov);
    HYPRE_ParCSRGMRESSetKDim(krylov, 30);
    HYPRE_ParCSRGMRESSetTol(krylov, 1e-8);
    HYPRE_ParCSRGMRESSetMaxIter(krylov, most);
    HYPRE_ParCSRGMRESSetPrecond(krylov, HYPRE_BoomerAMGSolve, HYPRE_BoomerAMGSetup, amg);
  } else {
    HYPRE_ParCSRPCGCreate(MPI_COMM_WORLD, &krylov);
    HYPRE_ParCSRPCGSetTwoNorm(krylov, 1);
    HYPRE_ParCSRPCGSetTol(krylov, 1e-8);
    HYPRE_ParCSRPCGSetMaxIter(krylov, most);
    HYPRE_ParCSRPCGSetPrecond(krylov, HYPRE_BoomerAMGSolve, HYPRE_BoomerAMGSetup, amg);
  }
  Rows rows(arguments.operands(1, 1)[0], unknowns);
  HYPRE_ParVector b = filled(rows, 1), x = filled(rows, 0);

  const double start = now();
  HYPRE_ParCSRMatrix a = to_matrix(rows);
  const double assembled = now();
  (by_gmres ? HYPRE_ParCSRGMRESSetup : HYPRE_ParCSRPCGSetup)(krylov, a, b, x);
  const double set_up = now();
  (by_gmres ? HYPRE_ParCSRGMRESSolve : HYPRE_ParCSRPCGSolve)(krylov, a, b, x);
  const double solved = now();

  HYPRE_Int iterations = 0;
  (by_gmres ? HYPRE_ParCSRGMRESGetNumIterations : HYPRE_ParCSRPCGGetNumIterations)(krylov, &iterations);
  double bb = 0, rr = 0;
  HYPRE_ParVectorInnerProd(b, b, &bb);
  HYPRE_ParCSRMatrixMatvec(-1, a, x, 1, b);
  HYPRE_ParVectorInnerProd(b, b, &rr);
  if (rows.first != 0) return;
  std::cout << R"({"version": ")" << HYPRE_RELEASE_VERSION << R"(", "iterations": )" << iterations
            << R"(, "relative_residual": )" << (std::isfinite(rr) ? std::sqrt(rr / bb) : 1)
            << R"(, "assembly_seconds": )" << assembled - start << R"(, "setup_seconds": )" << set_up - assembled
            << R"(, "seconds": )" << solved - set_up << "}\n";
}

}  // namespace

int main(int argc, char** argv) try {
  if (pyknos::bench::Arguments(argc, argv).flag("--help")) {
    std::cout << usage << '\n';
    return 0;
  }
  MPI_Init(&argc, &argv);
  HYPRE_Init();
  {
    const Kokkos::ScopeGuard kokkos;  // The file's reader runs on its threads.
    solve({argc, argv});
  }
  HYPRE_Finalize();
  return MPI_Finalize();
} catch (const std::exception& error) {
  std::cerr << argv[0] << ": " << error.what() << '\n';
  return 1;
}
