#include <pyknos/core/error.hpp>
#include <pyknos/matrix/detail/arguments.hpp>

#include <algorithm>
#include <numeric>

namespace pyknos::detail {
namespace {

/// As in Kokkos Kernels, only the first letter is read.
Mode parse_mode(const char* mode) {
  const char letter = mode == nullptr ? '\0' : *mode;
  switch (letter) {
    case 'N':
    case 'n':
      return {false, false};
    case 'T':
    case 't':
      return {true, false};
    case 'C':
    case 'c':
      return {false, true};
    case 'H':
    case 'h':
      return {true, true};
    default:
      fail("pyknos::spmv: the mode is \"", std::string(letter == '\0' ? 0 : 1, letter), "\", but must be N, T, C or H");
  }
}

/// `count` elements of `size` bytes, `stride` bytes apart.
struct Line {
  std::int64_t first, count, stride, size;

  std::int64_t end() const { return first + (count - 1) * stride + size; }

  bool touches(std::int64_t begin, std::int64_t bytes) const {
    const std::int64_t next = begin < first + size ? 0 : (begin - first - size) / stride + 1;
    return next < count && first + next * stride < begin + bytes;
  }
};

bool lines_overlap(const Line& a, const Line& b) {
  if (a.end() <= b.first || b.end() <= a.first) return false;
  // The columns of one row-major array interleave without touching, which their phase shows at once.
  const std::int64_t period = std::gcd(a.stride, b.stride);
  const std::int64_t phase = ((b.first - a.first) % period + period) % period;
  if (phase >= a.size && phase + b.size <= period) return false;
  for (std::int64_t i = 0; i < b.count; ++i) {
    if (a.touches(b.first + i * b.stride, b.size)) return true;
  }
  return false;
}

Line line_of(const Footprint& f, std::int64_t k) {
  return {reinterpret_cast<std::intptr_t>(f.vectors.data) + k * f.vectors.vector_stride, f.vectors.length,
          std::max(f.vectors.stride, f.element_size), f.element_size};
}

}  // namespace

bool overlap(const Footprint& x, const Footprint& y) {
  const std::int64_t count = x.vectors.count;
  if (count == 0 || x.vectors.length == 0 || y.vectors.length == 0) return false;
  if (line_of(x, count - 1).end() <= line_of(y, 0).first || line_of(y, count - 1).end() <= line_of(x, 0).first) {
    return false;
  }
  for (std::int64_t i = 0; i < count; ++i) {
    for (std::int64_t j = 0; j < count; ++j) {
      if (lines_overlap(line_of(x, i), line_of(y, j))) return true;
    }
  }
  return false;
}

Mode check_arguments(const char* mode, const Layout& matrix, Footprint x, Footprint y) {
  const Mode parsed = parse_mode(mode);
  const std::int64_t x_length = parsed.transpose ? matrix.rows : matrix.cols;
  const std::int64_t y_length = parsed.transpose ? matrix.cols : matrix.rows;
  if (x.vectors.length < x_length || y.vectors.length < y_length) {
    fail("pyknos::spmv: in mode ", *mode, " a ", matrix.rows, " x ", matrix.cols, " matrix needs x of length ",
         x_length, " and y of length ", y_length, ", but x has ", x.vectors.length, " and y has ", y.vectors.length);
  }
  if (x.vectors.count != y.vectors.count) {
    fail("pyknos::spmv: x has ", x.vectors.count, " vectors, but y has ", y.vectors.count);
  }
  x.vectors.length = x_length;
  y.vectors.length = y_length;
  if (overlap(x, y)) {
    fail("pyknos::spmv: x (", x_length, " elements at ", static_cast<const void*>(x.vectors.data), ") overlaps y (",
         y_length, " elements at ", static_cast<const void*>(y.vectors.data), "); y needs memory of its own");
  }
  return parsed;
}

}  // namespace pyknos::detail
