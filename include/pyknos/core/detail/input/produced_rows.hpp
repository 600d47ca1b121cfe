/// Matrices that are never in memory as a whole: an encoder asks for their rows a block at a time.
#pragma once

#include <pyknos/core/detail/host/arrays.hpp>
#include <pyknos/core/detail/input/crs_input.hpp>

namespace pyknos::detail {

/// A matrix whose `produce` the caller must set. `lengths` has each row's length in the place after it.
template <class Array>
CrsInput from_lengths(std::int64_t cols, ScalarKind scalar, Array lengths) {
  const auto row_map = std::make_shared<Array>(std::move(lengths));
  const IndexArray starts(row_map->data(), row_map->size());
  (*row_map)[0] = 0;
  accumulate_in_place(row_map->data(), starts.size());
  return {starts.size() - 1, cols, starts, {}, scalar, nullptr, 0, row_map};
}

/// Appends a row's columns and the bytes of its values, in any order. It is called several times a row, from any
/// thread.
using RowFunction = std::function<void(std::int64_t row, std::vector<std::int64_t>&, std::vector<std::uint8_t>&)>;

/// Checks and counts the rows. As with `canonical`, they come out sorted and with their duplicates summed.
/// Knowing each row's length saves generating them all once.
CrsInput generated_rows(std::int64_t rows, std::int64_t cols, ScalarKind scalar, const RowFunction& generate,
                        const char* caller, const std::function<std::int64_t(std::int64_t row)>& length = nullptr);

/// Sorts the rows of a produced matrix that has no duplicate entries, and can only be asked for whole rows.
CrsInput sorted_rows(const CrsInput& unsorted);

/// Row i of the result is row rows[i] of a canonical matrix.
CrsInput selected_rows(const CrsInput& input, std::vector<std::int64_t> rows);

/// A canonical matrix with each value rounded to single precision. Its blocks throw if one is too large for that.
CrsInput rounded_to_single(const CrsInput& input);

/// Throws if any is.
void check_single_range(const CrsInput& input);

}  // namespace pyknos::detail
