/// The vectors that a command reads from a file: its columns, or its one row.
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

}  // namespace pyknos::cli
