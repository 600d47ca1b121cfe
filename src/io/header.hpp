/// What a file declares, and the steps from its entries to a matrix that are the same for every file format.
#pragma once

#include "assembly.hpp"

#include <pyknos/io/detail/files.hpp>

namespace pyknos::detail {

struct ReadRequest {
  ReadLimits limits;
  IndexRange range{};
  Wanted wanted = Wanted::matrix;
  ReadOptions options{};

  /// Throws if a file declares more than the limits allow, or than the index types can count.
  void check(const Shape& shape) const;
};

/// The product of two sizes that a file declares. Throws if it is too large to count.
std::int64_t product_of_sizes(std::int64_t a, std::int64_t b);

enum class Symmetry { general, symmetric, skew, hermitian };

struct Header {
  Shape shape;  ///< nnz counts the entries in the file.
  Symmetry symmetry = Symmetry::general;
  bool pattern = false;  ///< The file has no values, and each entry is 1.

  void check(const ReadRequest& request) const;

  /// Throws if the symmetry rules this entry out.
  void check_entry(const Position& position, const double* value) const {
    if (symmetry != Symmetry::skew || position.row != position.column) return;
    if (value[0] != 0 || (shape.complex && value[1] != 0))
      fail("the matrix is declared skew-symmetric, but its diagonal is not zero in row ", position.row + 1);
  }

  /// Adds the entries that the symmetry implies, and groups them all for assembly.
  Batch expand(Triplets& entries) const;
};

/// The first lines with an entry below and above the diagonal, or 0.
struct Triangles {
  std::int64_t lower = 0;
  std::int64_t upper = 0;

  void note(const Position& position, std::int64_t line) {
    if (lower == 0 && position.row > position.column) lower = line;
    if (upper == 0 && position.row < position.column) upper = line;
  }
  void append(const Triangles& later) {
    if (lower == 0) lower = later.lower;
    if (upper == 0) upper = later.upper;
  }
};

/// Refuses a symmetric file that spells out both triangles, whose values would otherwise come out doubled.
std::unique_ptr<MatrixSource> assemble_file(const Header& header, const std::vector<Batch>& batches,
                                            const Triangles& triangles);

}  // namespace pyknos::detail
