#include "reading.hpp"

#include <pyknos/io/read.hpp>
#include <pyknos/io/write.hpp>

#include <sys/resource.h>

#include <csignal>
#include <cstring>
#include <random>

namespace pyknos::test {
namespace {

namespace fs = std::filesystem;
using testing::ElementsAre;
using testing::HasSubstr;

template <class Scalar, class Ordinal, class Offset>
using CrsOf = KokkosSparse::CrsMatrix<Scalar, Ordinal, Kokkos::DefaultExecutionSpace, void, Offset>;
using Crs = CrsOf<double, int, int>;
using ComplexCrs = CrsOf<Kokkos::complex<float>, std::int64_t, std::size_t>;
using Vector = Kokkos::View<double*>;

template <class View>
std::vector<typename View::non_const_value_type> to_vector(const View& view) {
  const auto host = Kokkos::create_mirror_view_and_copy(Kokkos::HostSpace(), view);
  return {host.data(), host.data() + host.size()};
}

auto fails_with(const char* cause) { return testing::ThrowsMessage<Error>(HasSubstr(cause)); }

class Files : public testing::Test, protected Scratch {};

TEST_F(Files, ReadMatrixFillsTheCrsArrays) {
  const auto a = read_matrix<Crs>(write("a.mtx", sample));
  EXPECT_EQ(a.numRows(), 2);
  EXPECT_EQ(a.numCols(), 3);
  EXPECT_THAT(to_vector(a.graph.row_map), ElementsAre(0, 2, 3));
  EXPECT_THAT(to_vector(a.graph.entries), ElementsAre(0, 2, 0));
  EXPECT_THAT(to_vector(a.values), ElementsAre(0, 125, -2.5));
  EXPECT_EQ(to_vector(read_matrix<ComplexCrs>(path("a.mtx")).values).at(1), Kokkos::complex<float>(125, 0));
}

TEST_F(Files, RightHandSidesComeFromBesideTheMatrix) {
  write("a.rua", "\n4 1 1 1 1\nRRA 2 1 1 0\n(2I2) (1I2) (1F4.1) (2F4.1)\nF 1 0\n 1 2\n 2\n 3.5\n 8.0 9.0\n");
  EXPECT_THAT(to_vector(read_right_hand_sides<Vector>(path("a.rua"))), ElementsAre(8, 9));
  EXPECT_THAT([&] { read_right_hand_sides<Vector>(write("a.mtx", sample)); }, fails_with("holds no right-hand side"));
}

TEST_F(Files, WhatTheTypesCannotHoldIsRefused) {
  EXPECT_THAT([&] { read_matrix<Crs>(write("a.mtx", banner("array complex general") + "1 1\n1 2\n")); },
              fails_with("a.mtx: the values are complex"));
  EXPECT_THAT([&] { read_matrix<Crs>(write("a.mtx", general + "1 3000000000 0\n")); },
              fails_with("line 2: the matrix is 1 x 3000000000, but the ordinal type"));
  EXPECT_THAT([&] { read_matrix<ComplexCrs>(write("a.mtx", general + "1 1 1\n1 1 1e39\n")); },
              fails_with("too large for a float"));
  EXPECT_THAT([&] { read_array<Vector>(write("a.mtx", sample)); }, fails_with("2 x 3, which is not a vector"));
  EXPECT_THAT([&] { read_matrix<Crs>(path("absent.mtx")); }, fails_with("absent.mtx: cannot open it"));
  EXPECT_THAT([&] { read_matrix<Crs>(path("")); }, fails_with("cannot read it"));
}

TEST_F(Files, MatricesAreWrittenAsCoordinates) {
  for (const std::string& text :
       {general + "4 3 3\n2 1 0\n2 3 0.1\n4 2 -1e-300\n", general + "0 0 0\n", general + "3 0 0\n"}) {
    write_matrix_market(path("b.mtx"), read_matrix<Crs>(write("a.mtx", text)));
    EXPECT_EQ(read("b.mtx"), text);
  }
  const std::string head = banner("coordinate complex general") + "1 3000000000 1\n1 3000000000 ";
  write_matrix_market(path("b.mtx"), read_matrix<ComplexCrs>(write("a.mtx", head + "0.1 -2\n")));
  EXPECT_EQ(read("b.mtx"), head + "0.10000000149011612 -2\n");
}

TEST_F(Files, ViewsAreWrittenByColumnsWhateverTheirLayout) {
  const auto a = read_array<Kokkos::View<double**, Kokkos::LayoutRight>>(write("a.mtx", sample));
  EXPECT_THAT(to_vector(a), ElementsAre(0, 0, 125, -2.5, 0, 0));
  write_matrix_market(path("b.mtx"), a);
  EXPECT_EQ(read("b.mtx"), banner("array real general") + "2 3\n0\n-2.5\n0\n0\n125\n0\n");
  EXPECT_THAT(to_vector(read_array<Vector>(write("a.mtx", general + "1 3 1\n1 2 5\n"))), ElementsAre(0, 5, 0));
}

TEST_F(Files, ArraysAreWrittenAsTheirNameSays) {
  const auto a = read_array<Kokkos::View<double**, Kokkos::LayoutRight>>(write("in.csv", "1,0.1\n-3,4\n"));
  for (const char* name : {"a.txt", "a.CSV", "a.tsv", "a.npy", "a.npz", "a.csv.gz", "a.npy.gz", "a.dat"}) {
    write_array(path(name), a);
    EXPECT_THAT(to_vector(read_array<std::decay_t<decltype(a)>>(path(name))), ElementsAre(1, 0.1, -3, 4)) << name;
  }
  EXPECT_EQ(read("a.txt"), "1 0.1\n-3 4\n");
  EXPECT_EQ(read("a.CSV"), "1,0.1\n-3,4\n");
  EXPECT_EQ(read("a.tsv"), "1\t0.1\n-3\t4\n");
  EXPECT_THAT(read("a.dat"), HasSubstr("%%MatrixMarket"));
  EXPECT_THAT(read("a.npy"), HasSubstr("{'descr': '<f8', 'fortran_order': True, 'shape': (2, 2), }"));
  EXPECT_EQ(read("a.npy").size(), 128U + 4 * 8);
  EXPECT_THAT(read("a.npz"), HasSubstr(read("a.npy")));
  EXPECT_THAT([&] { write_array(path("a.npz.gz"), a); }, fails_with("is not gzipped"));

  const auto z = read_array<Kokkos::View<Kokkos::complex<float>*>>(write("in.txt", "1-2i 0.5+3i\n"));
  write_array(path("z.txt"), z);
  write_array(path("z.npy"), z);
  EXPECT_EQ(read("z.txt"), "1-2j\n0.5+3j\n");
  EXPECT_THAT(read("z.npy"), HasSubstr("'<c8', 'fortran_order': False, 'shape': (2,)"));
}

TEST_F(Files, MatricesAreWrittenAsTheirNameSays) {
  const auto a = read_matrix<Crs>(write("in.mtx", sample));
  for (const char* name : {"a.npz", "a.txt", "a.csv"}) write_matrix(path(name), a);
  EXPECT_THAT(read("a.npz"), HasSubstr("indptr.npy"));
  EXPECT_EQ(test::read(read("a.npz")), sample_entries);
  EXPECT_EQ(test::read(read("a.txt")), sample_entries);
  EXPECT_EQ(read("a.csv"), "0,0,125\n-2.5,0,0\n");
  const auto wide = read_matrix<ComplexCrs>(write("in.mtx", general + "1 3000000000 1\n1 3000000000 2\n"));
  write_matrix(path("a.npz"), wide);
  EXPECT_EQ(test::read(read("a.npz")), (Entries{{1, 3'000'000'000, 2}}));
  EXPECT_THAT([&] { write_matrix(path("a.npy"), wide); }, fails_with("too large for that; use .npz or .mtx"));
}

TEST_F(Files, NoticesGoToStandardErrorByDefault) {
  testing::internal::CaptureStderr();
  read_array<Kokkos::View<double**, Kokkos::LayoutRight>>(write("a.csv", "1,5\n"));
  EXPECT_THAT(testing::internal::GetCapturedStderr(), HasSubstr("a.csv: lines such as"));
}

TEST_F(Files, EveryBitSurvivesARoundTrip) {
  const Vector x("x", 100'000);
  const auto host = Kokkos::create_mirror_view(x);
  std::mt19937_64 random(3);
  for (std::size_t i = 0; i < x.size(); ++i) {
    const std::uint64_t bits = random();
    std::memcpy(&host(i), &bits, sizeof(bits));
    if (std::isnan(host(i))) host(i) = i % 2 == 0 ? -0.0 : HUGE_VAL;
  }
  Kokkos::deep_copy(x, host);
  // As a matrix, its rows are spread over several blocks of the writer.
  write_matrix_market(path("x.mtx.gz"), x);
  write_matrix_market(path("a.mtx"), read_matrix<Crs>(path("x.mtx.gz")));
  const auto back = to_vector(read_array<Vector>(path("a.mtx")));
  ASSERT_EQ(back.size(), x.size());
  EXPECT_EQ(std::memcmp(static_cast<const void*>(back.data()), host.data(), x.size() * sizeof(double)), 0);
  EXPECT_EQ(read("x.mtx.gz").substr(0, 2), "\x1f\x8b");
}

TEST_F(Files, FailedWriteLeavesTheOldFileAndNoOther) {
  write("a.mtx", "old");
  const Vector x("x", 10'000);
  rlimit before{};
  getrlimit(RLIMIT_FSIZE, &before);
  const rlimit small{1000, before.rlim_max};
  const auto handler = std::signal(SIGXFSZ, SIG_IGN);
  const auto write_to_full_disk = [&] {
    // The limit must be gone before the test prints anything.
    const std::shared_ptr<void> restore(nullptr, [&](void*) { setrlimit(RLIMIT_FSIZE, &before); });
    setrlimit(RLIMIT_FSIZE, &small);
    write_matrix_market(path("a.mtx"), x);
  };
  EXPECT_THAT(write_to_full_disk, fails_with("a.mtx: cannot write it"));
  std::signal(SIGXFSZ, handler);
  EXPECT_THAT([&] { write_matrix_market(path("absent/a.mtx"), x); }, fails_with("cannot write it"));
  EXPECT_THAT([&] { write_matrix_market(path("a.mtx.xz"), x); }, fails_with("cannot write .xz files"));
  EXPECT_EQ(read("a.mtx"), "old");
  EXPECT_EQ(files(), 1);
}

TEST_F(Files, ReplacingKeepsLinksAndPermissions) {
  const auto permissions = fs::perms::owner_read | fs::perms::owner_write;
  fs::permissions(write("a.mtx", "old"), permissions);
  fs::create_symlink("a.mtx", path("link.mtx"));
  write_matrix_market(path("link.mtx"), Vector("x", 1));
  EXPECT_EQ(read("a.mtx"), banner("array real general") + "1 1\n0\n");
  EXPECT_EQ(fs::status(path("a.mtx")).permissions(), permissions);
}

}  // namespace
}  // namespace pyknos::test
