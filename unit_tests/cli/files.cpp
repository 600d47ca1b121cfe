/// The files that the commands read and write beside the matrix.
#include "program.hpp"

namespace pyknos::test {
namespace {

const std::string diagonal = coordinate + "2 2 2\n1 1 2\n2 2 4\n";

/// Words of four bytes, the most significant first.
std::string big_endian(std::initializer_list<std::uint32_t> words) {
  std::string bytes;
  for (const std::uint32_t word : words) {
    for (int shift = 24; shift >= 0; shift -= 8) bytes += static_cast<char>(word >> shift);
  }
  return bytes;
}

TEST_F(Program, VectorsMayBePlainTextOrCsv) {
  write("d.mtx", diagonal);
  write("row.txt", "# b\n3 1\n");
  write("b.csv", "\xef\xbb\xbfone;two\r\n3,0;1\r\n1,0;2+4i\r\n");
  EXPECT_EQ(output("solve d.mtx --rhs row.txt -o -"), real_array + "2 1\n1.5\n0.25\n");
  EXPECT_EQ(output("spmv d.mtx --x - -o - <b.csv"), complex_array + "2 2\n6 0\n4 0\n2 0\n8 16\n");
  write("commas.csv", "1,5\n2,5\n");
  EXPECT_THAT(run("spmv d.mtx --x commas.csv -o -").err, HasSubstr("note: commas.csv: lines such as"));
  EXPECT_EQ(output("spmv d.mtx --x commas.csv --decimal-mark comma -o -"), real_array + "2 1\n3\n10\n");
  expect_failure(1, "info row.txt", "the banner is missing");
}

TEST_F(Program, TheNameOfAnOutputChoosesItsKind) {
  write("d.mtx", diagonal);
  output("solve d.mtx -o x.csv");
  EXPECT_EQ(read("x.csv"), "0.5\n0.25\n");
  output("spmv d.mtx -o y.npy");
  EXPECT_THAT(read("y.npy"), HasSubstr("'shape': (2,)"));
  output("spmv d.mtx --x y.npy -o z.npz");
  EXPECT_THAT(read("z.npz"), HasSubstr("arr_0.npy"));
  EXPECT_EQ(output("spmv d.mtx --x z.npz -o -"), real_array + "2 1\n8\n64\n");
  output("compress d.mtx -o d.pyk");
  output("decompress d.pyk -o d.npz");
  EXPECT_THAT(read("d.npz"), HasSubstr("indptr.npy"));
}

TEST_F(Program, NoOutputOverwritesAnInput) {
  write("d.mtx", diagonal);
  std::filesystem::create_symlink(write("v.txt", "1\n2\n"), path("link.txt"));
  for (const char* command :
       {"spmv d.mtx --x v.txt -o ./v.txt", "solve d.mtx --rhs v.txt -o link.txt", "solve d.mtx --rhs - -o v.txt <v.txt",
        "solve d.mtx --rhs v.txt --plot v.txt", "solve d.mtx --preconditioner amg --coordinates v.txt -o v.txt",
        "solve d.mtx --preconditioner amg --near-null link.txt -o v.txt"}) {
    expect_failure(2, command, "would be overwritten");
  }
  EXPECT_EQ(read("v.txt"), "1\n2\n");
  expect_failure(2, "solve d.mtx --preconditioner amg --rhs - --near-null - <v.txt", "--rhs and --near-null both need");
}

TEST_F(Program, CoordinatesMayBeCsvOrARow) {
  std::string places = "x;y;z\n", row;
  for (int i = 0; i < 300; ++i) {
    places += std::to_string(i % 7) + ",5;" + std::to_string(i / 7 % 7) + ';' + std::to_string(i / 49) + '\n';
    row += std::to_string(i) + ' ';
  }
  write("places.csv", places);
  write("row.txt", row);
  const std::string options = " --preconditioner amg --coordinates ";
  EXPECT_EQ(results("solve gen:elasticity:300" + options + "places.csv").at("levels").at(1).at("block_size"), 6);
  EXPECT_EQ(results("solve gen:mesh:300" + options + "row.txt").at("converged"), true);
}

TEST_F(Program, NearNullVectorsShapeTheCoarseLevels) {
  std::string two, complex_row;
  for (int i = 0; i < 4096; ++i) {
    two += "1.0," + std::to_string(i % 16) + '\n';
    complex_row += "1+1j ";
  }
  write("two.csv", two);
  write("row.txt", complex_row);
  const std::string solve = "solve gen:laplace7:16 --preconditioner amg --near-null ";
  EXPECT_EQ(results(solve + "two.csv").at("levels").at(1).at("block_size"), 2);
  EXPECT_EQ(results(solve + "row.txt").at("levels").at(1).at("block_size"), 1);
  expect_failure(1, solve + "a.mtx", "a.mtx: the near-null vectors are 3 x 2, but must have 4096 rows");
  expect_failure(2, solve + "two.csv --coordinates two.csv", "use only one");
  expect_failure(2, "solve gen:laplace7:16 --near-null two.csv", "--near-null needs --preconditioner amg");
}

TEST_F(Program, AnAmbiguousPetscFileGivesANoticeOrTakesAnOption) {
  // The rows (4, 2) and (0, 4), in quadruple precision.
  write("q.petsc",
        big_endian({1211216, 2, 2, 3, 2, 1, 0, 1, 1, 0x40010000, 0, 0, 0, 0x40000000, 0, 0, 0, 0x40010000, 0, 0, 0}));
  const Result assumed = run("spmv q.petsc -o -");
  EXPECT_EQ(assumed.status, 0);
  EXPECT_THAT(assumed.err, HasSubstr("note: q.petsc: its values have 16 bytes and were read as complex doubles"));
  EXPECT_THAT(assumed.err, HasSubstr("note: q.petsc: it stores only the upper triangle"));
  const Result told = run("spmv q.petsc --petsc-scalar quadruple --petsc-symmetry symmetric -o -");
  EXPECT_EQ(told.out, real_array + "2 1\n6\n6\n");
  EXPECT_EQ(told.err, "");
}

}  // namespace
}  // namespace pyknos::test
