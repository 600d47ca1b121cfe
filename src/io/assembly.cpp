#include "assembly.hpp"

#include <pyknos/core/detail/host/parallel.hpp>

#include <algorithm>
#include <numeric>

namespace pyknos::detail {
namespace {

/// A band has 2^shift rows: at least 64, and enough that there are at most 512 bands.
int band_shift(const Shape& shape) { return std::max(6, bit_width(shape.rows / 512)); }

std::int64_t band_count(const Shape& shape) { return (shape.rows >> band_shift(shape)) + 1; }

/// Consecutive rows as CRS.
struct Band {
  std::vector<std::int64_t> starts;
  std::vector<std::int64_t> columns;
  std::vector<double> values;
};

Band gather(const Shape& shape, const std::vector<Batch>& batches, std::int64_t index) {
  const int shift = band_shift(shape);
  const int parts = shape.parts();
  const std::int64_t first_row = index << shift;
  const auto for_each_entry = [&](const auto& f) {
    for (const Batch& batch : batches) {
      for (std::int64_t i = batch.band_starts[index]; i < batch.band_starts[index + 1]; ++i) {
        const Position& position = batch.entries.positions[i];
        f(position.row - first_row, position.column, &batch.entries.values[i * parts]);
      }
    }
  };

  // Counting two places ahead lets each start serve as the cursor of the row before it.
  Band band;
  band.starts.resize(std::min(shape.rows - first_row, std::int64_t{1} << shift) + 2);
  for_each_entry([&](std::int64_t row, std::int64_t, const double*) { ++band.starts[row + 2]; });
  std::partial_sum(band.starts.begin(), band.starts.end(), band.starts.begin());
  band.columns.resize(band.starts.back());
  band.values.resize(band.starts.back() * parts);
  for_each_entry([&](std::int64_t row, std::int64_t column, const double* value) {
    const std::int64_t to = band.starts[row + 1]++;
    band.columns[to] = column;
    band.values[to * parts] = value[0];
    if (shape.complex) band.values[to * parts + 1] = value[1];
  });
  band.starts.pop_back();
  return band;
}

/// Sorts each row and sums its duplicates, in place.
void make_canonical(Band& band, int parts) {
  std::vector<std::pair<std::int64_t, std::int64_t>> order;  // A column, and its place in the row.
  std::vector<double> values;
  std::int64_t begin = 0;
  std::int64_t kept = 0;
  for (std::size_t row = 0; row + 1 < band.starts.size(); ++row) {
    const std::int64_t end = band.starts[row + 1];
    const auto last = band.columns.begin() + end;
    if (kept == begin && std::adjacent_find(band.columns.begin() + begin, last, std::greater_equal<>()) == last) {
      kept = begin = end;
      continue;
    }
    order.clear();
    for (std::int64_t i = begin; i < end; ++i) order.emplace_back(band.columns[i], i - begin);
    std::sort(order.begin(), order.end());
    values.assign(band.values.begin() + begin * parts, band.values.begin() + end * parts);
    std::int64_t previous = -1;
    for (const auto& [column, place] : order) {
      if (column != previous) band.columns[kept++] = column;
      for (int part = 0; part < parts; ++part) {
        const double value = values[place * parts + part];
        double& sum = band.values[(kept - 1) * parts + part];
        sum = column == previous ? sum + value : value;
      }
      previous = column;
    }
    band.starts[row + 1] = kept;
    begin = end;
  }
}

class Assembled : public MatrixSource {
 public:
  Assembled(const Shape& shape, const std::vector<Batch>& batches)
      : shape_(shape), shift_(band_shift(shape)), bands_(band_count(shape)) {
    host_parallel_for("pyknos::assemble", band_count(shape), [&](std::int64_t i) {
      bands_[i] = gather(shape, batches, i);
      make_canonical(bands_[i], shape.parts());
    });
    shape_.nnz = 0;
    for (const Band& band : bands_) shape_.nnz += band.starts.back();
  }

  Shape shape() const override { return shape_; }

  std::int64_t length(std::int64_t row) const override { return start(row)[1] - start(row)[0]; }

  void copy(std::int64_t row, std::int64_t* columns, double* values) const override {
    const Band& band = bands_[row >> shift_];
    std::copy_n(band.columns.begin() + *start(row), length(row), columns);
    std::copy_n(band.values.begin() + *start(row) * shape_.parts(), length(row) * shape_.parts(), values);
  }

 private:
  const std::int64_t* start(std::int64_t row) const {
    return &bands_[row >> shift_].starts[row & ((std::int64_t{1} << shift_) - 1)];
  }

  Shape shape_;
  int shift_;
  std::vector<Band> bands_;
};

}  // namespace

Batch::Batch(const Shape& shape, const Triplets& unsorted) : band_starts(band_count(shape) + 2) {
  const int shift = band_shift(shape);
  const int parts = shape.parts();
  for (const Position& position : unsorted.positions) ++band_starts[(position.row >> shift) + 2];
  std::partial_sum(band_starts.begin(), band_starts.end(), band_starts.begin());
  entries.positions.resize(unsorted.positions.size());
  entries.values.resize(unsorted.values.size());
  const double* value = unsorted.values.data();
  for (const Position& position : unsorted.positions) {
    const std::int64_t to = band_starts[(position.row >> shift) + 1]++;
    entries.positions[to] = position;
    entries.values[to * parts] = *value++;
    if (shape.complex) entries.values[to * parts + 1] = *value++;
  }
  band_starts.pop_back();
}

std::unique_ptr<MatrixSource> assemble(const Shape& shape, const std::vector<Batch>& batches) {
  auto words = static_cast<double>(shape.rows);
  for (const Batch& batch : batches) {
    words += static_cast<double>(batch.entries.positions.size() + batch.entries.values.size());
  }
  require_memory(8 * words);
  return std::make_unique<Assembled>(shape, batches);
}

void Assembler::add(Position position, std::complex<double> value) {
  open_.positions.push_back(position);
  open_.values.push_back(value.real());
  if (shape_.complex) open_.values.push_back(value.imag());
  if (open_.positions.size() == batch_entries) close_batch();
}

std::unique_ptr<MatrixSource> Assembler::finish() {
  close_batch();
  return assemble(shape_, batches_);
}

void Assembler::close_batch() {
  require_memory(16.0 * batch_entries *
                 static_cast<double>(batches_.size()));  // What assembly will take, at the least.
  batches_.emplace_back(shape_, open_);
  open_.positions.clear();
  open_.values.clear();
}

}  // namespace pyknos::detail
