/// What a format's encoder is made of. Encoders run on the host's threads.
#pragma once

#include <pyknos/core/detail/byte_writer.hpp>
#include <pyknos/core/detail/crs_input.hpp>
#include <pyknos/formats/detail/layout.hpp>
#include <pyknos/formats/options.hpp>

#include <functional>

namespace pyknos::detail {

/// A matrix whose size is known and whose memory is yet to be allocated.
struct Draft {
  Layout layout;
  /// Fills the sections. Each thread writes the part that it will multiply.
  std::function<void(std::uint8_t*)> write_sections;

  /// Fills layout.bytes() bytes of untouched memory. A draft can be written once.
  void write(std::uint8_t* data) const;
};

/// Appends one chunk to the two streams, which start out empty. Each thread has an encoder of its own.
using ChunkEncoder = std::function<void(const RowBlock& rows, ByteWriter& indices, ByteWriter& values)>;

/// The fields that do not depend on the format's encoding.
Layout layout_of(const CrsInput& input, Format format);

/// How many entries a chunk should have: enough to hide its overhead, few enough to balance the threads.
std::int64_t preferred_chunk_entries(const CrsInput& input);

/// Cuts a canonical matrix into chunks of about `chunk_entries` entries and encodes them in parallel.
Draft encode_chunks(const CrsInput& input, Format format, std::int64_t chunk_entries,
                    const std::function<ChunkEncoder()>& make_encoder);

/// Encodes a canonical matrix in options.format, which is not `automatic`.
Draft encode(const CrsInput& input, const Options& options);

}  // namespace pyknos::detail
