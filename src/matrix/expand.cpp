#include <pyknos/core/detail/bits.hpp>
#include <pyknos/core/detail/host_parallel.hpp>
#include <pyknos/core/detail/partition.hpp>
#include <pyknos/core/error.hpp>
#include <pyknos/formats/detail/decode.hpp>
#include <pyknos/matrix/detail/expand.hpp>
#include <pyknos/matrix/detail/for_each_entry.hpp>

#include <numeric>

namespace pyknos::detail {
namespace {

/// Decodes chunks into a RowBlock. Scalar only has to carry the bits of a value.
template <class Scalar>
class Expander {
 public:
  const RowBlock& expand(const Encoding& matrix, std::int64_t chunk) {
    block_.first_row = matrix.first_row(chunk);
    block_.first_entry = matrix.first_entry(chunk);
    block_.scalar = matrix.scalar;
    entries_.resize(matrix.first_entry(chunk + 1) - block_.first_entry);
    Entry* next = entries_.data();
    const auto append = [&next](int row, std::int64_t column, const Scalar& value) { *next++ = {row, column, value}; };
    with_decoder(matrix.format, [&](auto decoder) {
      decltype(decoder)::template decode<Scalar>(matrix, chunk, VisitEntries<decltype(append)>{append});
    });
    sort(matrix.rows_in(chunk));
    return block_;
  }

 private:
  struct Entry {
    int row;
    std::int64_t column;
    Scalar value;
  };

  void sort(int rows) {
    auto& starts = block_.starts;
    starts.assign(rows + 2, 0);
    for (const Entry& entry : entries_) ++starts[entry.row + 2];
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    sorted_.resize(entries_.size());
    for (const Entry& entry : entries_) sorted_[starts[entry.row + 1]++] = entry;
    starts.pop_back();

    const auto by_column = [](const Entry& a, const Entry& b) { return a.column < b.column; };
    for (int row = 0; row < rows; ++row) {
      const auto begin = sorted_.begin() + starts[row];
      const auto end = sorted_.begin() + starts[row + 1];
      if (!std::is_sorted(begin, end, by_column)) std::sort(begin, end, by_column);
    }
    block_.columns.resize(sorted_.size());
    values_.resize(sorted_.size());
    for (std::size_t i = 0; i < sorted_.size(); ++i) {
      block_.columns[i] = sorted_[i].column;
      values_[i] = sorted_[i].value;
    }
    block_.values = reinterpret_cast<const std::uint8_t*>(values_.data());
  }

  std::vector<Entry> entries_, sorted_;
  std::vector<Scalar> values_;
  RowBlock block_;
};

}  // namespace

void for_each_block(const Encoding& matrix, const std::function<void(std::int64_t, const RowBlock&)>& f) {
  const int threads = host_threads();
  const auto work_before = [&](std::int64_t chunk) { return matrix.work_before(chunk); };
  host_parallel_for("pyknos::expand", threads, [&](std::int64_t thread) {
    const std::int64_t begin = share_start(thread, threads, matrix.chunks, work_before);
    const std::int64_t end = share_start(thread + 1, threads, matrix.chunks, work_before);
    const auto run = [&](auto expander) {
      for (std::int64_t chunk = begin; chunk < end; ++chunk) f(chunk, expander.expand(matrix, chunk));
    };
    // Only doubles may be stored in a narrower form, which takes arithmetic to undo.
    if (matrix.scalar == ScalarKind::real64) return run(Expander<double>());
    with_bits(matrix.scalar, [&](auto bits) { run(Expander<decltype(bits)>()); });
  });
}

void check_same_pattern(const Encoding& matrix, const CrsInput& input) {
  constexpr const char* advice = "; call pyknos::compress for a new pattern";
  if (input.rows != matrix.rows || input.cols != matrix.cols || input.nnz() != matrix.nnz) {
    fail("pyknos::update_values: the compressed matrix is ", matrix.rows, " x ", matrix.cols, " with ", matrix.nnz,
         " entries, but the new one is ", input.rows, " x ", input.cols, " with ", input.nnz(), advice);
  }
  for_each_block(matrix, [&](std::int64_t chunk, const RowBlock& block) {
    for (int i = 0; i < block.rows(); ++i) {
      const std::int64_t row = block.first_row + i;
      const std::int64_t begin = block.first_entry + block.starts[i];
      if (const std::int64_t end = begin + block.length(i);
          !matrix.is_continued(chunk) && input.row_map[row + 1] != end) {
        fail("pyknos::update_values: row ", row, " has ", end - input.row_map[row],
             " entries in the compressed matrix, but ", input.row_map[row + 1] - input.row_map[row], " in the new one",
             advice);
      }
      input.columns.visit([&](const auto* columns) {
        const auto [old_column, new_column] = std::mismatch(block.row(i), block.row(i + 1), columns + begin);
        if (old_column == block.row(i + 1)) return;
        fail("pyknos::update_values: row ", row, " has column ", *old_column, " in the compressed matrix, but ",
             *new_column, " in the new one", advice);
      });
    }
  });
}

}  // namespace pyknos::detail
