/// Level scheduling of a sweep. Two rows that share no entry can change places with no effect on the sweep's result,
/// and a level set is a group of such rows that all wait only for earlier sets.
#pragma once

#include <pyknos/graph/detail/pattern.hpp>
#include <pyknos/graph/detail/permutation.hpp>

namespace pyknos::detail {

struct LevelSets {
  Permutation order;
  std::vector<std::int64_t> starts;  ///< The first inner row of each set, and the end.
};

/// The level sets of a sweep through the rows in the order `sweep`. Columns beyond the last row are ignored.
///
/// Level sets of a whole matrix would each range over all of x. So the order `local` is cut into batches of rows whose
/// x stays in cache, and each batch has sets of its own. A row moves to a later batch if it must wait for a row of
/// that.
///
/// `cuts` are ascending places of the sweep across which no row may move, and then `local` must be the sweep's own
/// order. Threads share the pieces between them. Without any, finding the sets is itself a sweep on one thread.
LevelSets find_level_sets(const Pattern& pattern, const Permutation& sweep, const Permutation& local,
                          std::int64_t batch_rows, std::vector<std::int64_t> cuts = {});

}  // namespace pyknos::detail
