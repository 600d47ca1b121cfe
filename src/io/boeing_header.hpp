#pragma once

#include "fortran_format.hpp"
#include "header.hpp"
#include "lines.hpp"

namespace pyknos::detail {

struct BoeingHeader : Header {
  FortranFormat pointers, indices, values;
  int size_line = 3;
};

/// What the header says of the right-hand sides. It is checked only if they are wanted.
struct BoeingExtras {
  bool present = false;
  std::string format;
  std::string description;  ///< Line 5.

  std::int64_t count() const;

  /// The header of the matrix whose columns they are, which is `dense` or else stored like the main one.
  BoeingHeader header(const BoeingHeader& matrix, const ReadRequest& request) const;
  bool dense() const;
};

BoeingHeader read_boeing_header(Lines& lines, const ReadRequest& request, BoeingExtras& extras);

}  // namespace pyknos::detail
