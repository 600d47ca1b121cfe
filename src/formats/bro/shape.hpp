#pragma once

#include <pyknos/formats/detail/bro/bro.hpp>

namespace pyknos::detail::bro {

/// What the options and the matrix decide for all slices.
struct Shape {
  Shape(const CrsInput& input, const Request& request);

  std::int64_t height;
  int shift = 0;
  int wide;
  std::int64_t max_length;  ///< Of a row in a slice. The rest is left to the intervals.
  int value_bytes;

  /// The entries of a row that its slice takes.
  std::int64_t length_in_slice(std::int64_t length) const { return std::min(length, max_length); }

  /// The field of a row's entry. Lanes take the entries in turn, and columns count from one.
  std::uint32_t gap(const std::int64_t* columns, std::int64_t i) const {
    const std::int64_t before = i - (1 << shift);
    return static_cast<std::uint32_t>(columns[i] - (before < 0 ? -1 : columns[before]));
  }

  /// Widens the fields of a slice to hold a row.
  void widen(std::vector<std::uint8_t>& widths, const std::int64_t* columns, std::int64_t length) const;
};

/// The longest length that at least a third of the rows have.
std::int64_t one_third_rule(const CrsInput& input);

/// BRO-aware reordering: the rows in an order that needs fewer memory transactions. Each stays in its window.
std::vector<std::int64_t> reorder_rows(const CrsInput& input, const Shape& shape);

}  // namespace pyknos::detail::bro
