#include "method.hpp"
#include "solvers.hpp"
#include "support/program.hpp"

namespace pyknos::bench {
namespace {

constexpr const char* usage = R"(usage: perf_hpcg [--size N] [--format NAME] [--rounds N]
Times HPCG's solver on an N x N x N grid (default: 104), with Pyknos in a format (default: auto), in 3 rounds by default.
On one thread: 50 iterations in the order of the rows, against the same solver on plain CRS.
On more: to the residual of those 50 iterations, against plain CRS with the same blocks on the same threads, and against
a solver made of Kokkos Kernels.
)";

struct Trial {
  std::string name;
  Solver solve;
  double setup_seconds;
  std::vector<double> seconds{};
  int iterations = 0;
  double residual = 0;
};

template <class Make>
Trial set_up(const char* name, const Make& make) {
  const Kokkos::Timer timer;
  Solver solve = make();
  return {name, std::move(solve), timer.seconds()};
}

void compare_solvers(Arguments arguments) {
  const int size = arguments.positive("--size", 104);
  const Options format = parse_format(arguments.text("--format", "auto"));
  const int rounds = arguments.positive("--rounds", 3);
  arguments.operands(0, 0);
  const HpcgGrid grid{size, size, size};
  const bool alone = Host().concurrency() == 1;

  const auto exact = hpcg_matrix<HostMatrix>(grid);
  const HostVector b("b", exact.numRows()), x("x", exact.numRows());
  Kokkos::deep_copy(x, 1.0);
  pyknos::spmv("N", 1, exact, x, 0, b);

  CgOptions options{0, 50};
  Kokkos::deep_copy(x, 0.0);
  pyknos_cg(exact, hpcg_multigrid(exact, grid, {}, SweepOrder::rows))(b, x, options);
  // On a small grid the iterations end in rounding errors, which no two solvers share.
  const double goal = std::max(relative_residual(exact, b, x), 1e-12);
  if (!alone) options = {goal, 1000};

  std::vector<Trial> trials{set_up("plain-crs", [&] { return plain_crs_solver(grid); })};
  if (!alone) trials.push_back(set_up("kokkos-kernels", [&] { return kokkos_kernels_solver(grid); }));
  trials.push_back(set_up("pyknos", [&] {
    const auto matrix = hpcg_matrix<HostMatrix>(grid, format);
    return pyknos_cg(matrix, hpcg_multigrid(matrix, grid, format));
  }));
  for (int round = 0; round < rounds; ++round) {
    for (Trial& trial : trials) {
      Kokkos::deep_copy(x, 0.0);
      const Kokkos::Timer timer;
      trial.iterations = trial.solve(b, x, options);
      trial.seconds.push_back(timer.seconds());
      trial.residual = relative_residual(exact, b, x);
      if (!(trial.residual <= 1.01 * goal))
        detail::fail(trial.name, " left a residual of ", trial.residual, ", not ", goal);
    }
  }
  for (const Trial& trial : trials) {
    add_entry("hpcg/" + std::to_string(size) + '/' + trial.name, median(trial.seconds),
              {{"speedup", median(trials[0].seconds) / median(trial.seconds)},
               {"cg_iterations", trial.iterations},
               {"residual", trial.residual},
               {"setup_seconds", trial.setup_seconds}});
  }
  print_entries();
}

}  // namespace
}  // namespace pyknos::bench

int main(int argc, char** argv) {
  using namespace pyknos::bench;
  return run_program(argc, argv, usage, compare_solvers);
}
