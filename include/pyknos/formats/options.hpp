#pragma once

#include <pyknos/codecs/coding.hpp>
#include <pyknos/formats/format.hpp>

#include <string_view>
#include <vector>

namespace pyknos {

/// What Format::automatic aims at.
enum class Goal : std::uint8_t {
  speed = 0,           ///< The fastest multiplication, by a cost model.
  size = 1,            ///< The fewest bytes.
  measured_speed = 2,  ///< The fastest of the best few, each built and timed.
};

/// The units that CSX may use.
enum class CsxVariant : std::uint8_t { delta = 0, horiz = 1, full = 2 };

struct BroOptions {
  int slice_height = 0;   ///< Rows that share their bit widths; 0 for 256 on a GPU and 32 on a CPU.
  int symbol_bits = 32;   ///< 32 or 64.
  int lanes_per_row = 1;  ///< 1, 2, 4 or 8 threads for each row of a slice, for matrices with few, long rows.
  bool reorder = false;   ///< Store the rows in the order that BAR finds, if that is smaller. Vectors keep theirs.
};

/// How `compress` should store a matrix. The defaults are lossless and aim at the fastest multiplication.
struct Options {
  Format format = Format::automatic;
  IndexCoding indices = IndexCoding::plain;  ///< For Format::coded.
  /// Format::coded takes any; tiled takes `single`; sliced takes `half`; automatic takes either of those; the BRO
  /// formats take `dictionary`.
  ValueCoding values = ValueCoding::plain;

  Goal goal = Goal::speed;
  /// How often the matrix will be used, if that is known. Too few times to repay the set-up, and it stays CSR.
  std::optional<std::int64_t> multiplications{};

  DeltaUnitOptions delta_units{};
  CsxVariant csx = CsxVariant::full;
  BroOptions bro{};
  HuffmanOptions huffman{};
  LossOptions loss{};
};

/// The options for a name of the command line, such as "tiled", "csx:horiz" or "gamma+single". What the name does not
/// say is as in `others`. Throws an Error that lists the names if there is no such format.
Options parse_format(std::string_view name, const Options& others = {});

namespace detail {

/// The names of the formats, without the combinations.
std::vector<std::string> format_names();

/// The name of a format with its codings.
std::string format_name(Format format, IndexCoding indices, ValueCoding values);

/// Whether values that are stored in this coding may differ from those that were given.
bool may_lose(ValueCoding values, const LossOptions& loss);

/// Throws if an option is out of range, or asks a format for what it does not offer.
void check_options(const Options& options);

}  // namespace detail
}  // namespace pyknos
