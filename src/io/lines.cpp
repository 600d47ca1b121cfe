#include "lines.hpp"

#include <algorithm>

namespace pyknos::detail {
namespace {

/// Blocks grow to this, at which a block and its entries still fit in a core's cache.
constexpr std::size_t max_block_bytes = 1 << 20;

std::int64_t count_newlines(std::string_view text) {
  // This is the reader's serial part, and a one-byte counter lets the compiler use whole vectors.
  constexpr std::size_t run = 192;
  std::int64_t total = 0;
  for (; text.size() >= run; text.remove_prefix(run)) {
    std::uint8_t count = 0;
    for (std::size_t i = 0; i < run; ++i) count += text[i] == '\n' ? 1 : 0;
    total += count;
  }
  return total + std::count(text.begin(), text.end(), '\n');
}

}  // namespace

Lines::Lines(StreamPtr stream, std::int64_t max_line_bytes)
    : stream_(std::move(stream)), max_line_bytes_(std::max<std::int64_t>(max_line_bytes, 0)) {}

bool Lines::next(std::string_view& line) {
  if (rest_.empty()) {
    if (!read(current_)) return false;
    rest_ = current_.text;
  }
  line = take_line(rest_);
  ++number_;
  return true;
}

bool Lines::next(TextBlock& block) {
  if (rest_.empty()) return read(block);
  block = {std::string(rest_), number_ + 1};
  rest_ = {};
  return true;
}

bool Lines::read(TextBlock& block) {
  std::string& text = block.text;
  block.first_line = lines_read_ + 1;
  std::size_t size = unfinished_.size();
  text.replace(0, size, unfinished_);
  std::size_t whole = 0;
  while (whole == 0) {
    text.resize(size + block_bytes_);
    const std::string_view fresh(&text[size], stream_->read(&text[size], block_bytes_));
    const std::size_t newline = fresh.rfind('\n');
    if (newline != std::string_view::npos) whole = size + newline + 1;
    size += fresh.size();
    block_bytes_ = std::min(2 * block_bytes_, max_block_bytes);
    if (whole == 0 && (fresh.empty() || size > max_line_bytes_)) {
      whole = size;
      break;
    }
  }
  unfinished_.assign(text, whole, size - whole);
  text.resize(whole);
  count_lines(text);
  return whole > 0;
}

void Lines::count_lines(std::string_view text) {
  if (text.size() <= max_line_bytes_) {
    lines_read_ += count_newlines(text);
    return;
  }
  while (!text.empty()) {
    ++lines_read_;
    if (take_line(text).size() > max_line_bytes_) {
      fail_on_line(lines_read_, "it is longer than the limit of ", max_line_bytes_, " bytes (max_line_bytes)");
    }
  }
}

}  // namespace pyknos::detail
