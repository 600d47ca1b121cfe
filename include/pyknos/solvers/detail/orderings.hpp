/// Orders in which threads can sweep at once. Each is exact Gauss-Seidel on a permuted matrix, so that a symmetric
/// sweep stays symmetric and positive definite, and no thread reads what another writes.
#pragma once

#include <pyknos/matrix/detail/expand.hpp>

namespace pyknos::detail {

struct ChunkBlock {
  std::int64_t begin;
  std::int64_t end;
};

/// Stages that follow each other, each of blocks of consecutive chunks that share no entry.
using BlockSchedule = std::vector<std::vector<ChunkBlock>>;

BlockSchedule schedule_blocks(const Encoding& matrix, Collector collect, int threads);

/// The rows of each colour, where no two rows of one colour share an entry. Columns beyond the last row are ignored.
std::vector<std::vector<std::int64_t>> colour_rows(const CrsInput& matrix);

}  // namespace pyknos::detail
