#pragma once

#include <cstdio>
#include <filesystem>
#include <string_view>

namespace pyknos::detail {

/// A file that appears whole or not at all: it is written under a temporary name beside its own, and renamed. A crash
/// or a full disk leaves an older file as it was. Devices, pipes and "-", standard output, are written directly.
/// Errors give the cause without the path.
class OutputFile {
 public:
  explicit OutputFile(const std::string& path);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;

  /// Removes the temporary file unless it was committed.
  ~OutputFile();

  void write(std::string_view bytes);

  /// When it returns, the file and its name are on the disk.
  void commit();

 private:
  void create_temporary();

  std::filesystem::path target_;
  std::filesystem::path temporary_;
  std::FILE* file_ = nullptr;
};

}  // namespace pyknos::detail
