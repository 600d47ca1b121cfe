/// What a format's encoder is made of. Encoders run on the host's threads.
#pragma once

#include <pyknos/core/detail/bytes/byte_writer.hpp>
#include <pyknos/core/detail/input/crs_input.hpp>
#include <pyknos/formats/detail/layout.hpp>
#include <pyknos/formats/options.hpp>

#include <functional>

namespace pyknos::detail {

/// A matrix whose size is known and whose memory is yet to be allocated.
struct Draft {
  Layout layout;
  /// Fills the sections, apart from the last entry of the directory. Each thread writes the part that it will multiply.
  std::function<void(std::uint8_t*)> write_sections;

  /// Fills layout.bytes() bytes of untouched memory. A draft can be written once.
  void write(std::uint8_t* data) const;
};

/// Appends one chunk to the two streams, which start out empty. Each thread has an encoder of its own.
using ChunkEncoder = std::function<void(const RowBlock& rows, ByteWriter& indices, ByteWriter& values)>;

/// The user's options, and where the matrix will be used.
struct Request : Options {
  bool for_gpu = false;
  /// What a format's estimate found out about the matrix, which saves its encoder from looking again.
  std::shared_ptr<const void> survey{};
  /// Ascending rows that must each begin a chunk. Only the format of a multigrid's levels on a CPU heeds them.
  std::vector<std::int64_t> first_rows{};
};

/// Where chunks end.
struct Cuts {
  std::int64_t entries;  ///< About how many a chunk has.
  /// If this is not 0, chunks end at its multiples where they can, however many entries that gives them.
  std::int64_t slice_height = 0;
  bool cut_long_rows = true;
  /// If this is set, it names the rows that no chunk may begin with. They come a few at a time.
  std::function<bool(std::int64_t row)> joins_previous{};
  /// Rows that must begin a chunk, in ascending order.
  std::vector<std::int64_t> forced{};
};

/// The contents of the sections that are not streams.
struct Tables {
  std::vector<std::uint8_t> order{}, indices{}, values{};
};

/// The fields that do not depend on the format's encoding.
Layout layout_of(const CrsInput& input, Format format);

/// Enough entries to hide a chunk's overhead, and few enough to balance the threads.
std::int64_t preferred_chunk_entries(const CrsInput& input);

/// Cuts a canonical matrix into chunks and encodes them in parallel. If the layout comes with room for a value table,
/// the caller fills that.
Draft encode_chunks(const CrsInput& input, Layout layout, const Cuts& cuts, Tables tables,
                    const std::function<ChunkEncoder()>& make_encoder);

/// Encodes a canonical matrix in request.format, which is not `automatic`.
Draft encode(const CrsInput& input, const Request& request);

}  // namespace pyknos::detail
