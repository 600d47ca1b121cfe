/// A matrix on its way from a file or a generator into a CrsMatrix. Sources are compiled once and without Kokkos.
#pragma once

#include <pyknos/core/detail/numbers/scalars.hpp>
#include <pyknos/core/error.hpp>

#include <cmath>
#include <functional>
#include <limits>
#include <string>
#include <vector>

namespace pyknos::detail {

struct Shape {
  std::int64_t rows = 0;
  std::int64_t cols = 0;
  std::int64_t nnz = 0;
  bool complex = false;

  /// The doubles that make one value.
  int parts() const { return complex ? 2 : 1; }
};

template <class Scalar>
void check_scalar(const Shape& shape) {
  if (shape.complex && !is_complex<Scalar>) fail("the values are complex, but the scalar type asked for is real");
}

template <class T>
T narrow(double number) {
  const auto result = static_cast<T>(number);
  if constexpr (sizeof(T) < sizeof(double)) {
    if (std::isinf(result) && !std::isinf(number)) fail("the value ", number, " is too large for a float");
  }
  return result;
}

/// The most that a CrsMatrix's index types can count. Sources are given it so as to refuse before they do any work.
struct IndexRange {
  std::int64_t ordinal = std::numeric_limits<std::int64_t>::max();
  std::int64_t offset = std::numeric_limits<std::int64_t>::max();

  void check(const Shape& shape) const;
};

/// Gives any row on demand, with rising columns, to several threads at once.
class MatrixSource {
 public:
  virtual ~MatrixSource() = default;
  virtual Shape shape() const = 0;
  virtual std::int64_t length(std::int64_t row) const = 0;
  virtual void copy(std::int64_t row, std::int64_t* columns, double* values) const = 0;

  std::string name;                   ///< What messages call it.
  std::int64_t right_hand_sides = 0;  ///< How many its file holds beside the matrix.
  std::vector<std::string> notices;   ///< What had to be assumed about its file.
};

struct SourceRow {
  std::int64_t index;
  std::int64_t first_entry;
  std::int64_t length;
  const std::int64_t* columns;
  const double* values;
};

/// Calls `visit` for every row, in parallel.
void for_each_row(const MatrixSource& source, const std::function<void(const SourceRow&)>& visit);

/// Runs `work`. Any failure, running out of memory included, becomes an Error that starts with `name`.
void naming_errors(const std::string& name, const std::function<void()>& work);

/// Throws unless this many bytes are free, in the machine and its container. Linux would grant them and then kill the
/// process.
void require_memory(double bytes);

}  // namespace pyknos::detail
