/// From entries in any order to sorted rows.
///
/// The rows are cut into a few hundred bands. Each batch of entries is grouped by band while it is still in cache, and
/// then each band gathers its share of every batch. No step is serial, and none scatters over the whole matrix.
#pragma once

#include <pyknos/io/detail/matrix_source.hpp>

#include <complex>
#include <memory>
#include <vector>

namespace pyknos::detail {

struct Position {
  std::int64_t row;
  std::int64_t column;
};

struct Triplets {
  std::vector<Position> positions;
  std::vector<double> values;  ///< Shape::parts() for each position.
};

inline constexpr std::int64_t batch_entries = 1 << 15;

/// Entries grouped by band, and otherwise in the order in which they came.
struct Batch {
  Batch() = default;
  Batch(const Shape& shape, const Triplets& unsorted);

  Triplets entries;
  std::vector<std::int64_t> band_starts;
};

/// Duplicates are summed in the order of the batches, so the result does not depend on threads. shape.nnz is ignored.
std::unique_ptr<MatrixSource> assemble(const Shape& shape, const std::vector<Batch>& batches);

/// Makes the batches for a reader that finds its entries one at a time.
class Assembler {
 public:
  explicit Assembler(const Shape& shape) : shape_(shape) {}

  /// The position must be in range.
  void add(Position position, std::complex<double> value);

  std::unique_ptr<MatrixSource> finish();

 private:
  void close_batch();

  Shape shape_;
  Triplets open_;
  std::vector<Batch> batches_;
};

}  // namespace pyknos::detail
