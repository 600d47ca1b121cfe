#include "header.hpp"

#include "lines.hpp"

#include <algorithm>

namespace pyknos::detail {

void ReadRequest::check(const Shape& shape) const {
  if (std::max(shape.rows, shape.cols) > limits.max_dimension) {
    fail("the matrix is ", shape.rows, " x ", shape.cols, ", over the limit of ", limits.max_dimension,
         " rows or columns (max_dimension)");
  }
  if (shape.nnz > limits.max_entries) {
    fail("the matrix has ", shape.nnz, " entries, over the limit of ", limits.max_entries, " (max_entries)");
  }
  range.check(shape);
}

std::int64_t product_of_sizes(std::int64_t a, std::int64_t b) {
  constexpr std::int64_t most = std::numeric_limits<std::int64_t>::max() / 32;  // Leaves room to count its bytes.
  if (a > 0 && b > most / a) fail("an array of ", a, " x ", b, " has too many entries to count");
  return a * b;
}

void Header::check(const ReadRequest& request) const {
  request.check(shape);
  if (symmetry != Symmetry::general && shape.rows != shape.cols) {
    fail("a matrix with a symmetry must be square, but this one is ", shape.rows, " x ", shape.cols);
  }
}

Batch Header::expand(Triplets& entries) const {
  auto& [positions, values] = entries;
  const std::size_t stored = symmetry == Symmetry::general ? 0 : positions.size();
  for (std::size_t i = 0; i < stored; ++i) {
    if (positions[i].row == positions[i].column) continue;
    positions.push_back({positions[i].column, positions[i].row});
    for (int part = 0; part < shape.parts(); ++part) {
      const double value = values[i * shape.parts() + part];
      const bool negate = symmetry == Symmetry::skew || (symmetry == Symmetry::hermitian && part == 1);
      values.push_back(negate ? -value : value);
    }
  }
  return {shape, entries};
}

std::unique_ptr<MatrixSource> assemble_file(const Header& header, const std::vector<Batch>& batches,
                                            const Triangles& triangles) {
  auto matrix = assemble(header.shape, batches);
  std::int64_t entries = 0;
  for (const Batch& batch : batches) entries += static_cast<std::int64_t>(batch.entries.positions.size());
  const auto [first, second] = std::minmax(triangles.lower, triangles.upper);
  if (header.symmetry != Symmetry::general && first > 0 && matrix->shape().nnz < entries) {
    fail_on_line(second, "this entry is across the diagonal from the one on line ", first,
                 ", and some entries come twice; a file that holds both triangles must be declared general");
  }
  return matrix;
}

}  // namespace pyknos::detail
