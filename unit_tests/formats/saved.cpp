#include "build_strings.hpp"
#include "domains.hpp"
#include "io/saved/checksum.hpp"
#include "io/scratch.hpp"
#include "support/several_vectors.hpp"
#include "support/zoo.hpp"

#include <pyknos/gallery/generate.hpp>
#include <pyknos/matrix/detail/encoding/validate.hpp>

#include <gmock/gmock.h>

#include <random>

namespace pyknos::test {
namespace {

using testing::HasSubstr;
using Loaded = decltype(compress(CrsOf<>()));

class Saved : public testing::Test, protected Scratch {
 protected:
  std::string error_loading(const std::string& bytes) {
    write("damaged.pyk", bytes);
    return error_of([&] { load<Loaded>(path("damaged.pyk")); });
  }
};

/// The matrix of most files in version1/, which must never change.
Model keepsake(bool two_values) {
  Model a{70'000};
  for (std::int64_t row = 0; row < 72; ++row) {
    const auto add = [&](std::int64_t column) {
      a.add(column, two_values ? (column % 3 == 2 ? 26 : 1) : 0.25 * (column % 13) - 1);
    };
    if (row < 32) add(row);
    if (row < 32) add(row + 40);
    for (std::int64_t i = 0; row >= 32 && row < 35 && i < 9; ++i) add(100 + i * i);
    for (std::int64_t i = 0; row == 40 && i < 50; ++i) add(300 + i);
    if (row > 44 && row % 5 != 0) add(row * row * 13);
    a.end_row();
  }
  return a;
}

/// The matrix of a file named FORMAT.pyk, FORMAT.stencil.pyk, FORMAT.lines.pyk, FORMAT.symmetricUNKNOWNS.pyk or
/// FORMAT.meshUNKNOWNS.pyk.
Model kept_in(const std::string& stem) {
  if (stem.find(".mesh") != std::string::npos)
    return Mesh{9, stem.back() - '0', Mirrors::rounded, true, true}.assemble();
  if (stem.find(".stencil") != std::string::npos) return to_model(generate<CrsOf<>>("hpcg:70x2x2"));
  if (stem.find(".lines") != std::string::npos) return to_model(generate<CrsOf<>>("hpcg:45x9x2"));
  if (stem.find(".symmetric") == std::string::npos) return keepsake(stem.find("1bit") != std::string::npos);
  const int unknowns = stem.back() - '0';
  return symmetric(unknowns, 150 / unknowns, false);
}

TEST_F(Saved, FilesOfEveryVersionStillOpen) {
  int files = 0;
  for (const auto& file : std::filesystem::recursive_directory_iterator(PYKNOS_SAVED_FILES)) {
    if (file.path().extension() != ".pyk") continue;
    const std::string name = file.path().stem();
    if (name.find("zfp") != std::string::npos && !can_use_zfp()) continue;
    const auto matrix = load<Loaded>(file.path());
    const Model a = kept_in(name);
    EXPECT_EQ(encoding_of(matrix).name(), name.substr(0, name.find('.')));
    EXPECT_TRUE(holds_exactly(matrix, to_crs(a))) << name;
    for_each_kernel([&] { EXPECT_TRUE(Problem<double>(a).is_solved_by(matrix)) << name; });
    EXPECT_TRUE(Problem<double>(a).is_solved_by<detail::TeamMapping>(matrix)) << name;
    EXPECT_TRUE(SeveralVectors<double>(a, 'N', {12, true}).are_solved_by(matrix)) << name;
    ++files;
  }
  EXPECT_GE(files, can_use_zfp() ? 31 : 30);
}

TEST_F(Saved, EveryFormatComesBackAndKeepsItsOptions) {
  for (const Model& a : {sampler(false), samplers(false).back(), Model{}, Model{4, {0, 0, 0}}}) {
    for_each_format(a, [&](const Options& options) {
      const auto matrix = compress(to_crs(a), options);
      save(matrix, path("a.pyk"));
      const auto loaded = load<Loaded>(path("a.pyk"));
      EXPECT_TRUE(holds_exactly(loaded, to_crs(a)));
      update_values(loaded, to_crs(a));
      save(loaded, path("b.pyk"));
      EXPECT_TRUE(read("a.pyk") == read("b.pyk"));
    });
  }
  save(Loaded(), path("a.pyk"));
  EXPECT_EQ(load<Loaded>(path("a.pyk")).numRows(), 0);
}

TEST_F(Saved, EachTruncationAndEachChangedByteIsRefused) {
  save(compress(to_crs(from_dense({{1, 0, 2}, {0, 3, 4}})), {Format::tiled}), path("a.pyk"));
  const std::string whole = read("a.pyk");
  for (std::size_t i = 0; i < whole.size(); ++i) {
    ASSERT_THAT(error_loading(whole.substr(0, i)), HasSubstr("damaged.pyk: ")) << i;
    std::string changed = whole;
    changed[i] = static_cast<char>(changed[i] ^ (1 << i % 8));
    ASSERT_THAT(error_loading(changed), HasSubstr("damaged.pyk: ")) << i;
  }
  EXPECT_THAT(error_loading(whole.substr(0, whole.size() - 1)), HasSubstr("cut short"));
  EXPECT_THAT(error_loading(whole + '\0'), HasSubstr("should have"));
}

TEST_F(Saved, WhatCannotBeLoadedIsNamed) {
  save(compress(to_crs<CrsOf<double, std::int64_t>>({std::int64_t{1} << 40, {0, 1}, {5}, {1}})), path("wide.pyk"));
  EXPECT_THAT(error_of([&] { load<Loaded>(path("wide.pyk")); }), HasSubstr("too large for ordinals"));
  EXPECT_THAT(error_of([&] { load<Matrix<float>>(path("wide.pyk")); }), HasSubstr("holds double values, not float"));
  EXPECT_THAT(error_loading(read("wide.pyk").replace(8, 1, "\4")), HasSubstr("version 4"));
  EXPECT_THAT(error_loading("%%MatrixMarket"), HasSubstr("not a saved Pyknos matrix"));
  EXPECT_THAT(error_of([&] { load<Loaded>(path("absent.pyk")); }), HasSubstr("absent.pyk: cannot open it"));
  EXPECT_THAT(error_of([&] { save(Loaded(), path("no/such.pyk")); }), HasSubstr("such.pyk: "));
}

TEST_F(Saved, TheChecksumIsCrc32c) {
  EXPECT_EQ(detail::crc32c("123456789", 9), 0xE3069283U);
  EXPECT_EQ(detail::crc32c(std::string(32, '\xFF').data(), 32), 0x62A8AB43U);  // From RFC 3720.
}

/// As if the checksum were right. The sanitizers see any step out of bounds.
TEST_F(Saved, BytesThatPassTheChecksAreSafeToUse) {
  std::mt19937_64 random(1);
  int refused = 0;
  const auto damage = [&](const Model& a, const Loaded& compressed) {
    const auto whole = copy_to<Kokkos::HostSpace>(compressed);
    const Kokkos::View<double*, Kokkos::HostSpace> x("x", a.cols);
    const Kokkos::View<double*, Kokkos::HostSpace> y("y", a.rows());
    for (int trial = 0; trial < 100; ++trial) {
      const auto matrix = copy_to<Kokkos::HostSpace>(whole);
      const auto& storage = detail::Access::storage(matrix);
      for (int i = 0; i <= trial % 3; ++i) storage.bytes(random() % matrix.bytes()) ^= 1U << random() % 8;
      if (error_of([&] { detail::validate_bytes(storage.encoding); }).find("damaged") != std::string::npos) {
        ++refused;
        continue;
      }
      for_each_kernel([&] { spmv("N", 1, matrix, x, 0, y); });
      spmv("T", 1, matrix, y, 0, x);
      if constexpr (detail::runs_on_host<Kokkos::DefaultExecutionSpace>)
        detail::mapped_spmv<detail::TeamMapping>(Kokkos::DefaultExecutionSpace(), "N", 1, matrix, x, 0, y);
      ASSERT_EQ(decompress(matrix).nnz(), a.nnz());
    }
  };
  for_each_format(keepsake(true),
                  [&](const Options& options) { damage(keepsake(true), compress(to_crs(keepsake(true)), options)); });
  for (const Model& a : {symmetric(1, 150, false), symmetric(3, 50, false), stencil(320, false)})
    for (const Format format : {Format::tiled, Format::interleaved, Format::csx})
      damage(a, compress(to_crs(a), {format}));
  damage(kept_in(".symmetric3"), load<Loaded>(PYKNOS_SAVED_FILES "/version1/tiled.symmetric3.pyk"));
  for (const char* stem : {".mesh1", ".mesh3"}) damage(kept_in(stem), in_small_domains(to_crs(kept_in(stem))));
  EXPECT_GT(refused, 200);
}

}  // namespace
}  // namespace pyknos::test
