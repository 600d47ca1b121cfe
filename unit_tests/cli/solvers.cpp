/// The commands that solve: solve and hpcg.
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

const std::string two_by_two = coordinate + "2 2 4\n1 1 5\n1 2 -2\n2 1 -2\n2 2 4\n";

TEST_F(Program, SolveIsRightAtAnyScaleAndWithPenaltyRows) {
  write("s.mtx", two_by_two);
  for (const std::string power : {"e-165", "e160"}) {
    write("b.mtx", std::string(real_array).append("2 1\n3").append(power).append("\n2").append(power).append("\n"));
    std::vector<double> x = numbers_in(output("solve s.mtx --rhs b.mtx --preconditioner none -o -"));
    for (double& number : x) number /= std::stod('1' + power);
    EXPECT_THAT(x, are_near({1, 1}));
  }
  write("held.mtx", coordinate + "3 3 7\n1 1 1e30\n1 2 -1\n2 1 -1\n2 2 2\n2 3 -1\n3 2 -1\n3 3 1\n");
  write("b.mtx", real_array + "3 1\n2e30\n0\n0\n");
  EXPECT_THAT(numbers_in(output("solve held.mtx --rhs b.mtx -o -")), are_near({2, 2, 2}));
  write("negative.mtx", coordinate + "2 2 4\n1 1 -5\n1 2 2\n2 1 2\n2 2 -4\n");
  EXPECT_THAT(numbers_in(output("solve negative.mtx -o -")), are_near({-6.0 / 16, -7.0 / 16}));
}

TEST_F(Program, ASingularSolveWritesAUsefulXAndNamesTheCause) {
  write("free.mtx", coordinate + "3 3 7\n1 1 1\n1 2 -1\n2 1 -1\n2 2 2\n2 3 -1\n3 2 -1\n3 3 1\n");
  write("b.mtx", real_array + "3 1\n0.142857\n0.571429\n-0.714285\n");
  const Result result = run("solve free.mtx --rhs b.mtx -o -");
  EXPECT_EQ(result.status, 1);
  EXPECT_THAT(result.err, HasSubstr("singular"));
  const std::vector<double> x = numbers_in(result.out);
  EXPECT_NEAR(x.at(0) - x.at(1), 1.0 / 7, 1e-5);
  EXPECT_NEAR(x.at(1) - x.at(2), 5.0 / 7, 1e-5);
  EXPECT_LT(std::abs(x.at(0)), 2);
}

TEST_F(Program, VectorsMayBeSeveralOrARow) {
  write("s.mtx", two_by_two);
  write("b.mtx", real_array + "2 2\n3\n2\n1\n6\n");
  EXPECT_EQ(results("solve s.mtx --rhs b.mtx -o x.mtx --plot p.svg").at("right_hand_sides"), 2);
  EXPECT_THAT(numbers_in(read("x.mtx")), are_near({1, 1, 1, 2}));
  write("b.mtx", real_array + "2 2\n3\n2\nnan\n6\n");
  EXPECT_THAT(run("solve s.mtx --rhs b.mtx").err, HasSubstr("for right-hand side 2 (non-finite)"));
  for (const std::string& b :
       {real_array + "1 2\n3\n2\n", std::string("%%MatrixMarket vector array real general\n2\n3\n2\n")}) {
    write("b.mtx", b);
    EXPECT_THAT(numbers_in(output("solve s.mtx --rhs b.mtx -o -")), are_near({1, 1}));
    EXPECT_THAT(numbers_in(output("spmv s.mtx --x b.mtx -o -")), are_near({11, 2}));
  }
}

TEST_F(Program, ARightHandSideInTheMatrixFileIsUsedOrMentioned) {
  write("s.rsa",
        "\n4 1 1 1 1\nRSA 2 2 3 0\n(3I2) (3I2) (3F4.1) (2F4.1)\nF 1 0\n 1 3 4\n 1 2 2\n 5.0-2.0 4.0\n 1.0 6.0\n");
  const Result used = run("solve s.rsa --rhs s.rsa -o -");
  EXPECT_THAT(numbers_in(used.out), are_near({1, 2}));
  EXPECT_EQ(used.err, "");
  const Result ignored = run("solve s.rsa -o -");
  EXPECT_EQ(ignored.status, 0);
  EXPECT_THAT(ignored.err, HasSubstr("s.rsa holds a right-hand side, but b is all ones"));
  write("s.mtx", two_by_two);
  expect_failure(1, "solve s.mtx --rhs ./s.mtx", "it holds the matrix, but no right-hand side");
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
  write("mixed.mtx", coordinate + "2 2 2\n1 1 1\n2 2 -1\n");
  EXPECT_THAT(run("solve mixed.mtx --method cg").err, HasSubstr("not positive definite"));
  EXPECT_EQ(results("solve mixed.mtx").at("method"), "gmres");
}

TEST_F(Program, SolveNamesWhyItFailed) {
  write("lower.mtx", coordinate + "3 3 5\n1 1 2\n2 1 -1\n2 2 2\n3 2 -1\n3 3 2\n");
  EXPECT_THAT(run("solve lower.mtx --method cg --max-iterations 9").err, HasSubstr("not symmetric"));
  EXPECT_THAT(run("solve gen:diffusion7:6 --tolerance 0").err, HasSubstr("raise --tolerance"));
}

