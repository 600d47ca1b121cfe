/// The vectors that a command reads from a file: its columns, or its one row. And those that it writes.
#pragma once

#include "input.hpp"

#include <pyknos/io/detail/from_source.hpp>

namespace pyknos::cli {

template <class Scalar>
using Columns = Kokkos::View<Scalar**, Kokkos::LayoutLeft>;

inline bool holds_vectors_of(const Source& file, std::int64_t length) {
  return file->shape().rows == length || (file->shape().rows == 1 && file->shape().cols == length);
}

/// Without a file there is one vector.
inline std::int64_t vector_count(const Source& file, std::int64_t length) {
  return file && file->shape().rows == length ? file->shape().cols : 1;
}

/// Without a file, the vector is all ones.
template <class Scalar>
Columns<Scalar> vectors_in(const Source& file, std::int64_t length) {
  Columns<Scalar> read = file ? detail::to_array<Columns<Scalar>>(*file) : Columns<Scalar>();
  if (file && file->shape().rows == length) return read;
  Columns<Scalar> column("pyknos::vector", length, 1);
  if (file) {
    Kokkos::deep_copy(column, Columns<Scalar>(read.data(), length, 1));
  } else {
    Kokkos::deep_copy(column, Scalar(1));
  }
  return column;
}

/// A single vector gets one dimension in NumPy's files.
template <class Scalar>
void write_vectors(const std::string& path, const Columns<Scalar>& vectors) {
  const auto host = Kokkos::create_mirror_view_and_copy(Kokkos::HostSpace(), vectors);
  const auto rows = static_cast<std::int64_t>(host.extent(0)), count = static_cast<std::int64_t>(host.extent(1));
  detail::write_named_array(path, {rows, count, detail::scalar_kind<Scalar>, host.data(), count == 1});
}

}  // namespace pyknos::cli
