/// Moving matrices between the user's memory space and the host, where they are encoded.
#pragma once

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

/// A checked, sorted view of a KokkosSparse::CrsMatrix.
template <class Crs>
CrsInput canonical_input(const Crs& a, const char* caller) {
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
  return canonical(input, caller);
}

template <class MemorySpace>
Storage<MemorySpace> store(const Draft& draft, const Options& options) {
  const std::int64_t size = draft.layout.bytes();
  Storage<MemorySpace> storage{
      Kokkos::View<std::uint8_t*, MemorySpace>(uninitialised("pyknos::matrix"), size), {draft.layout}, options};
  storage.encoding.data = storage.bytes.data();
  if constexpr (std::is_same_v<MemorySpace, Kokkos::HostSpace>) {
    draft.write(storage.bytes.data());
  } else {
    const Kokkos::View<std::uint8_t*, Kokkos::HostSpace> host(uninitialised("pyknos::host_copy"), size);
    draft.write(host.data());
    Kokkos::deep_copy(storage.bytes, host);
  }
  return storage;
}

/// A matrix's encoding, readable on the host for as long as this lives.
class HostEncoding : public Encoding {
 public:
  template <class MemorySpace>
  explicit HostEncoding(const Storage<MemorySpace>& storage)
      : Encoding(storage.encoding), bytes_(on_host(storage.bytes)) {
    data = bytes_.data();
  }

 private:
  Kokkos::View<std::uint8_t*, Kokkos::HostSpace> bytes_;
};

}  // namespace pyknos::detail
