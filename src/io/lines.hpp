#pragma once

#include "stream.hpp"

#include <pyknos/core/error.hpp>

namespace pyknos::detail {

template <class... Parts>
[[noreturn]] void fail_on_line(std::int64_t line, const Parts&... parts) {
  fail("line ", line, ": ", parts...);
}

/// Runs `parse`, and puts the line's number in front of any Error.
template <class Parse>
auto on_line(std::int64_t line, const Parse& parse) {
  try {
    return parse();
  } catch (const Error& error) {
    fail_on_line(line, error.what());
  }
}

/// Whole lines, which one thread can parse by itself.
struct TextBlock {
  std::string text;
  std::int64_t first_line = 1;
};

/// Splits a stream into lines, for headers, and then into blocks of lines, for speed.
class Lines {
 public:
  Lines(StreamPtr stream, std::int64_t max_line_bytes);

  /// Gives a line without its LF, valid until the next call. False at the end.
  bool next(std::string_view& line);

  /// The number of the last line that next(line) gave.
  std::int64_t number() const { return number_; }

  /// Gives the lines that follow, reusing the block's memory. False at the end.
  bool next(TextBlock& block);

 private:
  bool read(TextBlock& block);
  void count_lines(std::string_view text);

  StreamPtr stream_;
  std::size_t max_line_bytes_;
  std::size_t block_bytes_ = 4096;
  std::int64_t lines_read_ = 0;
  std::string unfinished_;  ///< The start of a line whose end has not been read.
  TextBlock current_;
  std::string_view rest_;  ///< What next(line) has not given of current_.
  std::int64_t number_ = 0;
};

/// Removes the first line from `text`.
inline std::string_view take_line(std::string_view& text) {
  const std::string_view line = text.substr(0, text.find('\n'));
  text.remove_prefix(line.size() < text.size() ? line.size() + 1 : line.size());
  return line;
}

}  // namespace pyknos::detail
