// Plain text and CSV.
#include "pack.hpp"
#include "reading.hpp"

#include <iomanip>

namespace pyknos::test {
namespace {

using namespace std::complex_literals;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using Rows = std::vector<std::vector<std::complex<double>>>;

struct Table {
  Rows rows;
  bool complex = false;
  std::vector<std::string> notices;
};

Table table_in(const std::string& text, DecimalMark mark = DecimalMark::automatic, const ReadLimits& limits = {}) {
  Table table;
  ReadOptions options;
  options.decimal_mark = mark;
  options.notice = [&](const std::string& notice) { table.notices.push_back(notice); };
  const auto source = detail::read_source(Scratch().write("a.csv", text), limits, {}, detail::Wanted::array, options);
  table.complex = source->shape().complex;
  table.rows.resize(source->shape().rows);
  for (const auto& [row, column, value] : entries_of(*source)) table.rows[row - 1].push_back(value);
  return table;
}

void expect_rows(const Rows& rows, const std::vector<std::string>& texts) {
  for (const std::string& text : texts) {
    const Table table = table_in(text);
    EXPECT_EQ(table.rows, rows) << text;
    EXPECT_THAT(table.notices, IsEmpty()) << text;
  }
}

void expect_table_refusal(const std::string& text, const char* cause, DecimalMark mark = DecimalMark::automatic,
                          const ReadLimits& limits = {}) {
  EXPECT_THAT([&] { table_in(text, mark, limits); }, testing::ThrowsMessage<Error>(HasSubstr(cause))) << text;
}

const Rows square{{1.5, -2}, {0.25, 400}};

TEST(Tables, AreReadAsNumPyAndMatlabSaveThem) {
  expect_rows(square, {"# x y\n# in metres\n1.500e+00 -2.000e+00\n2.500e-01 4.000e+02\n# end\n",
                       "   1.5000000e+00  -2.0000000e+00\n   2.5000000e-01   4.0000000e+02\n",
                       "% x y\n 1.5\t -2\t\n 0.25\t 400\t\n", "1.5\t\t-2\n.25\t+400", "1.5, -2  # first\n\n0.25, 4D2\n",
                       compressed("gzip", "1.5,-2\n0.25,400\n")});
  expect_rows({{1, 2, 3}}, {"1,2,3", "1 2 3\n", "1;2;3\n"});
  expect_rows({{HUGE_VAL}, {-HUGE_VAL}}, {"inf\n-Inf\n"});
  EXPECT_TRUE(std::isnan(table_in("NaN\n1\n").rows.at(0).at(0).real()));
}

TEST(Tables, AreReadAsSpreadsheetsSaveThem) {
  expect_rows(square, {"\xef\xbb\xbfx,y\r\n1.5,-2\r\n0.25,400\r\n", "x;y\r1,5;-2\r0,25;4,0E+02\r",
                       "Results for 2024,,\n,,\n\"x, in m\",\"y\",\n\"1.5\",\"-2\",\n0.25,400,\n,,\n",
                       "\"1,5\",\"-2\"\n\"0,25\",\"400\"\n", "x 1\ty 1\n1,5\t-2\n0,25\t400\n", "1,5 -2\n0,25 400\n",
                       "sep=;\n1,5;-2\n0,25;400\n", ",x,y\n,1.5,-2\n,0.25,400\n", "1.5|\u22122\n0.25|400\n\x1a"});
  std::string utf16 = "\xff\xfe";
  for (const char c : std::string("1.5\t-2\r\n0.25\t400\r\n")) utf16 += {c, '\0'};
  expect_rows(square, {utf16});
}

TEST(Tables, LoseTheRowLabelsOfPandasAndR) {
  expect_rows(square,
              {",0,1\n0,1.5,-2\n1,0.25,400\n", "\tx\ty\n0\t1.5\t-2\n1\t0.25\t400\n",
               "\"\",\"V1\",\"V2\"\n\"1\",1.5,-2\n\"2\",0.25,400\n", "\"V1\" \"V2\"\n\"1\" 1.5 -2\n\"2\" 0.25 400\n"});
  expect_rows({{7}, {8}}, {",0\n0,7\n1,8\n"});
  expect_rows({{0}, {8}}, {",0\n,8\n"});
}

TEST(Tables, AreComplexIfAnyValueIs) {
  expect_rows({{1, 2e-3 - 1i}, {-3i, -4. + 5e10i}},
              {" (1.0e+00+0.0e+00j)  (2.0e-03-1.0e+00j)\n (0-3j)  (-4+5.0e+10j)\n", "1,0.002-i\n-3i,-4+5E+10i\n",
               " (1+0j), (2e-3+-1j)\n (0+-3j), (-4+5e10j)\n", "1, 0.002 - 1i\n0 - 3i, -4 + 5e10i\n",
               "1;0,002-1i\n-3i;-4+5e10i\n"});
  EXPECT_TRUE(table_in("1\n2+0j\n").complex);
  EXPECT_FALSE(table_in("i,j\n1,2\n").complex);
}

TEST(Tables, ASingleCommaIsSettledByTheRestOfTheFile) {
  expect_rows({{1.5}, {2.05}}, {"1,5\n2,05\n", "1,5\n2,05E+00\n"});
  expect_rows({{2}, {1.5}}, {"2\n1,5\n"});
  expect_rows({{1, 5}, {2, -5}}, {"1,5\n2,-5\n"});
  expect_rows({{1, 5}, {2, 10}}, {"1,5\n2,10\n"});
  expect_rows({{1, 5}, {2, 5}}, {"x,y\n1,5\n2,5\n", "1, 5\n2, 5\n"});
}

TEST(Tables, AnAmbiguousCommaGivesANoticeUnlessTheMarkIsGiven) {
  const Table pairs = table_in("1,5\n2,5\n");
  EXPECT_EQ(pairs.rows, (Rows{{1, 5}, {2, 5}}));
  EXPECT_THAT(pairs.notices, ElementsAre(HasSubstr("a.csv: lines such as \"1,5\" were read as two whole numbers")));
  for (const char* text : {"1,5\n2\n", "b\n1,5\n2,0\n"}) {
    EXPECT_EQ(table_in(text).rows, (Rows{{1.5}, {2}}));
    EXPECT_THAT(table_in(text).notices, ElementsAre(HasSubstr("one number with a decimal comma")));
  }
  EXPECT_THAT(table_in("\"1,234\",5\n").notices, ElementsAre(HasSubstr("thousands")));
  EXPECT_EQ(table_in("1,5\n2,5\n", DecimalMark::comma).rows, (Rows{{1.5}, {2.5}}));
  EXPECT_THAT(table_in("1,5\n2,5\n", DecimalMark::point).notices, IsEmpty());
  expect_table_refusal("1,5;2\n", "line 1: the value \"1,5\" has a comma", DecimalMark::point);
  expect_table_refusal("1.500;2\n", "line 1: the value \"1.500\" has a point", DecimalMark::comma);
}

TEST(Tables, FaultsAreNamedWithTheirLine) {
  expect_table_refusal("# nothing\n\n", "a.csv: it is empty");
  expect_table_refusal("x,y\n", "line 1: the file ends without a row of numbers");
  expect_table_refusal("# c\n1 2\n\n3\n", "line 4: it has 1 value, but line 2 has 2");
  expect_table_refusal("1,2,3\n4,,6\n", "line 2: the value in column 2 is missing");
  expect_table_refusal(",1.5\n2,3\n", "line 2: column 1 has a value, but is empty on line 1");
  expect_table_refusal("1\ntotal\n", "line 2: the value \"total\" is not a number");
  expect_table_refusal("1\n#DIV/0!\n2\n", "line 2: the value \"#DIV/0!\" is not a number");
  expect_table_refusal("1.5;2\n3,5;4\n",
                       "line 2: the value \"3,5\" on line 2 has a comma, but line 1 has a decimal point");
  expect_table_refusal("1.234,5;2\n", "without thousands separators");
  expect_table_refusal("1 234,5;2\n", "line 1: the value \"1 234,5\" is not one number");
  expect_table_refusal("1\n1e999\n", "line 2: the value \"1e999\" is too large");
  expect_table_refusal("1\n2+xi\n", "line 2: \"2+xi\" is not a complex number");
  expect_table_refusal("1 2\n3 4\r5 6\n", "line 2: it has a carriage return inside");
  expect_table_refusal(pack("zip", nullptr, {{"xl/workbook.xml", "x"}}), "save a spreadsheet as CSV");
}

TEST(Tables, ADamagedFirstRowIsNotTakenForAHeader) {
  for (const char* text : {"1.5x\n2\n", "NA\n2\n", "#N/A\n2\n", "$1\n2\n", "(1.5)\n2\n", "5%\n2\n", "\"\"\n2\n",
                           "\xef\xbc\x95\n2\n", "x,1.5\n2.5,3\n"})
    expect_table_refusal(text, "line 1: the value ");
  EXPECT_THAT(table_in("b\nabout 0.5\n2\n").notices, ElementsAre(HasSubstr("line 2, \"about 0.5\", was skipped")));
}

TEST(Tables, KeepToTheLimits) {
  const auto expect_over = [](const char* text, const ReadLimits& limits, const char* cause) {
    expect_table_refusal(text, cause, DecimalMark::automatic, limits);
  };
  expect_over("1\n2\n3\n", {2}, "line 3: the matrix is 3 x 1, over the limit of 2");
  expect_over("1,5\n2,5\n3,5\n", {2}, "(max_dimension)");
  expect_over("1 2 3\n", {2}, "(max_dimension)");
  expect_over("1 2\n3 4\n", {2, 3}, "line 2: the matrix has 4 entries, over the limit of 3");
  expect_over("1\n2.000\n", {2, 3, 4}, "line 2: it is longer than the limit of 4 bytes");
  expect_over("1\n2.000\n", {2, 3, 9, 7}, "(max_bytes)");
  EXPECT_EQ(table_in("1 2\n3 4\n", DecimalMark::automatic, {2, 4, 3, 8}).rows, (Rows{{1, 2}, {3, 4}}));
}

TEST(Tables, AreNotTakenForAMatrixNorMatrixMarketForThem) {
  EXPECT_THAT(refusal("1 1 5\n2 2 6\n"), HasSubstr("the banner is missing"));
  expect_table_refusal("% a comment\n" + general + "2 2 1\n1 1 5\n", "the banner is missing");
  EXPECT_EQ(table_in(banner("array real general") + "1 2\n3\n4\n").rows, (Rows{{3, 4}}));
}

/// Random numbers in a random dialect, which the standard library prints.
std::string random_table(std::mt19937_64& random, Rows& rows) {
  const auto pick = [&](std::initializer_list<const char*> choices) -> std::string {
    return choices.begin()[random() % choices.size()];
  };
  const std::string separator = pick({" ", "   ", "\t", ",", ", ", ";"}), end = pick({"\n", "\r\n", "\r"});
  const std::string quote = pick({"", "\""}), unit = pick({"", "", "i", "j"});
  const std::string mark = separator[0] == ',' && quote.empty() ? "." : pick({".", ","});
  const auto draw = [&] {
    return std::ldexp(static_cast<double>(static_cast<std::int64_t>(random())),
                      static_cast<int>(random() % 2000) - 1100);
  };
  rows.assign(1 + random() % 6, Rows::value_type(1 + random() % 4));
  std::string text = pick({"", "\xef\xbb\xbf"}) + pick({"", "# 1, 2; 3"}) + end;
  if (random() % 2 == 0) {
    for (std::size_t i = 0; i < rows[0].size(); ++i)
      text.append(i == 0 ? "" : separator).append(quote).append("v").append(quote);
    text += end;
  }
  for (auto& row : rows) {
    for (auto& value : row) {
      value = {draw(), unit.empty() ? 0 : draw()};
      std::ostringstream cell;
      cell << std::scientific << std::setprecision(16) << value.real();
      if (!unit.empty()) cell << std::showpos << value.imag() << unit;
      const std::string cell_quote = !unit.empty() && mark == "," ? "\"" : quote;
      text.append(&value == row.data() ? "" : separator)
          .append(cell_quote)
          .append(replaced(cell.str(), ".", mark))
          .append(cell_quote);
    }
    text += random() % 4 == 0 ? end + end : end;
  }
  return text;
}

TEST(Tables, EveryDialectGivesBackEveryBit) {
  std::mt19937_64 random(11);
  for (int trial = 0; trial < 1000 && !HasFailure(); ++trial) {
    Rows rows;
    const std::string text = random_table(random, rows);
    expect_rows(rows, {text});
  }
}

TEST(Mutations, OfTablesGiveAnErrorOrASoundMatrix) {
  for (const char* seed : {"# c\nx,y\n1.5,-2\n3,4e1\n", "1,5\n2,25\n3\n", ";0;1\n0;\"1,5\";(1-2j)\n1;2;3 + 4i\n"}) {
    expect_mutations_are_safe([&](std::mt19937& random) { return mutated(seed, "019,;.\"#()ij+-e \t\r\n", random); },
                              "a.mtx: ");
  }
}

}  // namespace
}  // namespace pyknos::test
