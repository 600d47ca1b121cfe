/// Everything that matters in a matrix file is ASCII, so other characters need only stay inside their comments.
#include "stream.hpp"

#include <pyknos/core/error.hpp>

#include <algorithm>

namespace pyknos::detail {
namespace {

class Utf16 : public Stream {
 public:
  Utf16(StreamPtr source, bool big_endian) : source_(std::move(source)), low_(big_endian ? 1 : 0) {}

 private:
  std::size_t produce(char* data, std::size_t size) override {
    units_.resize(2 * size);
    const std::size_t bytes = source_->read(units_.data(), units_.size());
    if (bytes % 2 != 0) fail("the UTF-16 text ends in the middle of a character");
    for (std::size_t i = 0; i < bytes; i += 2) data[i / 2] = units_[i + 1 - low_] == 0 ? units_[i + low_] : '?';
    return bytes / 2;
  }

  StreamPtr source_;
  std::size_t low_;
  std::string units_;
};

class CarriageReturns : public Stream {
 public:
  explicit CarriageReturns(StreamPtr source) : source_(std::move(source)) {}

 private:
  std::size_t produce(char* data, std::size_t size) override {
    const std::size_t count = source_->read(data, size);
    std::replace(data, data + count, '\r', '\n');
    return count;
  }

  StreamPtr source_;
};

bool skip(Stream& stream, std::string mark) {
  return starts_with(stream.peek(), mark) && stream.read(mark.data(), mark.size()) > 0;
}

}  // namespace

StreamPtr plain_text(StreamPtr stream) {
  skip(*stream, "\xef\xbb\xbf");
  // Without a mark, UTF-16 shows in the zero half of its first character.
  const std::size_t zero = stream->peek().find('\0');
  const bool big_endian = skip(*stream, "\xfe\xff") || zero == 0;
  if (big_endian || skip(*stream, "\xff\xfe") || zero == 1)
    stream = std::make_unique<Utf16>(std::move(stream), big_endian);

  const std::string_view head = stream->peek();
  if (head.find('\n') == std::string_view::npos && head.find('\r') != std::string_view::npos) {
    stream = std::make_unique<CarriageReturns>(std::move(stream));
  }
  return stream;
}

}  // namespace pyknos::detail
