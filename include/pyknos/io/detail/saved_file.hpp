#pragma once

#include <pyknos/formats/detail/layout.hpp>

#include <memory>

namespace pyknos::detail {

void write_saved(const std::string& path, const Encoding& matrix, const Options& options);

/// Whether a path names a regular file that starts as a .pyk does.
bool is_saved_file(const std::string& path);

/// A .pyk whose header has been read and checked. Errors start with its path.
class SavedFile {
 public:
  explicit SavedFile(std::string path);

  const Layout& layout() const { return layout_; }
  const Options& options() const { return options_; }

  /// Throws unless the matrix has this scalar type, and dimensions of at most `largest`.
  void require(ScalarKind scalar, std::uint64_t largest) const;

  /// Fills layout().bytes() bytes, which are aligned to 16, and checks their checksum and their structure.
  void read(std::uint8_t* bytes) const;

 private:
  std::string path_;
  std::shared_ptr<const int> descriptor_;
  Layout layout_;
  Options options_;
  std::uint32_t checksum_ = 0;
};

}  // namespace pyknos::detail
