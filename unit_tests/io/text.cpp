#include "reading.hpp"

#include <cmath>
#include <map>
#include <random>

namespace pyknos::test {
namespace {

using namespace std::complex_literals;
using testing::HasSubstr;

double value_of(const std::string& number) { return std::get<2>(read(general + "1 1 1\n1 1 " + number).at(0)).real(); }

std::string utf16(const std::string& text, bool big_endian) {
  std::string wide;
  for (const char c : text) wide += big_endian ? std::string{'\0', c} : std::string{c, '\0'};
  return wide;
}

TEST(MatrixMarket, ExpandsEachSymmetry) {
  EXPECT_EQ(read(banner("coordinate integer symmetric") + "2 2 2\n2 1 7\n2 2 3\n"),
            (Entries{{1, 2, 7}, {2, 1, 7}, {2, 2, 3}}));
  EXPECT_EQ(read(banner("coordinate real skew-symmetric") + "2 2 1\n1 2 7\n"), (Entries{{1, 2, 7}, {2, 1, -7}}));
  EXPECT_EQ(read(banner("coordinate complex hermitian") + "2 2 1\n2 1 1 2\n"),
            (Entries{{1, 2, 1. - 2i}, {2, 1, 1. + 2i}}));
  EXPECT_EQ(read(banner("coordinate complex symmetric") + "2 2 1\n2 1 1 2\n"),
            (Entries{{1, 2, 1. + 2i}, {2, 1, 1. + 2i}}));
  EXPECT_EQ(read(banner("coordinate pattern symmetric") + "3 3 2\n2 1\n1 3\n"),
            (Entries{{1, 2, 1}, {1, 3, 1}, {2, 1, 1}, {3, 1, 1}}));
}

TEST(MatrixMarket, ArraysFillColumnsFirst) {
  EXPECT_EQ(read(banner("array real general") + "2 2\n1\n2\n0\n4\n"),
            (Entries{{1, 1, 1}, {1, 2, 0}, {2, 1, 2}, {2, 2, 4}}));
  EXPECT_EQ(read(banner("array complex hermitian") + "2 2\n1 0\n2 3\n4 0\n"),
            (Entries{{1, 1, 1}, {1, 2, 2. - 3i}, {2, 1, 2. + 3i}, {2, 2, 4}}));
  EXPECT_EQ(read(banner("array real skew-symmetric") + "3 3\n1\n2\n3\n"),
            (Entries{{1, 2, -1}, {1, 3, -2}, {2, 1, 1}, {2, 3, -3}, {3, 1, 2}, {3, 2, 3}}));
  EXPECT_EQ(read(banner("array real general") + "0 5\n"), Entries{});
}

TEST(MatrixMarket, AVectorIsAColumn) {
  const std::string sparse = "%%MatrixMarket vector coordinate real general\n";
  const Entries both{{1, 1, 3}, {2, 1, 2}};
  EXPECT_EQ(read(sparse + "2\n2 2.0e+000\n1 3\n"), both);
  EXPECT_EQ(read(sparse + "9 1\n7 5\n"), (Entries{{7, 1, 5}}));
  EXPECT_EQ(read(sparse + "2 1 2\n1 1 3\n2 1 2\n"), both);
  EXPECT_EQ(read("%%MatrixMarket vector array real\n2\n3\n2\n"), both);
  EXPECT_EQ(read("%%MatrixMarket vector array complex general\n1 1\n3 2\n"), (Entries{{1, 1, 3. + 2i}}));
  expect_refusals({{sparse + "2\n1 3\n", "2 entries are declared, but the file ends after 1"},
                   {sparse + "2 1\n3 1\n", "the row index 3 is out of range"},
                   {sparse + "2 1\n1 1 3\n", "the file is a vector and real"},
                   {replaced(sparse, "general", "symmetric"), "unknown symmetry"}});
}

TEST(MatrixMarket, UntidyFilesReadAsTheCleanOne) {
  const std::string variants[] = {sample,
                                  replaced(sample, "\n", "\r\n"),
                                  replaced(sample, "\n", "\r"),
                                  replaced(sample, "\n", " \n\n \t"),
                                  replaced(sample, " ", "\t"),
                                  "\xef\xbb\xbf" + sample,
                                  "\xff\xfe" + utf16(sample, false),
                                  "\xfe\xff" + utf16(sample, true),
                                  utf16(sample, false),
                                  "\n  " + sample.substr(1),
                                  sample.substr(0, sample.size() - 1),
                                  replaced(sample, "a comment", "M\xfcller" + std::string(3'000'000, '.')),
                                  replaced(sample, general, "%%MATRIXMARKET Matrix COORDINATE Real General\n"),
                                  replaced(sample, "1 3 1.25e+2", "+1 +03 +1.25D+02 % note\n% more"),
                                  replaced(sample, "3\n2 1 -2.5", "4\n2 1 -2\n2 1 -.5")};
  for (const std::string& variant : variants) EXPECT_EQ(read(variant), sample_entries) << variant.substr(0, 200);
}

TEST(MatrixMarket, NumbersAreRoundedCorrectly) {
  EXPECT_EQ(value_of("0.1"), 0x1.999999999999ap-4);
  EXPECT_EQ(value_of("9007199254740993"), 0x1p53);
  EXPECT_EQ(value_of("9007199254740993." + std::string(5000, '0') + '1'), 0x1p53 + 2);
  EXPECT_EQ(value_of("4.9406564584124654e-324"), 0x1p-1074);
  EXPECT_EQ(value_of("1e-999"), 0);
  EXPECT_EQ(value_of("1.5-100"), 1.5e-100);
  EXPECT_EQ(value_of("-Infinity"), -HUGE_VAL);
  EXPECT_TRUE(std::isnan(value_of("NaN")));
  EXPECT_TRUE(std::signbit(value_of("-0.0")));
}

TEST(MatrixMarket, FaultsAreNamedWithTheirLine) {
  const std::string one = general + "2 2 1\n";
  expect_refusals(
      {{"", "a.mtx: it is empty"},
       {"2 2 1\n1 1 1\n", "a.mtx: line 1: the banner is missing"},
       {"\x1b[2J\xff\n", R"(not "\x1b[2J\xff")"},
       {"MATLAB 5.0 MAT-file", "it is a MATLAB file"},
       {banner("coordinate real"), "line 1: the banner lacks the symmetry"},
       {banner("sparse real general"), "line 1: unknown format \"sparse\""},
       {banner("array pattern general"), "line 1: a pattern has no values"},
       {general + "%\n", "line 2: the file ends before"},
       {general + "2 2\n", "line 2: the number of entries is missing"},
       {general + "2 -2 0\n", "line 2: the number of columns \"-2\" is negative"},
       {banner("coordinate real symmetric") + "2 3 0\n", "line 2: a matrix with a symmetry must be square"},
       {one + "0 1 1\n", "line 3: the row index is 0, but indices start at 1; the file may be 0-based"},
       {one + "1 3 1\n", "line 3: the column index 3 is out of range"},
       {one + "1 1.5 1\n", "line 3: the column index \"1.5\" is not a whole number"},
       {one + "1 99999999999999999999 1\n", "does not fit in 64 bits"},
       {one + "1,1,1\n", "only blanks may separate numbers"},
       {one + "\n1 1 2,5\n", "line 4: the value \"2,5\" has a comma"},
       {one + "1 1\n", "line 3: the value is missing"},
       {one + "1 1 1e\n", "is not a number"},
       {one + "1 1 +-1\n", "is not a number"},
       {one + "1 1 0x10\n", "is not a number"},
       {one + "1 1 1e999\n", "is too large for a double"},
       {one + "1 1 1 2\n", "line 3: unexpected \"2\" after the entry"},
       {one + "1 1 1\n\n2 2 1\nx\n", "line 5: there are more entries than the 1 that line 2 declares"},
       {one, "line 2: 1 entries are declared, but the file ends after 0"},
       {banner("coordinate real symmetric") + "2 2 2\n2 1 5\n1 2 5\n", "line 4: this entry is across the diagonal"},
       {banner("coordinate real skew-symmetric") + "2 2 1\n2 2 5\n", "line 3: the matrix is declared skew"}});
}

TEST(MatrixMarket, ManyBlocksKeepTheOrderOfSumsAndTheLineNumbers) {
  constexpr int count = 200'000;
  std::mt19937 random(1);
  std::map<std::pair<int, int>, double> sums;
  std::string text = general + "40000 4 " + std::to_string(count) + '\n';
  for (int i = 0; i < count; ++i) {
    const int row = 1 + static_cast<int>(random() % 40000);
    const int column = 1 + static_cast<int>(random() % 4);
    const std::string value = std::to_string(random()) + "e-" + std::to_string(random() % 20);
    sums[{row, column}] += std::stod(value);
    text += std::to_string(row) + ' ' + std::to_string(column) + ' ' + value + '\n';
  }
  Entries expected;
  for (const auto& [position, sum] : sums) expected.emplace_back(position.first, position.second, sum);
  EXPECT_TRUE(read(text) == expected);
  EXPECT_THAT(refusal(text + "1 1 1\n"), HasSubstr("line 200003: there are more entries"));
}

TEST(MatrixMarket, LimitsAreHeldAndAdjustable) {
  expect_refusals({{general + "1000000000000 1 1\n1 1 1\n", "line 2: the matrix is 1000000000000 x 1, over the limit"},
                   {general + "1 1 1000000000000\n1 1 1\n", "(max_entries)"},
                   {general + "1 1 99999999999\n1 1 1\n", "the file ends after 1"},
                   {banner("array real general") + "9999999999 9999999999\n", "too many entries"}});
  const auto size = static_cast<std::int64_t>(sample.size());
  const auto longest = static_cast<std::int64_t>(general.size()) - 1;
  EXPECT_EQ(read(sample, {3, 3, longest, size}), sample_entries);
  EXPECT_THAT(refusal(sample, {2, 3, longest, size}), HasSubstr("(max_dimension)"));
  EXPECT_THAT(refusal(sample, {3, 2, longest, size}), HasSubstr("(max_entries)"));
  EXPECT_THAT(refusal(sample, {3, 3, longest - 1, size}), HasSubstr("line 1: it is longer than the limit"));
  EXPECT_THAT(refusal(sample, {3, 3, longest, size - 1}), HasSubstr("(max_bytes)"));
  EXPECT_THAT(refusal(general + std::string(100'000, '%'), {3, 3, 9000}), HasSubstr("line 2: it is longer"));
  EXPECT_THAT(refusal(general + "1000000000000000 1 0\n", {1'000'000'000'000'000}), HasSubstr("out of memory"));
}

/// A file with the entries (1,1), (2,1) and (2,2).
std::string boeing(const std::string& type, const std::string& format, const std::string& values) {
  return "A title\n 3 1 1 1\n" + type + "   2   2   3   0\n(3I3) (3I1) " + format + "\n  1  3  4\n122\n" + values;
}

TEST(Boeing, ReadsFortranFields) {
  const Entries expected{{1, 1, 1.5}, {2, 1, -20}, {2, 2, -0.25}};
  const std::pair<const char*, const char*> cases[] = {{"(3E8.2)", "0.15E+01-.20E+02-.25E+00\n"},
                                                       {"(1P,2D9.2)", " 1.50D+00-2.00D 01\n-2.50-001"},
                                                       {"(1p3f6.1)", "  15.0-200.0  -2.5\n\n"},
                                                       {"(3(ES25.16E3))", "1.5 -2.0e1 -0.25\n"}};
  for (const auto& [format, values] : cases) EXPECT_EQ(read(boeing("RUA", format, values)), expected) << format;
  const std::string card = boeing("rua", "(3F5.2)", " 1.50-20.0-0.25" + std::string(57, ' ') + "CARD0007\n");
  EXPECT_EQ(read(replaced(card, "\n", "\r\n")), expected);
}

TEST(Boeing, ReadsEachType) {
  EXPECT_EQ(read(boeing("psa", "", "")), (Entries{{1, 1, 1}, {1, 2, 1}, {2, 1, 1}, {2, 2, 1}}));
  EXPECT_EQ(read(boeing("iza", "(3I2)", " 0 7 0\n")), (Entries{{1, 1, 0}, {1, 2, -7}, {2, 1, 7}, {2, 2, 0}}));
  EXPECT_EQ(read(boeing("CHA", "(5F3.0)", " 1. 0. 2. 3. 4.\n 0.\n")),
            (Entries{{1, 1, 1}, {1, 2, 2. - 3i}, {2, 1, 2. + 3i}, {2, 2, 4}}));
}

TEST(Boeing, FollowsSkipsGroupsAndScaleFactors) {
  const Entries expected{{1, 1, 1.5}, {2, 1, -20}, {2, 2, -0.25}};
  const std::pair<const char*, const char*> cases[] = {
      {"(1X,3F5.2)", "* 1.50-20.0-0.25\n"},
      {"(3(F5.2,2X))", " 1.5077-20.077-0.25\n"},
      {"(3(1P,E9.2))", " 1.50E+00-2.00E+01-2.50E-01\n"},
      {"(3(1PF6.1))", "  15.0-200.0  -2.5\n"},
      {"(F4.1,-1P,F4.1,2P,F5.1)", " 1.5-2.0-25.0\n"},
      {"(2X,F3.1,(1P,F6.1))", "..1.5-200.0\n  -2.5\n"},  // Further lines start at the last group, and keep the scale.
      {"(F3.1/2(2(F5.2)))", "1.5\n-20.0-0.25\n"},
      {"(T7,F4.1,TL10,F5.1,TR6,F4.2)", "-20.0  1.5 -.25\n"}};
  for (const auto& [format, values] : cases) EXPECT_EQ(read(boeing("RUA", format, values)), expected) << format;
  for (const char* format : {"(3X)", "(0(F4.1))", "(F4.1,(2X))", "(((((((((((((((((((F4.1)))))))))))))))))))"}) {
    EXPECT_THAT(refusal(boeing("rua", format, "")), HasSubstr("is not one for numbers")) << format;
  }
  EXPECT_THAT(refusal(boeing("rua", "(999(999(999(999X))))", "")), HasSubstr("repeats more often"));
}

TEST(Boeing, RightHandSidesAreReadOnlyIfTheyAreWanted) {
  const auto with = [](const std::string& description, const std::string& lines) {
    return "\n4 1 1 1 1\nRRA 2 1 1 0\n(3I2) (2I2) (1F4.1) (3F4.1)\n" + description + "\n 1 2\n 2\n 3.5\n" + lines;
  };
  const std::string full = with("FG          2 0", " 1.0 2.0 3.0\n 4.0\n 9.0 9.0 9.0\n 9.0\n");
  EXPECT_EQ(read(full), (Entries{{2, 1, 3.5}}));
  EXPECT_EQ(right_hand_sides_in(full)->right_hand_sides, 2);
  EXPECT_EQ(entries_of(*right_hand_sides_in(full)), (Entries{{1, 1, 1}, {1, 2, 3}, {2, 1, 2}, {2, 2, 4}}));
  EXPECT_EQ(entries_of(*right_hand_sides_in(with("M X 2 1", " 1 1 2\n 2\n 7.0\n"))), (Entries{{2, 2, 7}}));
  const std::string complex =
      "\n4 1 1 1 1\nCUA 1 1 1 0\n(2I2) (I2) (2F4.1) (2F4.1)\nF 1\n 1 2\n 1\n 1.0 0.0\n 2.0 3.0\n";
  EXPECT_EQ(entries_of(*right_hand_sides_in(complex)), (Entries{{1, 1, 2. + 3i}}));

  const auto refuses = [](const std::string& file, const char* cause) {
    EXPECT_EQ(read(file).size(), 1);
    EXPECT_THAT([&] { right_hand_sides_in(file, {9, 9}); }, testing::ThrowsMessage<Error>(HasSubstr(cause)));
  };
  refuses(with("F 2", " 1.0 2.0 3.0\n"), "the file ends with 1 of its right-hand side values to come");
  refuses(with("Q 1", ""), "line 5: the type of the right-hand sides must start with F or M");
  refuses(with("F 5", ""), "line 5: the matrix has 10 entries, over the limit");
}

TEST(Boeing, FaultsAreNamedWithTheirLine) {
  const std::string good = boeing("rua", "(3F4.1)", " 1.0 2.0 3.0\n");
  expect_refusals({{replaced(good, "rua", "rse"), "line 3: the type \"rse\" is a list of finite elements"},
                   {replaced(good, "(3F4.1)", ""), "line 4: the Fortran format of the values is missing"},
                   {replaced(good, "3F4.1", "3A4"), "line 4: the Fortran format \"(3A4)\""},
                   {replaced(good, "  1  3  4", "  0  2  3"), "line 5: the column pointer is 0"},
                   {replaced(good, "  1  3  4", "  1  3  2"), "line 5: the column pointers fall"},
                   {replaced(good, "  1  3  4", "  1  3  3"), "line 5: the column pointers cover 2 entries"},
                   {replaced(good, "122", "132"), "line 6: the row index 3 is out of range"},
                   {replaced(good, " 3.0", ""), "line 7: the value is missing"},
                   {replaced(good, " 3.0", "   3"), "line 7: the value \"3\" has no point"},
                   {replaced(good, " 3.0", " 3.0e5"), "line 7: it holds more than the 3 values"},
                   {boeing("rua", "(3F4.1)", ""), "line 6: the file ends with 3 of its values to come"},
                   {good + " 4.0\n", "line 8: unexpected"}});
}

}  // namespace
}  // namespace pyknos::test