TEST_F(Program, SolveChoosesItsMethodBySymmetry) {
  write("s.mtx", two_by_two);
  EXPECT_EQ(results("solve s.mtx").at("method"), "cg");
  write("n.mtx", coordinate + "3 3 6\n1 1 1e30\n2 1 -1\n2 2 2\n2 3 1\n3 2 -1\n3 3 2\n");
  write("b.mtx", real_array + "3 2\n1e30\n6\n4\n0\n3\n1\n");
  const std::string solve = "solve n.mtx --rhs b.mtx --tolerance 1e-14 -o x.mtx ";
  for (const auto& [options, method] : {std::pair{"", "gmres"},
                                        {"--restart 2 --basis single", "gmres"},
                                        {"--method bicgstab --plot p.svg", "bicgstab"}}) {
    EXPECT_EQ(results(solve + options).at("method"), method);
    EXPECT_THAT(numbers_in(read("x.mtx")), are_near({1, 2, 3, 0, 1, 1}));
  }
  EXPECT_THAT(read("p.svg"), HasSubstr("BiCGStab on"));
  EXPECT_GT(results(solve + "--restart 1").at("iterations"), results(solve).at("iterations"));
  EXPECT_THAT(run(solve + "--max-iterations 1").err, HasSubstr("GMRES did not converge"));
  expect_failure(1, solve + "--vectors x=single", "--vectors is for CG");
  expect_failure(2, solve + "--method gmres --vectors x=single", "--vectors needs --method cg");
  expect_failure(2, solve + "--method cg --restart 5", "--restart needs --method gmres");
  expect_failure(2, solve + "--method bicgstab --basis single", "--basis needs --method gmres");
  expect_failure(2, solve + "--restart 0", "--restart");
}

TEST_F(Program, EachMethodGivesTheSameBitsOnAnyNumberOfThreads) {
  for (const std::string options : {"cg --format domains", "cg --format csr", "gmres", "bicgstab"}) {
    const std::string solve = "solve gen:scattered-mesh:9000 --tolerance 1e-3 -o - --method " + options;
    EXPECT_TRUE(output(solve, "OMP_NUM_THREADS=1") == output(solve, "OMP_NUM_THREADS=3")) << options;
  }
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

TEST_F(Program, SolveWithAmgShowsItsLevelsAndGivesTheSameBitsOnAnyThreads) {
  const std::string solve = "solve gen:scattered-mesh:40000 --preconditioner amg";
  const json result = results(solve + " -o x.mtx", "OMP_NUM_THREADS=1");
  EXPECT_EQ(result.at("converged"), true);
  EXPECT_EQ(result.at("levels").at(0).at("rows"), 40000);
  EXPECT_EQ(result.at("levels").at(0).at("precision"), "half");
  EXPECT_THAT(output(solve + " -o y.mtx", "OMP_NUM_THREADS=3"),
              testing::ContainsRegex("level +rows +nonzeros +block +precision +bytes"));
  EXPECT_TRUE(read("x.mtx") == read("y.mtx"));
  EXPECT_THAT(numbers_in(output("spmv gen:scattered-mesh:40000 --x x.mtx -o -")),
              testing::Each(testing::DoubleNear(1, 1e-5)));

  const json control = results(solve + " --format csr --preconditioner-format csr");
  EXPECT_EQ(control.at("format"), "csr");
  EXPECT_GT(control.at("hierarchy_bytes").get<double>(), 2 * result.at("hierarchy_bytes").get<double>());
  EXPECT_NEAR(control.at("iterations").get<double>(), result.at("iterations").get<double>(), 1);
}

TEST_F(Program, SolveWithAmgTakesCoordinatesAndRefusesWhatDoesNotSuitIt) {
  std::string places = real_array + "300 3\n", shuffled = places;
  for (int i = 0; i < 900; ++i) {
    places += std::to_string(i % 300 + i * i % 7) + '\n';
    shuffled += std::to_string(i * i % 97) + '\n';
  }
  write("places.mtx", places);
  write("shuffled.mtx", shuffled);
  expect_failure(1, "solve gen:elasticity:300 --preconditioner amg --coordinates shuffled.mtx",
                 "do not match the matrix");
  const json result = results("solve gen:elasticity:300 --preconditioner amg --coordinates places.mtx");
  EXPECT_EQ(result.at("levels").at(0).at("block_size"), 3);
  EXPECT_EQ(result.at("levels").at(1).at("block_size"), 6);
  expect_failure(1, "solve gen:elasticity:301 --preconditioner amg --coordinates places.mtx",
                 "coordinates are 300 x 3");
  expect_failure(2, "solve gen:mesh:300 --coordinates places.mtx", "--coordinates needs --preconditioner amg");
  expect_failure(2, "solve gen:mesh:300 --preconditioner amg --precision quarter", "not quarter");
}

TEST_F(Program, ALongSolveSuggestsAmg) {
  EXPECT_EQ(run("solve gen:laplace7:10").err, "");
  std::string chain = "%%MatrixMarket matrix coordinate real symmetric\n500 500 999\n1 1 2\n";
  for (int row = 2; row <= 500; ++row) {
    const std::string number = std::to_string(row);
    chain.append(number)
        .append(" ")
        .append(number)
        .append(" 2\n")
        .append(number)
        .append(" ")
        .append(std::to_string(row - 1))
        .append(" -1\n");
  }
  write("chain.mtx", chain);
  EXPECT_THAT(run("solve chain.mtx").err, HasSubstr("--preconditioner amg"));
  EXPECT_EQ(run("solve chain.mtx --preconditioner amg").err, "");
}

}  // namespace
}  // namespace pyknos::test
