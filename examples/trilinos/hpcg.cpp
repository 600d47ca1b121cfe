// HPCG's problem over MPI ranks, as in Lindquist's 2018 study of compressed CG, which had 60 ranks and N = 96. It is
// solved with Tpetra and Ifpack2, and then with Pyknos. Neither time is an HPCG rating.
//
//   mpirun -n 2 example_hpcg [N]    N^3 rows a rank, for a multiple of 8
#include "solve.hpp"

#include <pyknos/trilinos/tpetra.hpp>

#include <Tpetra_Core.hpp>

#include <functional>
#include <iostream>
#include <vector>

namespace {

using example::Crs;
using example::MultiVector;
using example::Operator;
using example::RCP;

struct Level {
  RCP<const Operator> a;
  RCP<const Operator> sweep_from_zero;
  std::function<void(const MultiVector& b, MultiVector& x)> sweep;
};

Level plain_level(const RCP<const Crs>& a) {
  Teuchos::ParameterList parameters;
  const auto from_zero =
      example::ifpack2("RELAXATION", a, parameters.set("relaxation: type", "Symmetric Gauss-Seidel"));
  const auto onwards = example::ifpack2("RELAXATION", a, parameters.set("relaxation: zero starting solution", false));
  return {a, from_zero, [=](const MultiVector& b, MultiVector& x) { onwards->apply(b, x); }};
}

Level compressed_level(const Crs& a) {
  const auto compressed = pyknos::tpetra::compress(a);
  const auto smoother = pyknos::tpetra::gauss_seidel(*compressed);
  return {compressed, smoother, [=](const MultiVector& b, MultiVector& x) { smoother->smooth(b, x); }};
}

/// Calls f(coarse row, fine row) for the points of a rank's cube that have even coordinates.
template <class F>
void for_coarse_points(int n, const F& f) {
  int coarse = 0;
  for (int z = 0; z < n; z += 2) {
    for (int y = 0; y < n; y += 2) {
      for (int x = 0; x < n; x += 2) f(coarse++, (z * n + y) * n + x);
    }
  }
}

/// HPCG's V-cycle: a symmetric sweep before and after the coarse grid, which samples every other point.
class Multigrid final : public Operator {
 public:
  Multigrid(std::vector<Level> levels, int n) : levels_(std::move(levels)), n_(n) {
    for (std::size_t i = 1; i < levels_.size(); ++i) {
      const auto coarse = levels_[i].a->getDomainMap();
      work_.push_back(
          {MultiVector(levels_[i - 1].a->getRangeMap(), 1), MultiVector(coarse, 1), MultiVector(coarse, 1)});
    }
  }

  RCP<const example::Map> getDomainMap() const override { return levels_[0].a->getRangeMap(); }
  RCP<const example::Map> getRangeMap() const override { return levels_[0].a->getDomainMap(); }

  void apply(const MultiVector& b, MultiVector& x, Teuchos::ETransp, double alpha, double beta) const override {
    if (alpha != 1 || beta != 0 || b.getNumVectors() != 1)
      throw std::invalid_argument("Multigrid takes one unscaled vector");
    cycle(0, b, x);
  }

 private:
  struct Work {
    MultiVector product, coarse_b, coarse_x;
  };

  void cycle(std::size_t level, const MultiVector& b, MultiVector& x) const {
    levels_[level].sweep_from_zero->apply(b, x);
    if (level + 1 == levels_.size()) return;
    Work& work = work_[level];
    levels_[level].a->apply(x, work.product);
    sample_residual(n_ >> level, b, work);
    cycle(level + 1, work.coarse_b, work.coarse_x);
    correct(n_ >> level, work, x);
    levels_[level].sweep(b, x);
  }

  static void sample_residual(int n, const MultiVector& b, Work& work) {
    const auto wanted = b.getData(0);
    const auto reached = work.product.getData(0);
    const auto residual = work.coarse_b.getDataNonConst(0);
    for_coarse_points(n, [&](int coarse, int fine) { residual[coarse] = wanted[fine] - reached[fine]; });
  }

  static void correct(int n, const Work& work, MultiVector& x) {
    const auto correction = work.coarse_x.getData(0);
    const auto solution = x.getDataNonConst(0);
    for_coarse_points(n, [&](int coarse, int fine) { solution[fine] += correction[coarse]; });
  }

  std::vector<Level> levels_;
  int n_;
  mutable std::vector<Work> work_;
};

}  // namespace

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  const auto comm = Tpetra::getDefaultComm();
  const int n = argc > 1 ? static_cast<int>(std::strtol(argv[1], nullptr, 10)) : 16;
  if (n <= 0 || n % 8 != 0) {
    if (comm->getRank() == 0) std::cerr << "usage: example_hpcg [N], where N is a positive multiple of 8\n";
    return 2;
  }

  const auto a = example::hpcg_matrix(comm, n);
  std::vector<Level> plain, compressed;
  for (int level = 0; level < 4; ++level) {
    const auto matrix = level == 0 ? a : example::hpcg_matrix(comm, n >> level);
    plain.push_back(plain_level(matrix));
    compressed.push_back(compressed_level(*matrix));
  }

  const auto b = example::times_ones(*a);
  const auto solve = [&](const std::vector<Level>& levels) {
    // HPCG's 50 iterations, unless a small grid reaches the rounding error first.
    return example::solve({"CG", 1e-12, 50}, levels[0].a, Teuchos::rcp(new Multigrid(levels, n)), b);
  };
  const example::Outcome before = solve(plain);
  return example::compare("HPCG", *a, b, before, solve(compressed)) ? 0 : 1;
}
