/// Orders in which threads can sweep at once. Each is exact Gauss-Seidel on a permuted matrix, so that a symmetric
/// sweep stays symmetric and positive definite, and no thread reads what another writes.
#pragma once

#include <pyknos/core/detail/host/arrays.hpp>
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

/// The rows of each colour, where no two rows of one colour share an entry. Columns beyond the last row are ignored.
std::vector<std::vector<std::int64_t>> colour_rows(const CrsInput& matrix);

/// Calls f(column, entry) for each entry of a row but the one on the diagonal.
template <class F>
void for_each_neighbour(const CrsInput& matrix, std::int64_t row, const F& f) {
  matrix.columns.visit([&](const auto* columns) {
    for (std::int64_t i = matrix.row_map[row], end = matrix.row_map[row + 1]; i < end; ++i) {
      if (columns[i] != row) f(columns[i], i);
    }
  });
}

/// How many entries of a row point to earlier rows of a sweep, and how many to later ones or beyond the last.
struct RowShape {
  std::uint32_t earlier, later;
};

/// The rows as a sweep visits them. Two rows that share no entry can change places with no effect on the result, which
/// leaves much freedom to suit the caches and the branch predictor.
struct RowSequence {
  explicit RowSequence(std::int64_t count) : rows(count), places(count) {}

  std::uint32_t place_of(std::int64_t column) const {
    return column < places.size() ? places[column] : static_cast<std::uint32_t>(column);
  }

  RowShape shape_of(const CrsInput& all, std::int64_t row) const {
    RowShape shape{};
    for_each_neighbour(all, row, [&, place = places[row]](std::int64_t column, std::int64_t /*entry*/) {
      shape.earlier += place_of(column) < place ? 1 : 0;
      shape.later += place_of(column) > place ? 1 : 0;
    });
    return shape;
  }

  HostArray<std::uint32_t> rows;    ///< The user's row at each place.
  HostArray<std::uint32_t> places;  ///< The place of each of the user's rows.
  BlockSchedule stages;
};

// These two are for a matrix whose chunks are ranges of its inner order. `all` is that matrix, expanded.

/// One block, which gives the results of the user's order but follows the inner order as far as it can.
RowSequence sequence_like_users(const CrsInput& all, const Encoding& matrix);

/// A stage for each colour of chunks, with the results of the inner order within each chunk on any number of threads.
RowSequence sequence_by_chunks(const CrsInput& all, const Encoding& matrix, int threads);

}  // namespace pyknos::detail
