#pragma once

#include <pyknos/core/detail/kokkos_compatibility.hpp>
#include <pyknos/core/detail/vectors.hpp>

namespace pyknos::detail {

/// Where the vectors of a View of rank 1 or 2 lie.
template <class T, class View>
Vectors<T> vectors_of(const View& view) {
  const auto as_signed = [](auto n) { return static_cast<std::int64_t>(n); };
  if constexpr (rank_of<View> == 1) {
    return {view.data(), as_signed(view.extent(0)), 1, as_signed(view.stride(0)), 0};
  } else {
    return {view.data(), as_signed(view.extent(0)), as_signed(view.extent(1)), as_signed(view.stride(0)),
            as_signed(view.stride(1))};
  }
}

}  // namespace pyknos::detail
