/// The kernels that take vectors from one order to another.
#pragma once

#include <pyknos/core/detail/kokkos_compatibility.hpp>
#include <pyknos/core/detail/vectors.hpp>

namespace pyknos::detail {

struct Assign {
  template <class To, class From>
  KOKKOS_FUNCTION void operator()(To& to, const From& from) const {
    to = from;
  }
};

template <class To, class From = To, class Index = std::uint32_t, class Copy = Assign>
struct CopyRows {
  Vectors<To> to;
  Vectors<const From> from;
  const Index *to_rows = nullptr, *from_rows = nullptr;  ///< Where row i is on each side, or null if it is at i.
  Copy copy{};

  KOKKOS_FUNCTION void operator()(std::int64_t i) const {
    const std::int64_t target = to_rows == nullptr ? i : to_rows[i], source = from_rows == nullptr ? i : from_rows[i];
    for (std::int64_t k = 0; k < to.count; ++k) copy(to[k][target], from[k][source]);
  }

  /// Copies as many rows as `to` has. Where is anything that names an execution space.
  template <class Where>
  void run(const char* label) const {
    Kokkos::parallel_for(kernel_name(label), over<Where>(to.length), *this);
  }
};

/// to[to_rows[i]] = from_rows[i], where either may be null for the identity. So it can copy an order, or invert it.
template <class Index>
struct ListRows {
  Index* to;
  const std::uint32_t *to_rows, *from_rows;

  KOKKOS_FUNCTION void operator()(std::int64_t i) const {
    to[to_rows == nullptr ? i : to_rows[i]] = static_cast<Index>(from_rows == nullptr ? i : from_rows[i]);
  }
};

}  // namespace pyknos::detail
