#pragma once

#include <cstdint>
#include <string>

namespace pyknos {

/// How a matrix is stored. docs/formats.md describes each. The numbers are those of saved files.
enum class Format : std::uint8_t {
  automatic = 0,     ///< Let `compress` choose among the lossless formats.
  csr = 1,           ///< Plain compressed sparse rows.
  tiled = 2,         ///< Tiles of rows, each in the vector-friendly encoding that suits it.
  csr_du = 3,        ///< Columns as units of deltas.
  csr_vi = 4,        ///< Values as indices into a table.
  csr_duvi = 5,      ///< Both.
  csx = 6,           ///< Runs along rows, columns and diagonals.
  bro_ell = 7,       ///< Bit-packed ELLPACK slices.
  bro_coo = 8,       ///< Coordinates with bit-packed rows.
  bro_hyb = 9,       ///< BRO-ELL, with BRO-COO for the ends of long rows.
  coded = 10,        ///< Rows with the codings that Options::indices and Options::values name.
  domains = 11,      ///< Reordered for locality, with symmetric entries and blocks stored once.
  sliced = 12,       ///< Slices of eight rows, one per lane. It is the fast format for `half` values.
  interleaved = 13,  ///< Slices of 32 rows, one per thread. It is the usual choice on a GPU.
  ranked = 14,       ///< Tiles whose columns are numbered by how often they are used. It suits large graphs.
};

/// Names a format.
/// @param format Any of them.
/// @return Its name on the command line, such as "auto" or "csr-du".
/// @throws Error If the number is that of no format.
std::string to_string(Format format);

}  // namespace pyknos
