#pragma once

#include <pyknos/core/detail/host/arrays.hpp>
#include <pyknos/core/detail/kokkos_compatibility.hpp>

namespace pyknos::detail {

/// A View in a device's memory with the elements at(0) ... at(count - 1), which the host's threads compute.
template <class T, class Device, class At>
Kokkos::View<T*, Device> to_device(const char* label, std::int64_t count, const At& at) {
  Kokkos::View<T*, Device> view(uninitialised(label), count);
  const auto host = Kokkos::create_mirror_view(view);
  prefer_huge_pages(host.data(), count * static_cast<std::int64_t>(sizeof(T)));
  for_each_index(label, count, [&](std::int64_t i) { host(i) = static_cast<T>(at(i)); });
  Kokkos::deep_copy(view, host);
  return view;
}

template <class T, class Device, class Array>
Kokkos::View<T*, Device> to_device(const char* label, const Array& array) {
  return to_device<T, Device>(label, static_cast<std::int64_t>(array.size()), [&](std::int64_t i) { return array[i]; });
}

/// The data of a View that is empty where it would have no effect, such as the identity permutation.
template <class View>
auto or_null(const View& view) {
  return view.size() == 0 ? nullptr : view.data();
}

}  // namespace pyknos::detail
