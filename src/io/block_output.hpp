/// Threads print, and compress, a block of entries each, and one writes them in order.
#pragma once

#include <cstdint>
#include <functional>
#include <string>

namespace pyknos::detail {

/// Appends the entries from `begin` to `end` to `bytes`.
using PrintEntries = std::function<void(std::string& bytes, std::int64_t begin, std::int64_t end)>;

/// The end of a file's name from its last dot, in lower case.
std::string extension_of(const std::string& path);

/// The file is compressed if its name ends in ".gz".
void write_blocks(const std::string& path, const std::string& header, std::int64_t entries, const PrintEntries& print);

}  // namespace pyknos::detail
