#include "pack.hpp"
#include "reading.hpp"

#include <cmath>
#include <map>
#include <random>

namespace pyknos::test {
namespace {

using testing::HasSubstr;

TEST(Containers, CompressorsAreKnownByTheirContents) {
  for (const char* filter : {"gzip", "bzip2", "xz", "zstd"}) {
    const std::string whole = compressed(filter, sample);
    EXPECT_EQ(read(whole), sample_entries) << filter;
    EXPECT_EQ(read(compressed(filter, sample.substr(0, 60)) + compressed(filter, sample.substr(60))), sample_entries)
        << filter;
    EXPECT_THAT(refusal(whole.substr(0, whole.size() - 3)), HasSubstr("cut short")) << filter;
    EXPECT_THAT(refusal(compressed(filter, "")), HasSubstr("it is empty")) << filter;
  }
  EXPECT_EQ(read(compressed("gzip", sample) + std::string(100'000, '\0')), sample_entries);
}

TEST(Containers, WrongChecksumIsRefused) {
  for (std::string file : {compressed("gzip", sample), pack("ustar", "gzip", {{"a.mtx", sample}})}) {
    file[file.size() - 8] ^= 1;
    EXPECT_THAT(refusal(file), HasSubstr("the gzip data is damaged"));
  }
}

TEST(Containers, ArchiveGivesItsOneMatrix) {
  const std::string other = banner("array real general") + "1 1\n1\n";
  const Members download{{"pump/pump_b.mtx", other},
                         {"pump/._pump.mtx", "x"},
                         {"pump/pump.mtx", sample},
                         {"pump/pump_x.mtx", other},
                         {"pump/README.txt", "x"}};
  EXPECT_EQ(read(pack("ustar", "gzip", download)), sample_entries);
  EXPECT_EQ(read(pack("gnutar", "xz", download)), sample_entries);
  EXPECT_EQ(read(pack("zip", nullptr, download)), sample_entries);
  EXPECT_EQ(read(pack("pax", nullptr, {{"A.MTX.gz", compressed("gzip", sample)}})), sample_entries);
  expect_refusals({{pack("ustar", nullptr, {{"a.mtx", sample}, {"b.rua", other}}), R"(both "a.mtx" and "b.rua")"},
                   {pack("zip", nullptr, {{"notes.txt", sample}}), "the archive holds no matrix"}});
}

TEST(Containers, ExpansionIsLimited) {
  const std::string padded = sample + std::string(100'000, '\n');
  std::string nested = sample;
  for (int i = 0; i < 5; ++i) nested = compressed("gzip", nested);
  ReadLimits limits;
  limits.max_bytes = 50'000;
  expect_refusals(
      {{compressed("gzip", padded), "more than the limit of 50000 bytes"},
       {pack("ustar", "zstd", {{"padding", padded}, {"a.mtx", sample}}), "more than the limit of 50000 bytes"},
       {nested, "more than 4 layers"}},
      limits);
}

TEST(Containers, EveryCompressorCountsAsALayer) {
  for (const char* filter : {"bzip2", "xz", "zstd"}) {
    std::string nested = sample;
    for (int i = 0; i < 4; ++i) nested = compressed(filter, nested);
    EXPECT_EQ(read(nested), sample_entries) << filter;
    EXPECT_THAT(refusal(compressed(filter, nested)), HasSubstr("more than 4 layers")) << filter;
  }
}

TEST(Containers, MembersMayHaveAnyName) {
  // The flag that marks a zip member's name as UTF-8 is bit 11 of the word at byte 6.
  std::string zip = pack("zip", nullptr, {{"Str\xc3\xb6mung/\xe8\xa1\x8c\xe5\x88\x97.mtx", sample}});
  zip[7] |= 8;
  EXPECT_EQ(read(zip), sample_entries);
  EXPECT_EQ(read(pack("zip", nullptr, {{"Str\x94mung.mtx", sample}})), sample_entries);
  EXPECT_EQ(read(pack("gnutar", nullptr, {{"Str\xc3\xb6mung.mtx", sample}})), sample_entries);
}

TEST(Containers, WhatIsOnlyUnsupportedIsNotCalledDamaged) {
  std::string deflate64 = pack("zip", nullptr, {{"a.mtx", sample}});
  std::string encrypted = deflate64;
  deflate64[8] = 9;
  encrypted[6] |= 1;
  // A frame that asks for a window of 2^31 bytes, with one block that is stored as it is.
  const std::string long_window("\x28\xb5\x2f\xfd\x00\xa8\x09\x00\x00%", 10);
  for (const std::string& file : {deflate64, encrypted, long_window}) {
    EXPECT_THAT(refusal(file), testing::AllOf(HasSubstr("not supported"), testing::Not(HasSubstr("damaged"))));
  }
}

TEST(OtherKinds, AreNamedWithAWayToConvertThem) {
  expect_refusals({{"MATLAB 7.3 MAT-file", "a MATLAB file, which is not read; write the matrix with mmwrite"},
                   {"\x89HDF\r\n\x1a\n", "an HDF5 file, which is not read; read its arrays with h5py"},
                   {compressed("gzip", std::string("X\n\0\0\0\3", 6)), "an R data file"},
                   {"Mat Object: 1 MPI process\n", "PETSc's text output"},
                   {"7z\xbc\xaf\x27\x1c", "a 7-Zip archive, which is not read; unpack it"},
                   {pack("zip", nullptr, {{"arr_0.npy", "x"}}), "write a matrix with scipy.sparse.save_npz"}});
}

TEST(Containers, DamageGivesAnErrorOrTheSameMatrix) {
  for (const char* filter : {"gzip", "bzip2", "xz"}) {
    const std::string whole = compressed(filter, sample);
    for (std::size_t i = 0; i < whole.size(); ++i) {
      std::string damaged = whole;
      damaged[i] ^= 4;
      try {
        EXPECT_EQ(read(damaged), sample_entries) << filter << " at byte " << i;
      } catch (const Error& error) {
        EXPECT_THAT(error.what(), HasSubstr("a.mtx: "));
      }
    }
  }
}

TEST(Mutations, OfTextGiveAnErrorOrASoundMatrix) {
  const std::string seeds[] = {
      sample, banner("array complex hermitian") + "2 2\n1 0\n2 3\n4 0\n",
      "%%MatrixMarket vector coordinate real general\n3 2\n3 1.5\n1 -2.25\n",
      "t\n3 1 1 1\nrsa 2 2 3 0\n(3I3) (3I1) (1P3E8.2)\n  1  3  4\n122\n0.15E+01-.20E+02-.25E+00\n",
      "t\n6 1 1 1 3\nrua 1 1 1 0\n(1X,2I2) (I1) (2(1P,F4.1)) (T2,F4.1)\nM 1 1\n  1 2\n1\n 1.5\n  1 2\n1\n  2.5\n"};
  const auto mutate = [](const std::string& text, std::mt19937& random) {
    return mutated(text, "0123456789 \n.-+eD%(),X/P", random);
  };
  for (const std::string& seed : seeds) {
    expect_mutations_are_safe([&](std::mt19937& random) { return mutate(seed, random); }, "a.mtx: line ");
  }
}

/// Public files, with results that other readers gave for them.
class PublicFiles : public testing::Test {
 protected:
  using Row = std::map<std::string, std::string>;

  void SetUp() override {
    const char* folder = std::getenv("PYKNOS_TEST_DATA");
    if (folder == nullptr || *folder == '\0') GTEST_SKIP() << "PYKNOS_TEST_DATA is not set";
    folder_ = folder;
  }

  std::vector<Row> table(const std::string& name) const {
    std::ifstream file(folder_ + '/' + name);
    std::string titles;
    std::getline(file, titles);
    std::vector<Row> rows;
    for (std::string line; std::getline(file, line);) {
      std::istringstream keys(titles);
      std::istringstream cells(line);
      rows.emplace_back();
      for (std::string key; std::getline(keys, key, '\t');) std::getline(cells, rows.back()[key], '\t');
    }
    EXPECT_FALSE(rows.empty()) << name;
    return rows;
  }

  std::unique_ptr<detail::MatrixSource> open(const std::string& name) const {
    return detail::read_source(folder_ + '/' + name, {}, {});
  }

  static void expect_shape(const detail::MatrixSource& source, const Row& row) {
    EXPECT_EQ(source.shape().rows, std::stoll(row.at("rows")));
    EXPECT_EQ(source.shape().cols, std::stoll(row.at("cols")));
    EXPECT_EQ(source.shape().nnz, std::stoll(row.at("nnz")));
  }

 private:
  std::string folder_;
};

TEST_F(PublicFiles, MatrixMarketSuiteGivesItsResults) {
  for (const Row& row : table("files/matrix-market/index.tsv")) {
    const std::string name = "files/matrix-market/" + row.at("file");
    SCOPED_TRACE(name);
    if (row.at("rows").empty()) {
      EXPECT_THAT([&] { open(name); }, testing::ThrowsMessage<Error>(HasSubstr(name + ": line ")));
      continue;
    }
    const auto source = open(name);
    expect_shape(*source, row);
    std::complex<double> sum;
    for (const Entry& entry : entries_of(*source)) sum += std::get<2>(entry);
    const double expected = std::stod(row.at("sum"));
    EXPECT_THAT(sum.real(), testing::NanSensitiveDoubleNear(expected, std::fmax(1, std::abs(expected)) * 1e-12));
    EXPECT_NEAR(sum.imag(), std::stod(row.at("sum_imag")), 1e-12);
  }
}

TEST_F(PublicFiles, CollectionMatricesHaveTheirSizes) {
  for (const Row& row : table("matrices/index.tsv")) {
    SCOPED_TRACE(row.at("name"));
    expect_shape(*open("matrices/" + row.at("name") + ".mtx.gz"), row);
  }
}

TEST_F(PublicFiles, OneMatrixReadsTheSameFromEveryForm) {
  const std::pair<const char*, const char*> twins[] = {
      {"files/collection-download/gemat11.tar.gz", "matrices/gemat11.mtx.gz"},
      {"files/harwell-boeing/west0479.rua", "files/harwell-boeing/west0479.rb"},
      {"files/harwell-boeing/lp_afiro.rra", "files/matrix-market/valid/lagraph_lp_afiro.mtx"}};
  for (const auto& [one, other] : twins) EXPECT_EQ(entries_of(*open(one)), entries_of(*open(other))) << one;
  EXPECT_EQ(open("files/harwell-boeing/bcsstk02.rsa")->shape().nnz, 66 * 66);  // It is dense.
}

}  // namespace
}  // namespace pyknos::test
