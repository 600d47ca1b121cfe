#include "fat_binary.hpp"

#include "ptx.hpp"

#include <zstd.h>

namespace pyknos::emulator {
namespace {

// The fields that matter here, as CUDA 13 lays them out. A header is followed by entries, each with its payload.

struct Header {
  std::uint32_t magic;
  std::uint16_t version, header_bytes;
  std::uint64_t bytes;
};

struct Wrapper {
  std::uint32_t magic, version;
  const Header* header;
};

struct Entry {
  std::uint16_t kind, version;
  std::uint32_t header_bytes;
  std::uint64_t bytes;
  std::uint32_t compressed_bytes;  ///< Zero unless the payload is compressed.
};

constexpr std::uint16_t ptx_kind = 1;

std::string text_of(const char* payload, const Entry& entry) {
  if (entry.compressed_bytes == 0) return {payload, entry.bytes};
  const auto size = ZSTD_getFrameContentSize(payload, entry.compressed_bytes);
  if (size >= ZSTD_CONTENTSIZE_ERROR)
    throw Fault("the PTX is not compressed with Zstandard; compile with -Xfatbin=-compress=false");
  std::string text(size, '\0');
  if (ZSTD_isError(ZSTD_decompress(text.data(), size, payload, entry.compressed_bytes)) != 0)
    throw Fault("the PTX is damaged");
  return text;
}

}  // namespace

std::string ptx_of(const void* wrapper) {
  const Header& header = *static_cast<const Wrapper*>(wrapper)->header;
  const char* at = reinterpret_cast<const char*>(&header) + header.header_bytes;
  for (const char* const end = at + header.bytes; at < end;) {
    const auto& entry = *reinterpret_cast<const Entry*>(at);
    if (entry.kind == ptx_kind) return text_of(at + entry.header_bytes, entry);
    at += entry.header_bytes + entry.bytes;
  }
  return {};
}

}  // namespace pyknos::emulator
