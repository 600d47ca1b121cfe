#pragma once

#include <cstdint>
#include <optional>

namespace pyknos {

/// How Format::coded stores column indices. The numbers are those of saved files.
enum class IndexCoding : std::uint8_t {
  plain = 0,          ///< 32 bits each.
  delta_units = 1,    ///< CSR-DU's units.
  gamma = 2,          ///< Elias gamma codes of the gaps.
  delta = 3,          ///< Elias delta codes of the gaps.
  huffman = 4,        ///< Huffman codes of the gaps.
  opcode = 5,         ///< Five widths of gap, those of the CCI format.
  fitted_opcode = 6,  ///< The five widths that suit the matrix best.
  sz = 7,             ///< One bit if a column follows the last, and 33 if not.
};

/// How values are stored. The numbers are those of saved files.
enum class ValueCoding : std::uint8_t {
  plain = 0,       ///< Exactly, in the format's usual way.
  dictionary = 1,  ///< CSR-VI's table of distinct values.
  single = 2,      ///< Lossy: rounded to float, with a relative error of at most 2^-24 in its normal range.
  one_bit = 3,     ///< For matrices with two distinct values.
  sz = 4,          ///< Predicted from the values before. Lossy if there is an error bound.
  zfp = 5,         ///< By libzfp, on the host. Lossy if there is an error bound or a rate.
  /// Lossy: 16 bits for each real or imaginary part v, with a scale per row. If m is the row's largest finite part, the
  /// error is at most max(2^-11 |v|, 2^-20 m).
  half = 6,
};

/// How CSR-DU cuts a row into units, each of which stores its columns as deltas of one width.
struct DeltaUnitOptions {
  int seq = 0;    ///< The shortest run of consecutive columns that gets a unit without deltas; 0 for none.
  int split = 0;  ///< A unit of at least this many entries ends before a wider delta; 0 for never.
};

/// How IndexCoding::huffman codes the gaps between columns.
struct HuffmanOptions {
  int window = 8;           ///< The bits that one look-up decodes, from 1 to 16.
  bool code_first = false;  ///< Whether each row's first column is coded too.
};

/// What SZ and ZFP may do to each real or imaginary part. Every bound that is given holds; with none they are exact.
struct LossOptions {
  std::optional<double> absolute_error{};  ///< The most by which a part may change.
  std::optional<double> relative_error{};  ///< A bound as a share of the part's own magnitude.
  int sz_predictors = 1;  ///< The first so many of: the last value, the one before it, linear, quadratic, the last
                          ///< value stored whole, the last value plus one.
  int zfp_rate = 0;       ///< Bits per value, from 12 to 64, or 0 to follow the bounds. The error is then at most
                          ///< 2^(10 - rate) times the largest magnitude.
};

}  // namespace pyknos
