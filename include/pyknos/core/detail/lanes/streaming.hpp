/// Stores that bypass the cache, and so need not read a line before they overwrite it.
#pragma once

#include <cstddef>

namespace pyknos::detail {

/// Like memcpy. Other threads see the bytes only after finish_streaming().
void stream_out(void* to, const void* from, std::size_t bytes);
void finish_streaming();

}  // namespace pyknos::detail
