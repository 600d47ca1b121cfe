#include "support/formats.hpp"

#include <pyknos/formats/detail/list.hpp>

#include <set>

namespace pyknos::test {
namespace {

TEST(Descriptors, ReleasedNamesKeepTheirNumbers) {
  const std::pair<const char*, int> released[] = {{"auto", 0},    {"csr", 1},      {"tiled", 2},   {"csr-du", 3},
                                                  {"csr-vi", 4},  {"csr-duvi", 5}, {"csx", 6},     {"bro-ell", 7},
                                                  {"bro-coo", 8}, {"bro-hyb", 9},  {"domains", 11}};
  for (const auto& [name, number] : released) {
    EXPECT_EQ(static_cast<int>(parse_format(name).format), number) << name;
    EXPECT_EQ(to_string(static_cast<Format>(number)), name);
  }
  EXPECT_EQ(static_cast<int>(parse_format("gamma+single").format), 10);
  EXPECT_EQ(to_string(Format::coded), "coded");
}

TEST(Descriptors, EachNameLeadsBackToItsFormat) {
  std::set<std::string> names;
  detail::for_each_descriptor([&](Format format, auto described) {
    EXPECT_TRUE(names.insert(described.name).second) << described.name << " names two formats";
    EXPECT_TRUE(described.takes_any_codings || parse_format(described.name).format == format) << described.name;
  });
  EXPECT_GE(names.size(), 10U);
}

TEST(Descriptors, ParametersReachTheirOptions) {
  EXPECT_EQ(parse_format("csr-du:5").delta_units.seq, 5);
  EXPECT_EQ(parse_format("csr-duvi:6").delta_units.seq, 6);
  EXPECT_EQ(parse_format("du:7+sz").delta_units.seq, 7);
  EXPECT_EQ(parse_format("huffman:3").huffman.window, 3);
  EXPECT_EQ(parse_format("bro-ell:9").bro.slice_height, 9);
  EXPECT_EQ(parse_format("bro-hyb:10").bro.slice_height, 10);
  EXPECT_EQ(parse_format("csx:horiz").csx, CsxVariant::horiz);
  EXPECT_EQ(parse_format("csr-du+single").indices, IndexCoding::delta_units);
}

TEST(Descriptors, ANumberBeyondTheListIsRefused) {
  const auto beyond = static_cast<Format>(detail::format_count + 1);
  EXPECT_NE(error_of([&] { detail::check_options({beyond}); }).find("is not the number of a format"),
            std::string::npos);
}

}  // namespace
}  // namespace pyknos::test
