// Races Belos CG with MueLu against the same solve with a compressed matrix and hierarchy, for b = 1 and a relative
// residual of 1e-8. It also counts what an iteration sends.
//
//   mpirun -n 2 perf_muelu --help
#include "problem.hpp"
#include "solve.hpp"
#include "timing.hpp"
#include "traffic.hpp"

#include <pyknos/trilinos/muelu.hpp>

#include <MueLu_CreateTpetraPreconditioner.hpp>
#include <Teuchos_CommandLineProcessor.hpp>
#include <Tpetra_Core.hpp>

#include <cstdio>

namespace {

using example::median;
using example::Operator;
using example::RCP;
using example::seconds_of;

/// MueLu's defaults, and what it needs to converge on all problems. The coarsest level moves to one rank, since the
/// direct solver of version 13.2 is wrong on several. On meshes, the estimate of the largest eigenvalue is too low for
/// the usual boost of 1.1. On elasticity, an aggregate of one node leaves zeros on the next diagonal.
Teuchos::ParameterList muelu_parameters(const example::Problem& problem, int degree, const std::string& xml) {
  Teuchos::ParameterList list;
  list.set("verbosity", "none").set("number of equations", problem.unknowns_per_node).set("coarse: max size", 500);
  list.set("repartition: enable", true).set("repartition: start level", 1).set("repartition: min rows per proc", 600);
  list.sublist("repartition: params").set("algorithm", "block");
  if (degree > 0) list.set("smoother: type", "CHEBYSHEV").sublist("smoother: params").set("chebyshev: degree", degree);
  if (problem.unknowns_per_node > 1) list.set("rap: fix zero diagonals", true);
  if (degree > 0) list.sublist("smoother: params").set("chebyshev: boost factor", 1.25);
  if (!problem.near_null.is_null()) list.sublist("user data").set("Nullspace", problem.near_null);
  if (!xml.empty()) Teuchos::updateParametersFromXmlFile(xml, Teuchos::ptr(&list));
  return list;
}

/// The difference between solves of two iterations and of one, summed over the ranks.
void print_traffic(const char* name, const RCP<const Operator>& a, const RCP<const Operator>& preconditioner,
                   const example::MultiVector& b) {
  const auto of = [&](int iterations) {
    return example::traffic_of([&] { example::solve({"CG", 0, iterations}, a, preconditioner, b); });
  };
  const example::Traffic two = of(2), one = of(1);
  const auto& comm = *b.getMap()->getComm();
  const long messages = pyknos::detail::reduce(comm, Teuchos::REDUCE_SUM, two.messages - one.messages);
  const long bytes = pyknos::detail::reduce(comm, Teuchos::REDUCE_SUM, two.bytes - one.bytes);
  if (comm.getRank() != 0) return;
  std::printf("%-8s an iteration sends %ld messages of %ld bytes in all, and has %ld collective calls\n", name,
              messages, bytes, two.collectives - one.collectives);
}

}  // namespace

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  const auto comm = Tpetra::getDefaultComm();
  std::string matrix = "96", coordinates, precision = "automatic", xml;
  int degree = 2, rounds = 7, multiplications = 30;
  bool partition = true;
  Teuchos::CommandLineProcessor options(/*throwExceptions=*/false);
  options.setOption("matrix", &matrix, "N for HPCG's stencil with N^3 rows per rank, or a file or gen: matrix");
  options.setOption("coordinates", &coordinates, "A file with the nodes' coordinates, for elasticity");
  options.setOption("partition", "no-partition", &partition, "Whether a rank's nodes are neighbours, or consecutive");
  options.setOption("degree", &degree, "That of Chebyshev's smoother, or 0 for MueLu's default smoother");
  options.setOption("xml", &xml, "A file with more parameters for MueLu");
  options.setOption("precision", &precision, "automatic, half, single or lossless");
  options.setOption("multiplications", &multiplications, "How many products the compression of A should expect");
  options.setOption("rounds", &rounds, "How often each solve is timed");
  if (options.parse(argc, argv) != Teuchos::CommandLineProcessor::PARSE_SUCCESSFUL || rounds < 1) return 2;

  const example::Problem problem = example::make_problem(comm, matrix, coordinates, partition);
  example::MultiVector b(problem.a->getRangeMap(), 1);
  b.putScalar(1);
  std::vector<double> setups, plain_solves, matrices, hierarchies, solves;
  const example::Solver solver{"CG", 1e-8, 300};
  bool good = true;
  for (int round = 1; round <= rounds; ++round) {
    RCP<MueLu::TpetraOperator<>> muelu;
    RCP<Operator> a;
    RCP<pyknos::tpetra::Multigrid<>> cycle;
    Teuchos::ParameterList parameters = muelu_parameters(problem, degree, xml);
    setups.push_back(
        seconds_of(comm, [&] { muelu = MueLu::CreateTpetraPreconditioner(RCP<Operator>(problem.a), parameters); }));
    const example::Outcome plain = example::solve(solver, problem.a, muelu, b);
    matrices.push_back(seconds_of(comm, [&] {
      a = pyknos::tpetra::compress(
          *problem.a, Teuchos::ParameterList().set("collective checks", false).set("multiplications", multiplications));
    }));
    hierarchies.push_back(seconds_of(
        comm, [&] { cycle = pyknos::tpetra::compress(*muelu, Teuchos::ParameterList().set("precision", precision)); }));
    const example::Outcome outcome = example::solve(solver, a, cycle, b);
    plain_solves.push_back(plain.seconds);
    solves.push_back(outcome.seconds);
    good = good && outcome.converged && 10 * outcome.iterations <= 11 * plain.iterations;
    if (round < rounds) continue;
    if (comm->getRank() == 0) std::printf("%s", cycle->summary().c_str());
    example::compare("CG, MueLu", *problem.a, b, plain, outcome);
    print_traffic("Trilinos", problem.a, muelu, b);
    print_traffic("Pyknos", a, cycle, b);
  }
  if (comm->getRank() == 0) {
    const double setup = median(setups), compression = median(matrices) + median(hierarchies);
    std::printf("medians: set-up %.3f s, plain solve %.3f s, compression %.3f + %.3f s, solve %.3f s\n", setup,
                median(plain_solves), median(matrices), median(hierarchies), median(solves));
    std::printf("speed-up: %.2f for the solve, %.2f with the set-up and the compression\n",
                median(plain_solves) / median(solves),
                (setup + median(plain_solves)) / (setup + compression + median(solves)));
  }
  return good ? 0 : 1;
}
