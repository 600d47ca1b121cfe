#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace pyknos {

/// How a matrix is stored. docs/formats.md describes each.
enum class Format {
  automatic,  ///< Let `compress` choose among the lossless formats.
  csr,        ///< Plain compressed sparse rows.
  tiled,      ///< Tiles of rows, each in the vector-friendly encoding that suits it.
};

/// The format's name on the command line, such as "auto" or "tiled".
std::string to_string(Format format);

/// The reverse of to_string. Throws an Error that lists the names if there is no such format.
Format parse_format(std::string_view name);

namespace detail {

/// Every name that parse_format takes.
std::vector<std::string> format_names();

}  // namespace detail
}  // namespace pyknos
