/// gzip goes to zlib itself, because libarchive does not check its CRC and would pass on damaged digits.
#include "gzip.hpp"

#include "stream.hpp"

#include <pyknos/core/error.hpp>

#define ZLIB_CONST
#include <zlib.h>

#include <algorithm>
#include <array>

namespace pyknos::detail {
namespace {

constexpr int gzip_window = MAX_WBITS + 16;

class Gunzip : public Stream {
 public:
  explicit Gunzip(StreamPtr source) : source_(std::move(source)) {
    if (inflateInit2(&state_, gzip_window) != Z_OK) throw std::bad_alloc();
  }
  Gunzip(const Gunzip&) = delete;
  Gunzip& operator=(const Gunzip&) = delete;
  ~Gunzip() override { inflateEnd(&state_); }

 private:
  std::size_t produce(char* data, std::size_t size) override {
    const auto room = static_cast<uInt>(std::min<std::size_t>(size, 1U << 30));
    state_.next_out = reinterpret_cast<Bytef*>(data);
    state_.avail_out = room;
    while (state_.avail_out == room) {
      if (state_.avail_in == 0) {
        state_.next_in = reinterpret_cast<const Bytef*>(input_.data());
        state_.avail_in = static_cast<uInt>(source_->read(input_.data(), input_.size()));
      }
      if (between_members_ && !find_member()) {
        if (source_->peek().empty()) break;
        continue;
      }
      const int status = inflate(&state_, Z_NO_FLUSH);
      if (status == Z_MEM_ERROR) throw std::bad_alloc();
      if (status == Z_BUF_ERROR) fail("the gzip data is cut short");
      between_members_ = status == Z_STREAM_END;
      if (status != Z_OK && !between_members_)
        fail("the gzip data is damaged: ", state_.msg ? state_.msg : "bad header");
    }
    return room - state_.avail_out;
  }

  /// Passes over the zeros that some programs pad a file with.
  bool find_member() {
    for (; state_.avail_in > 0 && *state_.next_in == 0; --state_.avail_in) ++state_.next_in;
    return state_.avail_in > 0 && inflateReset(&state_) == Z_OK;
  }

  StreamPtr source_;
  z_stream state_{};
  std::array<char, 1 << 16> input_{};
  bool between_members_ = false;
};

}  // namespace

bool unwrap_gzip(StreamPtr& stream) {
  if (!starts_with(stream->peek(), "\x1f\x8b")) return false;
  stream = std::make_unique<Gunzip>(std::move(stream));
  return true;
}

std::string gzip(const std::string& text) {
  constexpr int level = 4;  // On digits, higher levels take much longer and save little.
  constexpr int memory_level = 8;
  constexpr std::size_t wrapper_bytes = 18;
  std::string packed(deflateBound(nullptr, text.size()) + wrapper_bytes, '\0');
  z_stream state{};
  if (deflateInit2(&state, level, Z_DEFLATED, gzip_window, memory_level, Z_DEFAULT_STRATEGY) != Z_OK) {
    throw std::bad_alloc();
  }
  state.next_in = reinterpret_cast<const Bytef*>(text.data());
  state.avail_in = static_cast<uInt>(text.size());
  state.next_out = reinterpret_cast<Bytef*>(packed.data());
  state.avail_out = static_cast<uInt>(packed.size());
  const int status = deflate(&state, Z_FINISH);
  packed.resize(state.total_out);
  deflateEnd(&state);
  if (status != Z_STREAM_END) fail("cannot compress it: ", zError(status));
  return packed;
}

}  // namespace pyknos::detail
