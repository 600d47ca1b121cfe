#include "program.hpp"

namespace pyknos::test {
namespace {

using testing::StartsWith;

TEST_F(Program, HelpAndVersionGoToStandardOutput) {
  EXPECT_THAT(output("--help"), HasSubstr("gen:hpcg:104"));
  EXPECT_THAT(output("spmv --help"), HasSubstr("--mode"));
  EXPECT_THAT(output("bench --help"), HasSubstr("tiled"));
  EXPECT_EQ(output("--version"), "pyknos " PYKNOS_PROJECT_VERSION "\n");
}

TEST_F(Program, WrongUsageExitsWithTwo) {
  expect_failure(2, "", "a command is needed");
  expect_failure(2, "multiply a.mtx", "unknown command or option multiply");
  expect_failure(2, "info", "MATRIX");
  expect_failure(2, "info a.mtx --fast", "--fast");
  expect_failure(2, "spmv a.mtx", "--output");
  expect_failure(2, "spmv a.mtx -o y.mtx --mode X", "--mode");
  expect_failure(2, "spmv a.mtx -o y.mtx --format zip", "unknown format \"zip\"; the formats are auto, ");
  expect_failure(2, "spmv a.mtx -o - --json", "both need standard output");
  expect_failure(2, "bench a.mtx --rounds 0", "--rounds");
}

TEST_F(Program, BadInputExitsWithOne) {
  write("bad.mtx", coordinate + "2 2 1\n3 1 1\n");
  expect_failure(1, "info bad.mtx --json", "pyknos: bad.mtx: line 3: the row index 3 is out of range");
  expect_failure(1, "info - <bad.mtx", "standard input: line 3");
  expect_failure(1, "bench absent.mtx", "absent.mtx: cannot open it");
  expect_failure(1, "info gen:hpcg:x", "gen:hpcg:x: ");
  expect_failure(1, "info a.mtx --max-entries 3", "over the limit of 3");
  expect_failure(1, "spmv a.mtx --x a.mtx -o y.mtx", "x is 3 x 2, but a 3 x 2 matrix in mode N needs 2 rows");
  EXPECT_FALSE(std::filesystem::exists(path("y.mtx")));
}

TEST_F(Program, OutputThatCannotBeWrittenIsAFailure) {
  if (!std::filesystem::exists("/dev/full")) GTEST_SKIP() << "there is no /dev/full";
  expect_failure(1, "info a.mtx >/dev/full", "standard output: cannot write it");
  expect_failure(1, "spmv a.mtx -o - >/dev/full", "standard output: cannot write it");
}

TEST_F(Program, HugeSizesAreRefusedWithinAGigabyte) {
  const std::string cap = "ulimit -v 1000000 && OMP_NUM_THREADS=2";
  if (run("info a.mtx", cap).status != 0) GTEST_SKIP() << "this build needs more address space just to start";
  for (const auto& [sizes, cause] : {std::pair{"1000000000000 1 1", "(max_dimension)"},
                                     {"1 1 1000000000000", "(max_entries)"},
                                     {"300000000 1 1", "huge.mtx: out of memory"}}) {
    write("huge.mtx", coordinate + sizes + "\n1 1 1\n");
    expect_failure(1, "info huge.mtx", cause, cap);
  }
}

TEST_F(Program, InfoDescribesAMatrix) {
  EXPECT_EQ(json::parse(output("info - --json", "cat a.mtx |")), json::parse(R"({
    "matrix": "standard input", "rows": 3, "cols": 2, "nnz": 4, "field": "real", "distinct_values": 3,
    "stored_zeros": 1, "shortest_row": 0, "mean_row": 1.3333333333333333, "longest_row": 2, "empty_rows": 1,
    "bandwidth": 2, "crs_bytes": 64})"));
  EXPECT_THAT(output("info gen:hpcg:4"), HasSubstr("nnz              1000\n"));
  write("z.mtx", complex_array + "3 1\n1 0\n1 3\n1 -0\n");
  EXPECT_EQ(json::parse(output("info z.mtx --json")).at("distinct_values"), 2);
  write("none.mtx", coordinate + "0 0 0\n");
  EXPECT_EQ(json::parse(output("info none.mtx --json")).at("shortest_row"), 0);
}

TEST_F(Program, FileNamesStayText) {
  write("\"\x1b\xff.mtx", read("a.mtx"));
  EXPECT_EQ(json::parse(output("info '\"\x1b\xff.mtx' --json")).at("matrix"), "\"\x1b\xef\xbf\xbd.mtx");
  EXPECT_THAT(output("info '\"\x1b\xff.mtx'"), HasSubstr("\"?\xff.mtx"));
}

TEST_F(Program, SpmvMultiplies) {
  EXPECT_EQ(json::parse(output("spmv a.mtx -o y.mtx --format tiled --json")).at("format"), "tiled");
  EXPECT_EQ(read("y.mtx"), real_array + "3 1\n2\n0\n2.1\n");
  write("x.mtx", real_array + "3 2\n1\n5\n3\n0\n0\n1\n");
  EXPECT_EQ(output("spmv a.mtx --x x.mtx --mode t -o -"), real_array + "2 2\n8\n0.30000000000000004\n2\n0.1\n");
}

TEST_F(Program, SpmvIsComplexIfEitherOperandIs) {
  write("z.mtx", complex_array + "2 1\n1 2\n0 10\n");
  EXPECT_EQ(output("spmv a.mtx --x z.mtx -o -"), complex_array + "3 1\n2 4\n0 0\n2 5\n");
  EXPECT_EQ(output("spmv z.mtx --mode H -o -"), complex_array + "1 1\n1 -12\n");
}

TEST_F(Program, GeneratedMatricesDoNotDependOnThreads) {
  for (const std::string spec : {"gen:elasticity:1500", "gen:rmat:13"}) {
    const std::string arguments = "spmv " + spec + " --format csr -o -";
    EXPECT_TRUE(output(arguments, "OMP_NUM_THREADS=1") == output(arguments, "OMP_NUM_THREADS=3")) << spec;
  }
}

TEST_F(Program, BenchListsEachMatrixAndFormat) {
  write("z.mtx", complex_array + "2 1\n1 2\n0 10\n");
  const json rows = json::parse(output("bench gen:hpcg:12 z.mtx --warm --rounds 1 --json"));
  ASSERT_EQ(rows.size(), 4U);
  EXPECT_EQ(rows[0].at("matrix"), "gen:hpcg:12");
  EXPECT_EQ(rows[0].at("requested"), "auto");
  EXPECT_LT(rows[0].at("bytes_per_nnz").get<double>(), 4);
  EXPECT_EQ(rows[1].at("format"), "csr");
  EXPECT_NEAR(rows[1].at("bytes_per_nnz").get<double>(), 12 + 4.0 * 12 * 12 * 12 / (34 * 34 * 34), 0.3);
  EXPECT_EQ(rows[2].at("matrix"), "z.mtx");
  for (const json& result : rows) {
    const double ratio = result.at("baseline_seconds").get<double>() / result.at("seconds").get<double>();
    EXPECT_DOUBLE_EQ(result.at("speedup").get<double>(), ratio);
    EXPECT_GT(result.at("setup_spmvs").get<double>(), 0);
  }
}

TEST_F(Program, BenchGoesOnAfterABadMatrixAndAlignsItsTable) {
  const Result result = run("bench --format csr gen:hpcg:12 absent.mtx gen:dense:150 --warm --rounds 1");
  EXPECT_EQ(result.status, 1);
  EXPECT_THAT(result.err, HasSubstr("1 of 3 matrices failed"));
  std::vector<std::string> lines;
  std::istringstream text(result.out);
  for (std::string line; std::getline(text, line);) {
    if (!line.empty()) lines.push_back(line);
  }
  ASSERT_THAT(lines, testing::ElementsAre(HasSubstr("kernels"), StartsWith("matrix"), StartsWith("gen:hpcg:12"),
                                          StartsWith("gen:dense:150"), StartsWith("geometric mean")));
  for (std::size_t i = 2; i < lines.size(); ++i) EXPECT_EQ(lines[i].size(), lines[1].size()) << lines[i];
}

TEST_F(Program, BenchGoesOnAfterARefusalAndMarksLossyFormats) {
  const Result result =
      run("bench gen:dense:60 --format csr+single --format plain+1bit --format csr-du --warm --rounds 1 --json");
  EXPECT_EQ(result.status, 1);
  EXPECT_THAT(result.err, HasSubstr("gen:dense:60: plain+1bit: "));
  const json rows = json::parse(result.out);
  ASSERT_EQ(rows.size(), 2U);
  EXPECT_EQ(rows[0].at("format"), "csr-du");
  EXPECT_EQ(rows[0].at("lossy"), false);
  EXPECT_EQ(rows[1].at("format"), "plain+single");
  EXPECT_EQ(rows[1].at("lossy"), true);
}

}  // namespace
}  // namespace pyknos::test
