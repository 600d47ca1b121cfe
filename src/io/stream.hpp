/// Bytes from a file, through however many layers of compression, archiving and text encoding it has.
#pragma once

#include <cstdint>
#include <limits>
#include <memory>
#include <string>
#include <string_view>

namespace pyknos::detail {

class Stream {
 public:
  virtual ~Stream() = default;

  /// Gives fewer bytes than asked for only at the end.
  std::size_t read(char* data, std::size_t size);

  /// The next few thousand bytes, which stay unread.
  std::string_view peek();

  /// Reads to the end, which lets a compressor check its sum.
  void drain();

  /// Makes reading fail once the stream has given more than this.
  void limit(std::int64_t bytes) { limit_ = bytes; }

 protected:
  /// Forgets the end, and what was peeked, for a stream that goes on with another file.
  void resume() {
    peeked_.clear();
    ended_ = false;
  }

 private:
  /// Gives at least one byte and at most `size`, or none at the end.
  virtual std::size_t produce(char* data, std::size_t size) = 0;

  std::string peeked_;
  std::int64_t produced_ = 0;
  std::int64_t limit_ = std::numeric_limits<std::int64_t>::max();
  bool ended_ = false;
};

using StreamPtr = std::unique_ptr<Stream>;

/// "-" is standard input.
StreamPtr open_file(const std::string& path);

// Each of these takes off one layer if the stream starts with its mark, and says whether it did.
bool unwrap_gzip(StreamPtr& stream);
bool unwrap_archive(StreamPtr& stream);
bool unwrap_numpy_zip(StreamPtr& stream);  ///< What numpy.savez writes, if that is one array.

/// Text in which ASCII is one byte a character and lines end in LF or CRLF, with no byte-order mark.
StreamPtr plain_text(StreamPtr stream);

inline bool starts_with(std::string_view text, std::string_view start) { return text.substr(0, start.size()) == start; }

}  // namespace pyknos::detail
