#pragma once

#include "stream.hpp"

#include <array>
#include <exception>
#include <optional>

struct archive;

namespace pyknos::detail {

/// The name of a zip file's first member, which starts at byte 30 and whose length stands at byte 26. It is empty for
/// any other file.
inline std::string_view first_zip_member(std::string_view head) {
  if (!starts_with(head, "PK\3\4") || head.size() <= 30 || head[27] != 0) return {};
  return head.substr(30, static_cast<unsigned char>(head[26]));
}

/// Exactly one layer of bzip2, xz, zstd, tar or zip, through libarchive. As a stream it gives the current member, and
/// its limit covers all members together.
class ArchiveReader : public Stream {
 public:
  static bool knows(std::string_view head);

  /// The source must be of a kind that it knows.
  explicit ArchiveReader(StreamPtr source);

  /// A compressor has a single member, without a name.
  bool has_names() const;

  /// Moves to the next regular file, and gives its path. That is empty if it cannot be decoded.
  std::optional<std::string> next_member();

  struct Kind;

 private:
  std::size_t produce(char* data, std::size_t size) override;
  void open();
  void check(std::int64_t status, int worst_allowed) const;

  StreamPtr source_;
  const Kind& kind_;
  std::array<char, 1 << 16> input_{};
  std::exception_ptr failure_;  ///< Of the source. It must not unwind through C.
  std::unique_ptr<archive, int (*)(archive*)> archive_;
};

}  // namespace pyknos::detail
