#pragma once

#include <cstddef>
#include <cstdint>

namespace pyknos::detail {

/// CRC-32C. It is written out here because the core library may depend on nothing but Kokkos.
std::uint32_t crc32c(const void* data, std::size_t bytes);

}  // namespace pyknos::detail
