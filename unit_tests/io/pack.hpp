/// Archives and compressed files, made in memory.
#pragma once

#include <archive.h>
#include <archive_entry.h>

#include <stdexcept>
#include <string>
#include <vector>

namespace pyknos::test {

using Members = std::vector<std::pair<std::string, std::string>>;

/// The format and the filter, which may be null, have libarchive's names.
inline std::string pack(const char* format, const char* filter, const Members& members, const char* options = "") {
  std::string bytes(1 << 18, '\0');
  std::size_t size = 0;
  archive* writer = archive_write_new();
  archive_write_set_format_by_name(writer, format);
  if (filter != nullptr) archive_write_add_filter_by_name(writer, filter);
  bool done = archive_write_set_options(writer, options) == ARCHIVE_OK &&
              archive_write_open_memory(writer, bytes.data(), bytes.size(), &size) == ARCHIVE_OK;
  for (const auto& [name, contents] : members) {
    archive_entry* entry = archive_entry_new();
    archive_entry_set_pathname(entry, name.c_str());
    archive_entry_set_filetype(entry, AE_IFREG);
    archive_entry_set_size(entry, static_cast<la_int64_t>(contents.size()));
    done = done && archive_write_header(writer, entry) == ARCHIVE_OK;
    archive_write_data(writer, contents.data(), contents.size());
    archive_entry_free(entry);
  }
  archive_write_free(writer);
  if (!done) throw std::runtime_error(std::string("cannot pack a test's ") + format);
  return bytes.substr(0, size);
}

inline std::string compressed(const char* filter, const std::string& contents) {
  return pack("raw", filter, {{"a", contents}});
}

}  // namespace pyknos::test
