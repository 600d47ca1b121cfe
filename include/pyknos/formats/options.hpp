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
enum class CsxVariant : std::uint8_t {
  delta = 0,  ///< Only units of deltas, as in CSR-DU.
  horiz = 1,  ///< Also runs along rows.
  full = 2,   ///< Also runs along columns and both kinds of diagonal.
};

/// The shape of the BRO formats, which pack the gaps between columns into as few bits as a slice of rows needs.
struct BroOptions {
  int slice_height = 0;   ///< Rows that share their bit widths; 0 for 256 on a GPU and 32 on a CPU.
  int symbol_bits = 32;   ///< 32 or 64.
  int lanes_per_row = 1;  ///< 1, 2, 4 or 8 threads for each row of a slice, for matrices with few, long rows.
  bool reorder = false;   ///< Store the rows in the order that BAR finds, if that is smaller. Vectors keep theirs.
};

/// How `compress` should store a matrix. The defaults are lossless and aim at the fastest multiplication.
struct Options {
  Format format = Format::automatic;         ///< The format, or the wish that `compress` choose one.
  IndexCoding indices = IndexCoding::plain;  ///< For Format::coded.
  /// How the values are stored. Format::coded takes any coding. `tiled` and `ranked` take `single`, `sliced` takes
  /// `half`, `automatic` and `interleaved` take either of those, and the BRO formats take `dictionary`.
  ValueCoding values = ValueCoding::plain;

  Goal goal = Goal::speed;  ///< What the automatic choice aims at.
  /// How often the matrix will be used, if that is known. If that is too seldom to repay the set-up, it stays CSR.
  std::optional<std::int64_t> multiplications{};

  DeltaUnitOptions delta_units{};     ///< For CSR-DU, CSR-DUVI and IndexCoding::delta_units.
  CsxVariant csx = CsxVariant::full;  ///< For CSX.
  BroOptions bro{};                   ///< For the BRO formats.
  HuffmanOptions huffman{};           ///< For IndexCoding::huffman.
  LossOptions loss{};                 ///< For ValueCoding::sz and ValueCoding::zfp.
};

/// Turns the name of a format, as the command line takes it, into options.
/// @param name Such as "tiled", "csx:horiz" or "gamma+single".
/// @param others Gives the options that the name does not speak of.
/// @return The options, which have been checked.
/// @throws Error If there is no such format. The message lists the names.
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
