#include <pyknos/formats/detail/chunk_shares.hpp>
#include <pyknos/matrix/detail/host/transpose_plan.hpp>

#include <exception>

namespace pyknos::detail {
namespace {

struct ColumnSpan {
  std::int64_t begin = INT64_MAX;
  std::int64_t end = 0;

  void cover(const ColumnSpan& other) { *this = {std::min(begin, other.begin), std::max(end, other.end)}; }
};

/// The columns that each chunk touches.
std::vector<ColumnSpan> column_spans(const Encoding& matrix, Collector collect, const Workers& workers) {
  std::vector<ColumnSpan> spans(matrix.chunks);
  std::vector<std::exception_ptr> failures(workers.count);
  workers.run("pyknos::spmv::plan", [&](int thread) {
    try {
      Expander expander(matrix, collect);
      const std::int64_t end = first_chunk_of_share(matrix, thread + 1, workers.count);
      for (std::int64_t chunk = first_chunk_of_share(matrix, thread, workers.count); chunk < end; ++chunk) {
        ColumnSpan span;
        for (const std::int64_t column : expander.list(chunk).columns) span.cover({column, column + 1});
        spans[chunk] = span;
      }
    } catch (...) {
      failures[thread] = std::current_exception();
    }
  });
  for (const std::exception_ptr& failure : failures) {
    if (failure) std::rethrow_exception(failure);
  }
  return spans;
}

}  // namespace

void TransposePlan::make(const Encoding& matrix, Collector collect, const Workers& workers) {
  threads = 0;  // In case this throws.
  const std::vector<ColumnSpan> spans = column_spans(matrix, collect, workers);
  for (int count = workers.count;; count = (count + 1) / 2) {
    parts.clear();
    sums = 0;
    for (int i = 0; i < count; ++i) {
      const std::int64_t begin = first_chunk_of_share(matrix, i, count);
      const std::int64_t end = first_chunk_of_share(matrix, i + 1, count);
      ColumnSpan span;
      for (std::int64_t chunk = begin; chunk < end; ++chunk) span.cover(spans[chunk]);
      if (span.begin >= span.end) continue;
      parts.push_back({begin, end, span.begin, span.end, sums});
      sums += span.end - span.begin;
    }
    if (count == 1 || sums <= 2 * matrix.cols + matrix.nnz / 2) break;
  }
  threads = workers.count;
}

}  // namespace pyknos::detail
