/// Numbers as a one-dimensional field of Lindstrom's libzfp, which runs on the host only.
///
///   numbers := mode:u64  stream
///
/// The encoder decodes what it wrote, and falls back on the reversible mode where a bound does not hold.
#pragma once

#include <pyknos/codecs/coding.hpp>
#include <pyknos/core/detail/bytes/byte_writer.hpp>
#include <pyknos/core/detail/numbers/scalars.hpp>

namespace pyknos::detail {

/// Whether this build has libzfp. Without it the other two throw.
bool has_zfp();

/// Appends `count` scalars.
void zfp_encode(ScalarKind scalar, const void* values, std::int64_t count, const LossOptions& options, ByteWriter& out);

/// The result lasts until the thread's next call.
const std::uint8_t* zfp_decode(ScalarKind scalar, const std::uint8_t* begin, const std::uint8_t* end,
                               std::int64_t count);

}  // namespace pyknos::detail
