/// Matrices that are never in memory as a whole: an encoder asks for their rows a block at a time.
#pragma once

#include <pyknos/core/detail/input/crs_input.hpp>

namespace pyknos::detail {

/// Appends a row's columns and the bytes of its values, in any order. It is called several times a row, from any
/// thread.
using RowFunction = std::function<void(std::int64_t row, std::vector<std::int64_t>&, std::vector<std::uint8_t>&)>;

/// Checks and counts the rows. As with `canonical`, they come out sorted and with their duplicates summed.
/// Knowing each row's length saves generating them all once.
CrsInput generated_rows(std::int64_t rows, std::int64_t cols, ScalarKind scalar, const RowFunction& generate,
                        const char* caller, const std::function<std::int64_t(std::int64_t row)>& length = nullptr);

/// Row i of the result is row rows[i] of a canonical matrix.
CrsInput selected_rows(const CrsInput& input, std::vector<std::int64_t> rows);

/// A canonical matrix with each value rounded to single precision. Its blocks throw if one is too large for that.
CrsInput rounded_to_single(const CrsInput& input);

/// Throws if any is.
void check_single_range(const CrsInput& input);

}  // namespace pyknos::detail
