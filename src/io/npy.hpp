/// NumPy's file of one array: a mark, a version, a Python dictionary that describes the array, and its elements.
#pragma once

#include "binary.hpp"
#include "header.hpp"

namespace pyknos::detail {

struct NpyArray {
  std::vector<std::int64_t> extents;
  bool column_major = false;
  Numbers numbers{};  ///< The elements, or the characters of a string.
  bool is_boolean = false;

  bool is_complex() const { return numbers.type.kind == NumberType::complex; }

  /// Where an element is among the numbers. It takes as many indices as the array has extents.
  std::int64_t place(std::initializer_list<std::int64_t> indices) const;
};

/// Reads the stream to its end. `check` gets the array without its numbers, and may refuse its size.
NpyArray read_npy_array(Stream& stream, const ReadLimits& limits, const std::function<void(const NpyArray&)>& check);

std::int64_t element_count(const NpyArray& array);

}  // namespace pyknos::detail
