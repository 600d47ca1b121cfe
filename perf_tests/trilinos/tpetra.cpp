// Races the adapter against Tpetra::CrsMatrix: apply, and Belos CG without a preconditioner.
//
//   mpirun -n 2 perf_tpetra N         HPCG's stencil with N^3 rows a rank
//   mpirun -n 2 perf_tpetra MATRIX    a file or "gen:" matrix; apply only
//
// Google Benchmark is not used, since each rank would choose its own number of iterations.
#include "solve.hpp"
#include "timing.hpp"

#include <pyknos/trilinos/tpetra.hpp>

#include <Tpetra_Core.hpp>

#include <cstdio>

using example::median;
using example::seconds_of;

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  const auto comm = Tpetra::getDefaultComm();
  const std::string name = argc > 1 ? argv[1] : "104";
  const bool stencil = name.find_first_not_of("0123456789") == std::string::npos;
  const auto a = stencil ? example::hpcg_matrix(comm, std::stoi(name)) : example::load_matrix(comm, name);

  Teuchos::RCP<pyknos::tpetra::Matrix<>> compressed;
  const double setup = seconds_of(comm, [&] { compressed = pyknos::tpetra::compress(*a); });

  example::MultiVector x(a->getDomainMap(), 1);
  example::MultiVector y(a->getRangeMap(), 1);
  x.randomize();
  example::MultiVector imported(a->getColMap(), 1);
  imported.randomize();
  const auto multiply_locally = [&] {
    pyknos::spmv("N", 1, compressed->local(), imported.getLocalViewDevice(Tpetra::Access::ReadOnly), 0,
                 y.getLocalViewDevice(Tpetra::Access::ReadWrite));
  };

  std::vector<double> plain_times, compressed_times, local_times;
  for (int round = 0; round < 5; ++round) {  // In turns, so that a change in the machine's load meets both.
    for (int i = 0; i < 7; ++i) plain_times.push_back(seconds_of(comm, [&] { a->apply(x, y); }));
    for (int i = 0; i < 7; ++i) compressed_times.push_back(seconds_of(comm, [&] { compressed->apply(x, y); }));
    for (int i = 0; i < 7; ++i) local_times.push_back(seconds_of(comm, multiply_locally));
  }

  if (comm->getRank() == 0) {
    const auto& local = compressed->local();
    const std::size_t crs_bytes =
        local.nnz() * (sizeof(double) + sizeof(int)) + (local.numRows() + 1) * sizeof(std::size_t);
    std::printf("rank 0: %d rows, %zu entries, %.1f MB as CRS, %.1f MB as %s, compressed in %.3f s\n", local.numRows(),
                local.nnz(), crs_bytes / 1e6, local.bytes() / 1e6, pyknos::to_string(local.format()).c_str(), setup);
    std::printf("apply: Tpetra %.3f ms, Pyknos %.3f ms (%.3f without communication), speedup %.2f\n",
                1e3 * median(plain_times), 1e3 * median(compressed_times), 1e3 * median(local_times),
                median(plain_times) / median(compressed_times));
  }
  if (!stencil) return 0;

  const auto b = example::times_ones(*a);
  const example::Outcome plain = example::solve({"CG"}, a, Teuchos::null, b);
  const example::Outcome outcome = example::solve({"CG"}, compressed, Teuchos::null, b);
  const bool good = example::compare("CG", *a, b, plain, outcome);
  if (comm->getRank() == 0) std::printf("CG: speedup %.2f\n", plain.seconds / outcome.seconds);
  return good ? 0 : 1;
}
