#include <pyknos/core/detail/partition.hpp>
#include <pyknos/matrix/detail/transpose_plan.hpp>

namespace pyknos::detail {

void TransposePlan::prepare(const Encoding& matrix, Collector collect, int for_threads) {
  if (threads == for_threads) return;
  const std::vector<ColumnSpan> spans = column_spans(matrix, collect);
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
