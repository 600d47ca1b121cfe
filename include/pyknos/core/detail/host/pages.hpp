/// Advice to the operating system about whole pages within a range. Both do nothing except on Linux.
#pragma once

#include <cstdint>

namespace pyknos::detail {

/// For memory that has not been touched yet and will be streamed: fewer page faults, and fewer TLB misses later.
void prefer_huge_pages(void* data, std::int64_t bytes);

/// For memory that is about to be freed: gives it back now, which the allocator might not.
void release_pages(void* data, std::int64_t bytes);

}  // namespace pyknos::detail
