#pragma once

#include <pyknos/core/detail/kokkos_compatibility.hpp>
#include <pyknos/core/detail/region.hpp>
#include <pyknos/formats/options.hpp>
#include <pyknos/matrix/detail/update/update.hpp>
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
  WorkList work{};  ///< The list is made only for a matrix outside host memory.

  /// Takes this matrix's encoding in host memory.
  HostWorkList list_work(const Encoding& on_host) const {
    return detail::list_work(on_host, /*has_users_codecs=*/collect != library_collector(encoding.scalar));
  }

  /// The user's row for each inner row, in the matrix's memory space. Null if vectors have no inner order.
  const std::uint32_t* user_rows() const {
    return has_inner_order(encoding) ? encoding.at<std::uint32_t>(encoding.order) : nullptr;
  }
};

template <class MemorySpace>
class DeviceUpdate;

template <class MemorySpace>
struct Storage : Contents {
  Kokkos::View<std::uint8_t*, MemorySpace> bytes;  ///< Where the encoding points.
  Kokkos::View<std::uint8_t*, MemorySpace> work_bytes{};
  std::shared_ptr<const DeviceUpdate<MemorySpace>> device_update{};

  /// Whether an update must leave the bytes to someone who keeps the old values, such as a GaussSeidel.
  bool is_shared() const { return bytes.use_count() > 1; }
};

/// So many vectors share one decoding of the matrix on a GPU.
inline constexpr int vectors_at_once = 4;

/// Where the launches on an instance keep the sums of the pieces of cut rows. It suits every type of sum.
template <class MemorySpace, class ExecutionSpace>
void* room_for_pieces(const ExecutionSpace& space, const Layout& matrix, const WorkList& list, Workspace& workspace) {
  using Room = Kokkos::View<Kokkos::complex<double>*, MemorySpace>;
  const auto sums =
      static_cast<std::size_t>(vectors_at_once * std::max(matrix.chunks, WorkList::count<TeamOfStretches>(list.teams)));
  Room& room = workspace.of_queue<Room>(queue_of(space));
  if (room.size() < sums) room = Room(uninitialised("pyknos::pieces"), sums);
  return room.data();
}

/// The library's way into a Matrix.
struct Access {
  template <class Matrix>
  static auto& storage(const Matrix& matrix) {
    return *matrix.storage_;
  }
};

}  // namespace pyknos::detail
