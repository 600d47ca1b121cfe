#include <pyknos/core/detail/host/partition.hpp>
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
std::vector<ColumnSpan> column_spans(const Encoding& matrix, Collector collect, int threads,
                                     const TransposePlan::Launch& launch) {
  std::vector<ColumnSpan> spans(matrix.chunks);
  std::vector<std::exception_ptr> failures(threads);
  const auto work_before = [&](std::int64_t chunk) { return matrix.work_before(chunk); };
  launch([&](int thread) {
    try {
      Expander expander(matrix, collect);
      const std::int64_t end = share_start(thread + 1, threads, matrix.chunks, work_before);
      for (std::int64_t chunk = share_start(thread, threads, matrix.chunks, work_before); chunk < end; ++chunk) {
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

void TransposePlan::make(const Encoding& matrix, Collector collect, int for_threads, const Launch& launch) {
  threads = 0;  // In case this throws.
  const std::vector<ColumnSpan> spans = column_spans(matrix, collect, for_threads, launch);
  const auto work_before = [&](std::int64_t chunk) { return matrix.work_before(chunk); };
  for (int count = for_threads;; count = (count + 1) / 2) {
    parts.clear();
    sums = 0;
    for (int i = 0; i < count; ++i) {
      const std::int64_t begin = share_start(i, count, matrix.chunks, work_before);
      const std::int64_t end = share_start(i + 1, count, matrix.chunks, work_before);
      ColumnSpan span;
      for (std::int64_t chunk = begin; chunk < end; ++chunk) span.cover(spans[chunk]);
      if (span.begin >= span.end) continue;
      parts.push_back({begin, end, span.begin, span.end, sums});
      sums += span.end - span.begin;
    }
    if (count == 1 || sums <= 2 * matrix.cols + matrix.nnz / 2) break;
  }
  threads = for_threads;
}

}  // namespace pyknos::detail
