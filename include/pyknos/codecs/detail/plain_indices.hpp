/// Column indices as they are.
///
///   indices := length:u32[rows]  column:u32[entries]  zero[7]
#pragma once

#include <pyknos/codecs/detail/codec.hpp>
#include <pyknos/core/detail/bytes/stream.hpp>
#include <pyknos/core/detail/packs/strips.hpp>

namespace pyknos::detail {

CodecEncoder encode_plain_indices(const CrsInput& input);

template <bool Specialised, class Stream>
class PlainIndicesCursor {
 public:
  PYKNOS_INLINE explicit PlainIndicesCursor(const CodecBytes& bytes)
      : stream_(bytes.begin, bytes.end), lengths_(stream_.template take<std::uint32_t>(bytes.rows)) {}

  struct Row {
    const std::uint32_t* columns;
    std::int64_t length;
  };

  PYKNOS_INLINE Row take_row() {
    prefetch(lengths_, prefetch_distance / 2);
    const std::int64_t length = *lengths_++;
    return {stream_.template take<std::uint32_t>(length), length};
  }

  template <class F>
  PYKNOS_INLINE void row(const F& f) {
    const auto [first, length] = take_row();
    Offsets<std::uint32_t> columns{0, first};
    if (length == 0) return;
    in_packs<Specialised>(length, [&](int count, auto mask) PYKNOS_INLINED {
      columns.prefetch();
      f(columns, count, mask);
      columns = columns + pack_size;
    });
  }

 private:
  Stream stream_;
  const std::uint32_t* lengths_;
};

}  // namespace pyknos::detail
