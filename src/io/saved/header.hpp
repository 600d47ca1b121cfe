/// The first 512 bytes of a .pyk. docs/file-format.md lists its fields.
#pragma once

#include <pyknos/formats/detail/layout.hpp>

namespace pyknos::detail {

static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "Pyknos's formats are little-endian");

inline constexpr std::string_view saved_magic = "\x89PYK\r\n\x1a\n";
inline constexpr std::uint32_t saved_version = 3;

struct SavedHeader {
  char magic[8];
  std::uint32_t version;
  std::uint32_t body_checksum;
  std::int64_t fields[61];
  std::uint32_t reserved;
  std::uint32_t checksum;  ///< Of the bytes before it.
};
static_assert(sizeof(SavedHeader) == 512);

SavedHeader make_header(Layout layout, Options options, std::uint32_t body_checksum);

/// Throws unless the header is whole, of a version that this release knows, and describes a body of `body_bytes`.
void parse_header(const SavedHeader& header, std::int64_t body_bytes, Layout& layout, Options& options);

}  // namespace pyknos::detail
