#pragma once

#include <pyknos/core/detail/portability.hpp>

namespace pyknos::detail {

template <class T>
struct Vector {
  T* data;
  std::int64_t stride;
  PYKNOS_INLINE T& operator[](std::int64_t i) const { return data[i * stride]; }
};

/// A View of rank 1 or 2 in any layout, reduced to one type so that kernels are compiled once for all of them.
template <class T>
struct Vectors {
  T* data;
  std::int64_t length;
  std::int64_t count;
  std::int64_t stride;         ///< Between the elements of one vector.
  std::int64_t vector_stride;  ///< Between vectors.
  PYKNOS_INLINE Vector<T> operator[](std::int64_t k) const { return {data + k * vector_stride, stride}; }

  /// What is left of them from element i of vector k on.
  PYKNOS_INLINE Vectors from(std::int64_t i, std::int64_t k) const {
    return {&(*this)[k][i], length - i, count - k, stride, vector_stride};
  }
};

/// Gives the user's number for a stored column.
struct ColumnOrder {
  const std::uint32_t* user_columns = nullptr;  ///< Null if the two are the same.

  PYKNOS_INLINE std::int64_t operator()(std::int64_t column) const {
    return user_columns != nullptr ? user_columns[column] : column;
  }
};

}  // namespace pyknos::detail
