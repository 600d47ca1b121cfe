/// The commands that run CG: solve and hpcg.
#include "program.hpp"

#include <iterator>

namespace pyknos::test {
namespace {

/// The real numbers after the sizes of a Matrix Market array.
std::vector<double> numbers_in(const std::string& file) {
  std::istringstream text(file.substr(file.find('\n', file.find('\n') + 1)));
  return {std::istream_iterator<double>(text), {}};
}

auto are_near(const std::vector<double>& expected) { return testing::Pointwise(testing::DoubleNear(1e-12), expected); }

double residual_of(const json& result) { return result.at("relative_residual").get<double>(); }

TEST_F(Program, SolveFindsTheSolution) {
  write("s.mtx", coordinate + "2 2 4\n1 1 4\n1 2 1\n2 1 1\n2 2 3\n");
  write("b.mtx", real_array + "2 1\n6\n7\n");
  for (const std::string preconditioner : {"jacobi", "gauss-seidel", "none"}) {
    const json result = results("solve s.mtx --rhs b.mtx -o x.mtx --preconditioner " + preconditioner);
    EXPECT_EQ(result.at("converged"), true);
    EXPECT_EQ(result.at("iterations"), 2);
    EXPECT_THAT(numbers_in(read("x.mtx")), are_near({1, 2}));
  }
  EXPECT_THAT(numbers_in(output("solve s.mtx -o -")), are_near({2.0 / 11, 3.0 / 11}));
}

TEST_F(Program, SolveTakesAHermitianMatrix) {
  write("h.mtx", "%%MatrixMarket matrix coordinate complex hermitian\n2 2 3\n1 1 2 0\n2 1 0 -1\n2 2 2 0\n");
  EXPECT_THAT(numbers_in(output("solve h.mtx -o -")), are_near({2.0 / 3, -1.0 / 3, 2.0 / 3, 1.0 / 3}));
}

TEST_F(Program, SolvePrintsItsResultsWhenItFails) {
  const Result result = run("solve gen:diffusion7:8 --max-iterations 3 --json --plot p.svg");
  EXPECT_EQ(result.status, 1);
  EXPECT_THAT(result.err, HasSubstr("did not converge"));
  EXPECT_EQ(json::parse(result.out).at("status"), "out of iterations");
  EXPECT_THAT(read("p.svg"), HasSubstr("3 iterations"));
  write("negative.mtx", coordinate + "1 1 1\n1 1 -1\n");
  EXPECT_THAT(run("solve negative.mtx").err, HasSubstr("not positive definite"));
}

TEST_F(Program, SolveNamesWhyItFailed) {
  write("lower.mtx", coordinate + "3 3 5\n1 1 2\n2 1 -1\n2 2 2\n3 2 -1\n3 3 2\n");
  EXPECT_THAT(run("solve lower.mtx --max-iterations 9").err, HasSubstr("not symmetric"));
  EXPECT_THAT(run("solve gen:diffusion7:6 --tolerance 0").err, HasSubstr("raise --tolerance"));
}

TEST_F(Program, AnOutputIsCheckedBeforeTheWork) {
  const std::string matrix = read("a.mtx");
  for (const char* command : {"spmv a.mtx -o ./a.mtx", "analyze a.mtx --plot a.mtx", "compress a.mtx -o a.mtx"}) {
    expect_failure(2, command, "would be overwritten");
  }
  EXPECT_EQ(read("a.mtx"), matrix);
  expect_failure(1, "solve gen:hpcg:2 -o nowhere/x.mtx", "there is no folder nowhere");
}

TEST_F(Program, SolveChecksItsArguments) {
  expect_failure(2, "solve a.mtx --order rows", "needs --preconditioner gauss-seidel");
  expect_failure(1, "solve a.mtx", "a.mtx: the matrix is 3 x 2, but must be square");
  expect_failure(1, "solve gen:hpcg:2 --rhs a.mtx", "but must be 8 x 1");
  expect_failure(2, "solve a.mtx --vectors q=single", "expected one of b, x, r, z, d, ad");
  expect_failure(2, "solve a.mtx --preconditioner-format zip", "--preconditioner-format");
  expect_failure(2, "hpcg --size 8x8x12", "multiples of 8, not 12");
}

TEST_F(Program, ALossySolveIsJudgedByTheExactMatrix) {
  const std::string solve = "solve gen:diffusion7:8 --tolerance 1e-11 ";
  const Result lossy = run(solve + "--format tiled+single --json");
  EXPECT_EQ(lossy.status, 1);
  EXPECT_EQ(json::parse(lossy.out).at("converged"), false);
  EXPECT_GT(residual_of(json::parse(lossy.out)), 1e-9);
  EXPECT_LE(residual_of(results(solve + "--preconditioner gauss-seidel --preconditioner-format tiled+single")), 1e-11);
  EXPECT_GT(residual_of(json::parse(run(solve + "--vectors x=single --json").out)), 1e-9);
}

TEST_F(Program, HpcgGivesTheReferenceResidual) {
  const json result = results("hpcg --size 64 --order rows");
  EXPECT_EQ(result.at("iterations"), 50);
  EXPECT_NEAR(result.at("scaled_residual").get<double>(), 1.13589e-11, 0.005e-11);
}

TEST_F(Program, HpcgRunsOutOfMemoryWithAMessage) {
  const std::string cap = "ulimit -v 1000000 && OMP_NUM_THREADS=2";
  if (run("info a.mtx", cap).status != 0) GTEST_SKIP() << "this build needs more address space just to start";
  expect_failure(1, "hpcg --size 1024", "out of memory", cap);
}

}  // namespace
}  // namespace pyknos::test
