/// Orders in which threads can sweep at once. Each is exact Gauss-Seidel on a permuted matrix, so that a symmetric
/// sweep stays symmetric and positive definite, and no thread reads what another writes.
#pragma once

#include <pyknos/graph/detail/colouring.hpp>
#include <pyknos/graph/detail/pattern.hpp>
#include <pyknos/graph/detail/permutation.hpp>
#include <pyknos/matrix/detail/encoding/expand.hpp>

namespace pyknos::detail {

/// Consecutive chunks of a matrix, or consecutive places of a RowSequence.
struct SweepBlock {
  std::int64_t begin;
  std::int64_t end;
};

/// Stages that follow each other, each of blocks that share no entry.
using BlockSchedule = std::vector<std::vector<SweepBlock>>;

BlockSchedule schedule_blocks(const Encoding& matrix, Collector collect, int threads);

/// How many entries of a row point to earlier rows of a sweep, and how many to later ones or beyond the last.
struct RowShape {
  std::uint32_t earlier, later;
};

RowShape shape_of(const Pattern& all, const Permutation& order, std::int64_t row);

/// The rows as a sweep visits them, in level sets that are sorted by shape. That suits the caches and the branch
/// predictor.
struct RowSequence {
  Permutation order;
  BlockSchedule stages;
};

/// For a matrix whose chunks are ranges of its inner order, and `all` its expanded rows: one block, which gives the
/// results of the user's order but follows the inner order as far as it can.
RowSequence sequence_like_users(const Pattern& all, const Encoding& matrix);

/// For the same arguments: a stage for each colour of chunks, with the results of the inner order within each chunk on
/// any number of threads.
RowSequence sequence_by_chunks(const Pattern& all, const Encoding& matrix, int threads);

}  // namespace pyknos::detail
