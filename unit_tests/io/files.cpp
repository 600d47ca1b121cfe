#include "reading.hpp"

#include <archive.h>
#include <archive_entry.h>

#include <cmath>
#include <map>
#include <random>

namespace pyknos::test {
namespace {

using testing::HasSubstr;
using Members = std::vector<std::pair<std::string, std::string>>;

std::string pack(const char* format, const char* filter, const Members& members) {
  std::string bytes(1 << 20, '\0');
  std::size_t size = 0;
  archive* writer = archive_write_new();
  archive_write_set_format_by_name(writer, format);
  if (filter != nullptr) archive_write_add_filter_by_name(writer, filter);
  EXPECT_EQ(archive_write_open_memory(writer, bytes.data(), bytes.size(), &size), ARCHIVE_OK);
  for (const auto& [name, contents] : members) {
    archive_entry* entry = archive_entry_new();
    archive_entry_set_pathname(entry, name.c_str());
    archive_entry_set_filetype(entry, AE_IFREG);
    archive_entry_set_size(entry, static_cast<la_int64_t>(contents.size()));
    EXPECT_EQ(archive_write_header(writer, entry), ARCHIVE_OK);
    archive_write_data(writer, contents.data(), contents.size());
    archive_entry_free(entry);
  }
  archive_write_free(writer);
  return bytes.substr(0, size);
}

std::string compressed(const char* filter, const std::string& contents) {
  return pack("raw", filter, {{"a", contents}});
}

TEST(Containers, CompressorsAreKnownByTheirContents) {
  for (const char* filter : {"gzip", "bzip2", "xz", "zstd"}) {
    const std::string whole = compressed(filter, sample);
    EXPECT_EQ(read(whole), sample_entries) << filter;
    EXPECT_EQ(read(compressed(filter, sample.substr(0, 60)) + compressed(filter, sample.substr(60))), sample_entries)
        << filter;
    EXPECT_THAT(refusal(whole.substr(0, whole.size() - 3)), HasSubstr("cut short")) << filter;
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

TEST(Mutations, GiveAnErrorOrASoundMatrix) {
  const std::string seeds[] = {
      sample, banner("array complex hermitian") + "2 2\n1 0\n2 3\n4 0\n",
      "t\n3 1 1 1\nrsa 2 2 3 0\n(3I3) (3I1) (1P3E8.2)\n  1  3  4\n122\n0.15E+01-.20E+02-.25E+00\n"};
  const std::string alphabet = "0123456789 \n.-+eD%(),";
  std::mt19937 random(7);
  int accepted = 0;
  for (int trial = 0; trial < 1500; ++trial) {
    std::string text = seeds[trial % 3];
    for (int edit = 0; edit < 1 + trial % 2; ++edit) {
      const std::size_t at = random() % text.size();
      const std::size_t removed = random() % 2;
      text.replace(at, removed, 1, alphabet[random() % alphabet.size()]);
    }
    try {
      const auto source = detail::read_source(Scratch().write("a.mtx", text), {}, {});
      Entry previous{0, 0, 0};
      for (const Entry& entry : entries_of(*source)) {
        const auto& [row, column, value] = entry;
        ASSERT_TRUE(row >= 1 && row <= source->shape().rows && column >= 1 && column <= source->shape().cols) << text;
        ASSERT_LT(std::tie(std::get<0>(previous), std::get<1>(previous)), std::tie(row, column)) << text;
        previous = entry;
      }
      ++accepted;
    } catch (const Error& error) {
      ASSERT_THAT(error.what(), HasSubstr("a.mtx: line ")) << text;
    }
  }
  EXPECT_GT(accepted, 100);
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
