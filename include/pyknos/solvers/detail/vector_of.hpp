#pragma once

#include <pyknos/core/error.hpp>
#include <pyknos/matrix/matrix.hpp>

namespace pyknos::detail {

template <class Compressed>
using VectorOf = Kokkos::View<typename Compressed::value_type*, typename Compressed::device_type>;

template <class Compressed>
using ConstVectorOf = typename VectorOf<Compressed>::const_type;

template <class Compressed>
using RowsOf = Kokkos::View<typename Compressed::ordinal_type*, typename Compressed::device_type>;

template <class Compressed>
auto over(std::size_t count) {
  return Kokkos::RangePolicy<typename Compressed::execution_space, Kokkos::IndexType<std::int64_t>>(0, count);
}

inline void check_square(const char* caller, std::int64_t rows, std::int64_t cols) {
  if (rows != cols) fail(caller, ": the matrix is ", rows, " x ", cols, ", but must be square");
}

/// Checks the right-hand side and the solution.
template <class In, class Out>
void check_system(const char* caller, std::size_t rows, std::size_t cols, const In& b, const Out& x) {
  if (b.size() != rows || x.size() != cols) {
    fail(caller, ": the matrix is ", rows, " x ", cols, ", but the vectors have ", b.size(), " and ", x.size(),
         " elements");
  }
  if (rows > 0 && std::less<>()(b.data(), x.data() + cols) && std::less<>()(x.data(), b.data() + rows)) {
    fail(caller, ": the two vectors overlap; each needs memory of its own");
  }
}

template <class Compressed>
RowsOf<Compressed> to_rows(const std::vector<std::int64_t>& rows) {
  RowsOf<Compressed> view(uninitialised("pyknos::rows"), rows.size());
  const auto host = Kokkos::create_mirror_view(view);
  std::copy(rows.begin(), rows.end(), host.data());
  Kokkos::deep_copy(view, host);
  return view;
}

}  // namespace pyknos::detail
