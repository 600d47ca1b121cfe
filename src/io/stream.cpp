#include "stream.hpp"

#include <pyknos/core/error.hpp>

#include <cerrno>
#include <cstdio>
#include <system_error>

namespace pyknos::detail {
namespace {

constexpr std::size_t peek_bytes = 4096;

class File : public Stream {
 public:
  explicit File(const std::string& path) : file_(path == "-" ? stdin : std::fopen(path.c_str(), "rb"), close) {
    if (!file_) fail("cannot open it: ", std::generic_category().message(errno));
  }

 private:
  static void close(std::FILE* file) {
    if (file != stdin) static_cast<void>(std::fclose(file));
  }

  std::size_t produce(char* data, std::size_t size) override {
    const std::size_t count = std::fread(data, 1, size, file_.get());
    if (std::ferror(file_.get()) != 0) fail("cannot read it: ", std::generic_category().message(errno));
    return count;
  }

  std::unique_ptr<std::FILE, decltype(&close)> file_;
};

}  // namespace

std::size_t Stream::read(char* data, std::size_t size) {
  std::size_t done = peeked_.copy(data, size);
  peeked_.erase(0, done);
  while (done < size && !ended_) {
    const std::size_t count = produce(data + done, size - done);
    ended_ = count == 0;
    done += count;
    produced_ += static_cast<std::int64_t>(count);
    if (produced_ > limit_) fail("it holds more than the limit of ", limit_, " bytes (max_bytes)");
  }
  return done;
}

std::string_view Stream::peek() {
  std::string head(peek_bytes, '\0');
  head.resize(read(head.data(), head.size()));
  peeked_ = std::move(head);
  return peeked_;
}

void Stream::drain() {
  std::string unwanted(1 << 16, '\0');
  while (read(unwanted.data(), unwanted.size()) > 0) {
  }
}

StreamPtr open_file(const std::string& path) { return std::make_unique<File>(path); }

}  // namespace pyknos::detail
