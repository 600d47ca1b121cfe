/// The commands that are about formats: analyze, compress and decompress.
#include "program.hpp"

#include <pyknos/formats/detail/encoder.hpp>
#include <pyknos/io/detail/saved_file.hpp>

namespace pyknos::test {
namespace {

const std::vector<std::string> named_formats{"csr", "tiled",   "csr-du",  "csr-vi",  "csr-duvi",
                                             "csx", "bro-ell", "bro-coo", "bro-hyb", "domains"};

TEST_F(Program, FormatOptionsAreChecked) {
  expect_failure(2, "analyze a.mtx --symbol-bits 48",
                 "--symbol-bits: the option symbol_bits is 48, but must be 32 or 64");
  expect_failure(2, "analyze a.mtx --latencies 5,12", "expected three numbers");
  expect_failure(2, "compress a.mtx -o a.pyk --format csx+single", "there is no format csx+single");
  expect_failure(2, "compress a.mtx -o a.pyk --goal cheap", "expected one of speed, size, measured");
  expect_failure(2, "compress a.mtx -o a.pyk --absolute-error nan", "--absolute-error");
}

TEST_F(Program, FormatOptionsReachTheEncoder) {
  const auto index_bytes = [&](const std::string& options) {
    return results("analyze gen:dense:200 --format csr-du " + options).at("formats").at(0).at("index_bytes").get<int>();
  };
  EXPECT_GT(index_bytes("--seq 0"), 200 * 200);
  EXPECT_LT(index_bytes("--seq 8"), 200 * 200 / 10);
  EXPECT_EQ(results("compress gen:hpcg:12 -o m.pyk --multiplications 1").at("format"), "csr");
}

TEST_F(Program, AnalyzeGivesTheSizesThatCompressMakes) {
  const json analysis = results("analyze gen:hpcg:12");
  EXPECT_EQ(analysis.at("total_to_unique"), 34 * 34 * 34 / 2);
  EXPECT_EQ(analysis.at("chosen"), results("compress gen:hpcg:12 -o m.pyk").at("format"));
  EXPECT_THAT(analysis.at("reason").get<std::string>(), HasSubstr("cost model"));
  for (std::size_t i = 0; i < named_formats.size(); ++i) {
    const json& format = analysis.at("formats").at(i);
    EXPECT_EQ(format.at("format"), named_formats[i]);
    EXPECT_EQ(format.at("bytes"), results("compress gen:hpcg:12 -o m.pyk --format " + named_formats[i]).at("bytes"));
    EXPECT_EQ(format.at("bytes"), format.at("index_bytes").get<int>() + format.at("value_bytes").get<int>());
  }
  const json& ell = analysis.at("formats").at(6);
  EXPECT_NEAR(ell.at("ellpack_index_saved").get<double>(), 1 - ell.at("index_bytes").get<double>() / (4 * 1728 * 27),
              1e-12);
}

TEST_F(Program, AnalyzeSaysWhyASymmetryWasUsedOrNot) {
  if (std::string(PYKNOS_DEVICE) == "gpu") GTEST_SKIP() << "a GPU never chooses domains";
  const json rounded = results("analyze gen:rounded-elasticity:6000 --format domains");
  ASSERT_EQ(rounded.at("chosen"), "domains");
  EXPECT_THAT(rounded.at("symmetry").get<std::string>(),
              testing::ContainsRegex("^stored once: .* [34][0-9]% differ from it by rounding"));
  EXPECT_THAT(rounded.at("blocks").get<std::string>(), HasSubstr("3 x 3"));
  EXPECT_THAT(rounded.at("numbering").get<std::string>(), testing::StartsWith("reordered"));
  const auto symmetry_of = [&](const std::string& matrix) {
    return results("analyze --format csr " + matrix).at("symmetry").get<std::string>();
  };
  EXPECT_THAT(symmetry_of("gen:hpcg:12"), HasSubstr("not used, since tiled does better without it"));
  EXPECT_THAT(symmetry_of("gen:diffusion7:20"), HasSubstr("stored once, as diagonals"));
  EXPECT_THAT(symmetry_of("gen:dense:50"), testing::ContainsRegex("^not used: .* 100% differ by more"));
}

TEST_F(Program, AnalyzeGivesTheLoadImbalance) {
  const auto imbalance_of = [&](const std::string& matrix) {
    return results("analyze --format csr " + matrix).at("busiest_of_64_threads").get<double>();
  };
  EXPECT_EQ(imbalance_of("a.mtx"), 64);  // One thread has the only chunk.
  // Each thread gets about seven chunks of 256 rows, and a share is within one chunk of the mean.
  EXPECT_NEAR(imbalance_of("gen:hpcg:48"), 1, 1 / 6.0);
}

TEST_F(Program, DomainsAndTheirProductsAreTheSameOnAnyNumberOfThreads) {
  for (const std::string matrix : {"gen:scattered-mesh:20000", "gen:rounded-elasticity:4000"}) {
    const std::string compress = "compress " + matrix + " --format domains -o ";
    for (const std::string threads : {"1", "3"}) {
      output(compress + threads + ".pyk", "OMP_NUM_THREADS=" + threads);
      output("spmv 1.pyk -o " + threads + ".mtx", "OMP_NUM_THREADS=" + threads);
    }
    EXPECT_TRUE(read("1.pyk") == read("3.pyk")) << matrix;
    EXPECT_TRUE(read("1.mtx") == read("3.mtx")) << matrix;
  }
}

TEST_F(Program, AnalyzeFindsCsxSubstructures) {
  std::string text = coordinate + "200 200 200\n";
  for (int i = 1; i <= 200; ++i) text += std::to_string(i) + ' ' + std::to_string(201 - i) + " 1\n";
  write("anti.mtx", text);
  EXPECT_EQ(results("analyze anti.mtx --format csx").at("encodings"),
            json::parse(R"([{"format": "csx", "encoding": "antidiagonal", "parameter": 1, "entries": 200}])"));
}

TEST_F(Program, AnalyzeShowsWhyAFormatRefuses) {
  const json formats = results("analyze gen:dense:10 --format plain+1bit").at("formats");
  ASSERT_EQ(formats.size(), 1U);
  EXPECT_THAT(formats[0].at("refused").get<std::string>(), HasSubstr("two"));
}

TEST_F(Program, LatencyModelsChargeForDecoding) {
  // With equal latencies, bytes are free: an entry costs three loads as CRS, and here three more cycles.
  const json format =
      results("analyze gen:hpcg:8 --format csr-du --latencies 1,1,1 --decode-cycles 2,1").at("formats").at(0);
  EXPECT_DOUBLE_EQ(format.at("analytical_speedup").get<double>(), 0.5);
  EXPECT_DOUBLE_EQ(format.at("simulated_speedup").get<double>(), 0.5);
}

TEST_F(Program, PlotsAreSmallAndFileNamesInThemAreText) {
  write("<&\x1b\xff.mtx", read("a.mtx"));
  output("analyze '<&\x1b\xff.mtx' --plot p.svg");
  EXPECT_THAT(read("p.svg"), HasSubstr(">&lt;&amp;?\xef\xbf\xbd.mtx<"));
  output("analyze gen:rmat:13 --format csr --plot p.svg");
  EXPECT_LT(read("p.svg").size(), 400'000U);
}

TEST_F(Program, SavedFilesDoNotDependOnThreadsAndGiveTheMatrixBack) {
  output("compress gen:mesh:3000 --format csr -o one.pyk");
  const std::string text = output("decompress one.pyk -o -");
  for (const std::string& format : named_formats) {
    output("compress gen:mesh:3000 -o one.pyk --format " + format, "OMP_NUM_THREADS=1");
    output("compress gen:mesh:3000 -o two.pyk --format " + format, "OMP_NUM_THREADS=2");
    EXPECT_TRUE(read("one.pyk") == read("two.pyk")) << format;
    EXPECT_TRUE(output("decompress two.pyk -o -") == text) << format;
  }
}

TEST_F(Program, ASavedFileIsAMatrixEverywhere) {
  output("compress a.mtx -o a.pyk --format gamma+vi");
  EXPECT_EQ(output("decompress a.pyk -o -"), read("a.mtx"));
  EXPECT_EQ(results("info a.pyk").at("distinct_values"), 3);
  EXPECT_EQ(results("analyze a.pyk").at("nnz"), 4);
  EXPECT_EQ(results("spmv a.pyk -o y.mtx").at("format"), "gamma+vi");
  EXPECT_EQ(read("y.mtx"), real_array + "3 1\n2\n0\n2.1\n");
  EXPECT_EQ(results("spmv a.pyk -o y.mtx --format csx").at("format"), "csx");
  write("z.mtx", complex_array + "2 1\n1 2\n0 10\n");
  EXPECT_EQ(output("spmv a.pyk --x z.mtx -o -"), complex_array + "3 1\n2 4\n0 0\n2 5\n");
  output("compress z.mtx -o z.pyk");
  EXPECT_EQ(output("spmv z.pyk --mode H -o -"), complex_array + "1 1\n1 -12\n");
  expect_failure(1, "info a.pyk --max-entries 3", "over the limit of 3");
}

TEST_F(Program, ASavedFileMayHoldFloats) {
  const int row_map[] = {0, 2, 3};
  const int columns[] = {0, 1, 1};
  const float values[] = {0.5F, 2, -4};
  const detail::CrsInput rows{2,      2, {row_map, 3}, {columns, 3}, detail::ScalarKind::real32,
                              values, 3, nullptr,      nullptr};
  detail::Request request;
  request.format = Format::csr_du;
  const detail::Draft draft = detail::encode(rows, request);
  std::vector<std::uint8_t> bytes(draft.layout.bytes());
  draft.write(bytes.data());
  detail::write_saved(path("f.pyk"), {draft.layout, bytes.data()}, request);
  EXPECT_EQ(output("spmv f.pyk -o -"), real_array + "2 1\n2.5\n-4\n");
}

TEST_F(Program, ADamagedFileIsRefused) {
  output("compress gen:hpcg:4 -o m.pyk");
  std::string bytes = read("m.pyk");
  write("short.pyk", bytes.substr(0, bytes.size() - 1));
  bytes[bytes.size() / 2] ^= 1;
  write("changed.pyk", bytes);
  for (const std::string command : {"info", "analyze", "solve", "spmv -o y.mtx", "decompress -o y.mtx"}) {
    expect_failure(1, command + " short.pyk", "pyknos: short.pyk: ");
    expect_failure(1, command + " changed.pyk", "checksum");
  }
  expect_failure(1, "decompress a.mtx -o y.mtx", "pyknos: a.mtx: ");
  EXPECT_FALSE(std::filesystem::exists(path("y.mtx")));
}

}  // namespace
}  // namespace pyknos::test
