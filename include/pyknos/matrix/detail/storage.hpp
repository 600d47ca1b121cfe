#pragma once

#include <pyknos/core/detail/kokkos_compatibility.hpp>
#include <pyknos/core/detail/region.hpp>
#include <pyknos/formats/options.hpp>
#include <pyknos/matrix/detail/update.hpp>
#include <pyknos/matrix/detail/workspace.hpp>

namespace pyknos::detail {

/// What a matrix holds, whatever its memory space.
struct Contents {
  Encoding encoding;
  Options options;  ///< What `update_values` compresses with.
  Collector collect = nullptr;
  std::shared_ptr<SharedWorkspace> workspace = std::make_shared<SharedWorkspace>();
  std::uint64_t revision = 0;  ///< How often the values were updated, for those who keep something derived from them.
  std::uint64_t reordered_at = 0;  ///< The last revision that changed the inner order.
  Updater updater{};

  /// The user's row for each inner row, in the matrix's memory space. Null if vectors have no inner order.
  const std::uint32_t* user_rows() const {
    return has_inner_order(encoding) ? encoding.at<std::uint32_t>(encoding.order) : nullptr;
  }
};

template <class MemorySpace>
struct Storage : Contents {
  Kokkos::View<std::uint8_t*, MemorySpace> bytes;  ///< Where the encoding points.
};

/// The library's way into a Matrix.
struct Access {
  template <class Matrix>
  static auto& storage(const Matrix& matrix) {
    return *matrix.storage_;
  }
};

}  // namespace pyknos::detail
