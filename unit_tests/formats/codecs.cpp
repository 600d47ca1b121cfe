// Lindquist's codecs and cost models. Their exact round trips are part of the contract suite.
#include "support/views.hpp"
#include "support/zoo.hpp"

#include <pyknos/codecs/detail/zfp.hpp>
#include <pyknos/matrix/detail/encoding/latency_models.hpp>

#include <gmock/gmock.h>

#include <bitset>
#include <random>

namespace pyknos::test {
namespace {

template <class Code>
std::string codeword(std::uint32_t number) {
  detail::ByteWriter bytes;
  detail::BitWriter writer(bytes);
  Code::put(writer, number);
  writer.put(1, 1);
  writer.finish();
  bytes.put_zeros(8);
  detail::BitReader reader(bytes.data(), bytes.data() + bytes.size() - 8);
  EXPECT_EQ(Code::read(reader), number);
  std::string bits;
  for (int i = 0; i < bytes.size(); ++i) bits += std::bitset<8>(bytes.data()[i]).to_string();
  return bits.substr(0, bits.rfind('1'));
}

TEST(Elias, CodewordsAreThoseOfThePapersTables) {
  const std::tuple<int, const char*, const char*> tables[] = {{1, "1", "1"},
                                                              {2, "010", "0100"},
                                                              {3, "011", "0101"},
                                                              {4, "00100", "01100"},
                                                              {5, "00101", "01101"},
                                                              {6, "00110", "01110"},
                                                              {7, "00111", "01111"},
                                                              {8, "0001000", "00100000"},
                                                              {64, "0000001000000", "00111000000"},
                                                              {256, "00000000100000000", "000100100000000"},
                                                              {1024, "000000000010000000000", "00010110000000000"}};
  for (const auto& [number, gamma, delta] : tables) {
    EXPECT_EQ(codeword<detail::EliasGamma>(number), gamma);
    EXPECT_EQ(codeword<detail::EliasDelta>(number), delta);
  }
  EXPECT_EQ(codeword<detail::EliasGamma>(UINT32_MAX).size(), 63);
  EXPECT_EQ(codeword<detail::EliasDelta>(UINT32_MAX).size(), 42);
}

TEST(Codecs, EveryIndexCodingCombinesWithEveryValueCoding) {
  const Model model = samplers(false).back();
  const auto a = to_crs(model);
  const Problem<double> problem(model);
  for (const std::string indices :
       {"plain", "du", "gamma", "delta", "huffman:1", "huffman-first:16", "opcode", "opcode-fit", "sz"}) {
    for (const char* values : {"+plain", "+vi", "+single", "+1bit", "+sz:1", "+sz:2", "+zfp"}) {
      const Options options = parse_format(indices + values);
      if (options.values == ValueCoding::zfp && !can_use_zfp()) continue;
      const auto matrix = compress(a, options);
      EXPECT_TRUE(holds_exactly(matrix, a)) << indices << values;
      EXPECT_TRUE(problem.is_solved_by(matrix)) << indices << values;
    }
  }
}

TEST(Codecs, TheWidestGapsRoundTripOrAreRefused) {
  const std::int64_t cols = UINT32_MAX - 1;
  const auto a = to_crs<CrsOf<double, std::int64_t>>({cols, {0, 2, 3}, {0, cols - 1, cols - 1}, {1, 2, 3}});
  for (const char* format : {"gamma", "delta", "huffman", "huffman-first", "opcode-fit", "sz", "csr-vi", "bro-ell"}) {
    EXPECT_TRUE(holds_exactly(compress(a, parse_format(format)), a)) << format;
  }
  EXPECT_THAT(error_of([&] { compress(a, parse_format("opcode")); }), testing::HasSubstr("needs 32 bits, but the CCI"));
}

TEST(Codecs, FittedCodesBeatFixedOnes) {
  const auto a = to_crs(random_matrix(Pattern::diagonals, Values::constant, 3000, 3000, false, 2));
  const auto bytes = [&](const char* format) { return compress(a, parse_format(format)).bytes(); };
  EXPECT_LT(bytes("opcode-fit"), bytes("opcode"));
  EXPECT_LT(bytes("huffman"), bytes("gamma"));
}

Model smooth_values(std::uint64_t seed) {
  Model a = random_matrix(Pattern::runs, Values::constant, 200, 900, false, seed);
  std::mt19937_64 random(seed);
  for (std::int64_t i = 0; i < a.nnz(); ++i) {
    a.values[i] = random() % 97 == 0 ? std::ldexp(1.1, static_cast<int>(random() % 9) - 4) : 2 + std::sin(1e-3 * i);
  }
  return a;
}

TEST(Codecs, ErrorBoundsHoldAndSaveBytes) {
  for (const char* format : {"du+sz:1", "du+sz:4", "du+sz:6", "du+zfp"}) {
    for (const LossOptions& bounds : {LossOptions{1e-3}, {{}, 1e-3}, {1e-2, 2e-3}}) {
      Options options = parse_format(format);
      if (options.values == ValueCoding::zfp && !can_use_zfp()) continue;
      const Model a = smooth_values(options.loss.sz_predictors);
      const std::size_t exact_bytes = compress(to_crs(a), options).bytes();
      options.loss.absolute_error = bounds.absolute_error;
      options.loss.relative_error = bounds.relative_error;
      const auto matrix = compress(to_crs(a), options);
      EXPECT_LT(matrix.bytes(), 0.8 * exact_bytes) << format;
      const Model back = to_model(decompress(matrix));
      for (std::int64_t i = 0; i < a.nnz(); ++i) {
        ASSERT_LE(std::abs(back.values[i] - a.values[i]), bounds.absolute_error.value_or(1e9)) << format;
        ASSERT_LE(std::abs(back.values[i] - a.values[i]), bounds.relative_error.value_or(1e9) * std::abs(a.values[i]))
            << format;
      }
      EXPECT_TRUE(Problem<double>(back).is_solved_by(matrix)) << format;
    }
  }
}

TEST(Codecs, ZfpRefusesSettingsThatLetItsDecoderReadPastItsOwnBound) {
  if (!can_use_zfp()) GTEST_SKIP() << "needs libzfp and a host back end";
  // The long form of libzfp's mode word, followed by bits that make each block as long as it can be.
  const auto decode = [](std::uint64_t max_precision, std::int64_t min_exponent) {
    const std::uint64_t mode = (min_exponent + 16495) << 49 | (max_precision - 1) << 42 | 16657ULL << 27 | 0xfff;
    const std::vector<std::uint64_t> stream{mode, ~0ULL, ~0ULL};
    const auto* bytes = reinterpret_cast<const std::uint8_t*>(stream.data());
    detail::zfp_decode(detail::ScalarKind::real64, bytes, bytes + 24, 4096);
  };
  EXPECT_NO_THROW(decode(64, -1075));
  for (const int precision : {1, 63})
    EXPECT_THAT(error_of([&] { decode(precision, -1075); }), testing::HasSubstr("unknown mode"));
}

TEST(Codecs, ZfpKeepsItsRateAndItsBound) {
  if (!can_use_zfp()) GTEST_SKIP() << "needs libzfp and a host back end";
  const Model a = smooth_values(1);
  const auto matrix = compress(to_crs(a), parse_format("plain+zfp:32"));
  EXPECT_NEAR(static_cast<double>(encoding_of(matrix).values.bytes) / a.nnz(), 4, 0.1);
  const Model back = to_model(decompress(matrix));
  for (std::int64_t i = 0; i < a.nnz(); ++i) ASSERT_LE(std::abs(back.values[i] - a.values[i]), 17.6 * 0x1p-22);
}

TEST(Codecs, SinglePrecisionRoundsAndRefusesOverflow) {
  const Model a = random_matrix(Pattern::scattered, Values::distinct, 2000, 2000, false, 1);
  for (const char* format : {"tiled+single", "auto+single", "csr+single", "gamma+single"}) {
    const auto matrix = compress(to_crs(a), parse_format(format));
    EXPECT_LT(encoding_of(matrix).value_bytes(), 4.5 * a.nnz()) << format;
    EXPECT_EQ(to_model(decompress(matrix)).values, to_model(to_crs<CrsOf<float>>(a)).values) << format;
    EXPECT_THAT(error_of([&] { compress(to_crs(from_dense({{1e39}})), parse_format(format)); }),
                testing::HasSubstr("1e+39 is too large for single"));
  }
}

TEST(Codecs, OneBitRefusesAThirdValue) {
  EXPECT_THAT(error_of([] {
                compress(to_crs(from_dense({{1, 2, 3}})), parse_format("du+1bit"));
              }),
              testing::HasSubstr("has 3 distinct"));
}

TEST(LatencyModels, TheAnalyticalBoundOnVectorEncodingIsThePapers) {
  const double budget = detail::analytical_cycles({}, {}) - detail::analytical_cycles({}, {0, 0, 0});
  EXPECT_NEAR(budget, 878.513, 5e-4 + 1e-9);
}

TEST(LatencyModels, TheSimulationWaitsForTheSlowerOfTwoFetches) {
  const detail::Latencies flat{5, 5, 5};
  EXPECT_DOUBLE_EQ(detail::simulated_cycles(flat, {}), 27 * 10);
  EXPECT_DOUBLE_EQ(detail::simulated_cycles(flat, {4, 8, 8, 0, 4}), 27 * 10);
  EXPECT_DOUBLE_EQ(detail::simulated_cycles(flat, {4, 8, 8, 0, 7, 0, 3}), 27 * 12 + 3);
  EXPECT_LT(detail::simulated_cycles({}, {1, 1}), detail::simulated_cycles({}, {}));
}

}  // namespace
}  // namespace pyknos::test
