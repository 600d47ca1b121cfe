/// Moving matrices between the user's memory space and the host, where they are encoded.
#pragma once

#include <pyknos/core/detail/input/matrix_kinds.hpp>
#include <pyknos/core/error.hpp>
#include <pyknos/formats/detail/encoder.hpp>
#include <pyknos/matrix/matrix.hpp>

#include <tuple>

namespace pyknos::detail {

/// The View itself if it is in host memory, and a copy if not.
template <class View>
auto on_host(const View& view) {
  if constexpr (std::is_same_v<typename View::memory_space, Kokkos::HostSpace>) {
    return view;
  } else {
    Kokkos::View<typename View::non_const_value_type*, Kokkos::HostSpace> copy(uninitialised("pyknos::host_copy"),
                                                                               view.extent(0));
    Kokkos::deep_copy(copy, view);
    return copy;
  }
}

/// An unchecked view of a KokkosSparse::CrsMatrix, or a copy of the entries of a matrix of blocks.
template <class Crs>
CrsInput given_input(const Crs& a, const char* caller) {
  static_assert(has_rows<Crs>, "Pyknos takes a KokkosSparse::CrsMatrix, BsrMatrix or BlockCrsMatrix");
  Kokkos::fence();  // The matrix may have been filled on any instance.
  auto views = std::make_tuple(on_host(a.graph.row_map), on_host(a.graph.entries), on_host(a.values));
  const auto owner = std::make_shared<decltype(views)>(views);
  const auto& [row_map, columns, values] = *owner;
  CrsInput input;
  input.rows = a.numRows();
  input.cols = a.numCols();
  input.row_map = IndexArray(row_map.data(), row_map.extent(0));
  input.columns = IndexArray(columns.data(), columns.extent(0));
  input.scalar = scalar_kind<typename Crs::non_const_value_type>;
  input.values = values.data();
  input.num_values = static_cast<std::int64_t>(values.extent(0));
  input.owner = owner;
  if constexpr (has_blocks<Crs>) {
    constexpr auto largest_ordinal = std::numeric_limits<typename Crs::non_const_ordinal_type>::max();
    input = entries_of_blocks(input, a.blockDim(), block_order<Crs>(), largest_ordinal, caller);
  }
  return input;
}

/// A user's matrix, checked and sorted.
template <class Crs>
CrsInput canonical_input(const Crs& a, const char* caller) {
  return canonical(given_input(a, caller), caller);
}

/// Storage whose bytes are yet to be written.
template <class MemorySpace>
Storage<MemorySpace> allocate(const Layout& layout, const Options& options, Collector collect) {
  Kokkos::View<std::uint8_t*, MemorySpace> bytes;
  try {
    bytes = decltype(bytes)(uninitialised("pyknos::matrix"), layout.bytes());
  } catch (const std::exception&) {
    fail("pyknos: out of memory for a matrix of ", layout.bytes(), " bytes");
  }
  return {{{layout, bytes.data()}, options, collect}, bytes};
}

/// Gives a matrix outside host memory its work list, from a copy of its encoding on the host. Products on the
/// default instance then need to allocate nothing.
template <class MemorySpace>
void add_work_list(Storage<MemorySpace>& storage, const Encoding& on_host) {
  const HostWorkList list = storage.list_work(on_host);
  storage.work_bytes = decltype(storage.work_bytes)(uninitialised("pyknos::work_list"), list.bytes());
  Kokkos::deep_copy(storage.work_bytes, Kokkos::View<const std::uint8_t*, Kokkos::HostSpace>(list.data, list.bytes()));
  storage.work = list;
  storage.work.data = storage.work_bytes.data();
  if (list.cut_rows.bytes == 0) return;
  using Space = typename MemorySpace::execution_space;
  storage.workspace->use(
      [&](Workspace& workspace) { room_for_pieces<MemorySpace>(Space(), on_host, list, workspace); });
}

/// Storage whose bytes a function writes, on the host.
template <class MemorySpace, class Write>
Storage<MemorySpace> store(const Layout& layout, const Options& options, Collector collect, const Write& write) {
  Storage<MemorySpace> storage = allocate<MemorySpace>(layout, options, collect);
  if constexpr (std::is_same_v<MemorySpace, Kokkos::HostSpace>) {
    write(storage.bytes.data());
    // With this room not even the first product allocates. The memory stays untouched until then.
    const std::int64_t room = workspace_bytes(storage.encoding, host_threads());
    if (room > 0) storage.workspace->use([&](Workspace& workspace) { workspace.room<std::uint8_t>(room); });
  } else {
    const Kokkos::View<std::uint8_t*, Kokkos::HostSpace> host(uninitialised("pyknos::host_copy"), storage.bytes.size());
    write(host.data());
    Kokkos::deep_copy(storage.bytes, host);
    add_work_list(storage, {layout, host.data()});
  }
  return storage;
}

template <class MemorySpace>
Storage<MemorySpace> store(const Draft& draft, const Options& options, Collector collect) {
  return store<MemorySpace>(draft.layout, options, collect, [&](std::uint8_t* bytes) { draft.write(bytes); });
}

/// A matrix's encoding, readable on the host for as long as this lives.
class HostEncoding : public Encoding {
 public:
  template <class MemorySpace>
  explicit HostEncoding(const Storage<MemorySpace>& storage)
      : Encoding(storage.encoding), bytes_(on_host(storage.bytes)) {
    data = bytes_.data();
  }

  /// The matrix's own bytes if those are on the host, and a copy if not.
  const Kokkos::View<std::uint8_t*, Kokkos::HostSpace>& bytes_on_host() const { return bytes_; }

 private:
  Kokkos::View<std::uint8_t*, Kokkos::HostSpace> bytes_;
};

}  // namespace pyknos::detail
