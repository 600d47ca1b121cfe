#include "petsc_ambiguities.hpp"

#include <algorithm>

namespace pyknos::detail {
namespace {

/// The second half of a double is random bits, which as a float have any size, or it is zero, if the number is round.
/// Complex floats that have no imaginary parts thus pass for round doubles, but with eight times their exponents.
bool may_be_complex_floats(const Numbers& doubles) {
  constexpr double usual_range = 1e15;  // Two in five random floats are between this and its reciprocal.
  constexpr double usual_share = 0.9;
  constexpr double telling_ratio = 256;  // Of the doubles that the floats 2 and 1 look like.
  const Numbers floats{{NumberType::complex, 4, true}, doubles.bytes.substr(0, 1 << 20)};
  double imaginary = 0, usual = 0, least = HUGE_VAL, most = 0;
  for (std::int64_t i = 0; i < floats.size(); ++i) {
    const double part = std::abs(floats.value(i).imag());
    if (part != 0) ++imaginary;
    if (part > 1 / usual_range && part < usual_range) ++usual;
    if (const double size = std::abs(doubles.value(i).real()); size > 0) {
      least = std::min(least, size);
      most = std::max(most, size);
    }
  }
  return imaginary > 0 ? usual >= usual_share * imaginary : most >= telling_ratio * least;
}

}  // namespace

std::string doubt_about(const Numbers& values) {
  if (values.type.kind == NumberType::complex) {
    return "its values have 16 bytes and were read as complex doubles; set petsc_scalar (--petsc-scalar) to quadruple "
           "if PETSc was built with real quadruple precision, or to complex-double to confirm this";
  }
  if (!may_be_complex_floats(values)) return "";
  return "its values have 8 bytes and were read as real doubles; set petsc_scalar (--petsc-scalar) to complex-single "
         "if PETSc was built with complex single precision, or to double to confirm this";
}

StoredTriangle::StoredTriangle(const Positions& for_each_position) {
  for_each_position([&](Position at) {
    if (at.row != at.column) ++(at.row < at.column ? above_ : below_);
    block_size_ = std::max(block_size_, at.row - at.column + 1);
  });
  std::int64_t above_in_blocks = 0, below_in_blocks = 0;
  if (has_both()) {
    for_each_position([&](Position at) {
      if (at.row != at.column && !is_mirrored(at)) ++(at.row < at.column ? above_in_blocks : below_in_blocks);
    });
  }
  if (below_in_blocks == below_ && above_in_blocks == below_) {
    above_ -= above_in_blocks;
    below_ = 0;
  } else {
    block_size_ = 1;
  }
}

}  // namespace pyknos::detail
