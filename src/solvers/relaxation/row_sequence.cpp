#include <pyknos/core/detail/host/partition.hpp>
#include <pyknos/solvers/detail/relaxation/schedules.hpp>

#include <tuple>

namespace pyknos::detail {
namespace {

constexpr const char* sequence_label = "pyknos::sequence_rows";

/// The rows that are rearranged together. Their x should stay in the second-level cache.
constexpr std::int64_t batch_rows = 16384;

std::int64_t user_row_of(const Encoding& matrix, std::int64_t inner_row) {
  return has_inner_order(matrix) ? matrix.at<std::uint32_t>(matrix.order)[inner_row] : inner_row;
}

/// The chunk of each of the user's rows.
HostArray<std::uint32_t> chunks_of_rows(const Encoding& matrix) {
  HostArray<std::uint32_t> chunk_of(matrix.rows);
  for_each_index(sequence_label, matrix.chunks, [&](std::int64_t chunk) {
    for (std::int64_t i = matrix.first_row(chunk); i < matrix.first_row(chunk + 1); ++i)
      chunk_of[user_row_of(matrix, i)] = static_cast<std::uint32_t>(chunk);
  });
  return chunk_of;
}

/// The chunks of each colour, where no two chunks of one colour share an entry.
std::vector<std::vector<std::int64_t>> colour_chunks(const CrsInput& all, const Encoding& matrix) {
  const HostArray<std::uint32_t> chunk_of = chunks_of_rows(matrix);
  std::vector<std::vector<std::int64_t>> neighbours(matrix.chunks);
  for_ranges(sequence_label, matrix.chunks, [&](int /*part*/, std::int64_t begin, std::int64_t end) {
    std::vector<std::int64_t> seen_by(matrix.chunks, -1);
    for (std::int64_t chunk = begin; chunk < end; ++chunk) {
      for (std::int64_t i = matrix.first_row(chunk); i < matrix.first_row(chunk + 1); ++i) {
        for_each_neighbour(all, user_row_of(matrix, i), [&](std::int64_t column, std::int64_t /*entry*/) {
          if (column < all.rows && std::exchange(seen_by[chunk_of[column]], chunk) != chunk)
            neighbours[chunk].push_back(chunk_of[column]);
        });
      }
    }
  });
  std::vector<std::int64_t> starts{0}, columns;
  for (const std::vector<std::int64_t>& some : neighbours) {
    columns.insert(columns.end(), some.begin(), some.end());
    starts.push_back(static_cast<std::int64_t>(columns.size()));
  }
  CrsInput graph;
  graph.rows = graph.cols = matrix.chunks;
  graph.row_map = IndexArray(starts.data(), starts.size());
  graph.columns = IndexArray(columns.data(), columns.size());
  return colour_rows(graph);
}

void find_places(const RowSequence& sequence) {
  for_each_index(sequence_label, sequence.rows.size(), [&](std::int64_t place) {
    sequence.places[sequence.rows[place]] = static_cast<std::uint32_t>(place);
  });
}

/// Sorts a batch by level, where a row's level is above those of the earlier rows that it shares an entry with. The
/// rows of one level need not wait for each other. They are sorted by shape, so that their loops are predictable.
void rearrange(const CrsInput& all, const RowSequence& sequence, SweepBlock batch) {
  struct Row {
    std::uint32_t level;
    RowShape shape;
    std::uint32_t number;
    auto key() const { return std::tie(level, shape.earlier, shape.later, number); }
  };
  std::vector<Row> rows(batch.end - batch.begin);
  std::vector<std::int64_t> later;
  for (std::int64_t place = batch.begin; place < batch.end; ++place) {
    Row& row = rows[place - batch.begin];
    row.number = sequence.rows[place];
    row.shape = sequence.shape_of(all, row.number);
    later.clear();
    for_each_neighbour(all, row.number, [&](std::int64_t column, std::int64_t /*entry*/) {
      const std::int64_t other = sequence.place_of(column);
      if (other >= batch.begin && other < place) row.level = std::max(row.level, rows[other - batch.begin].level + 1);
      if (other > place && other < batch.end) later.push_back(other - batch.begin);
    });
    for (const std::int64_t other : later) rows[other].level = std::max(rows[other].level, row.level + 1);
  }
  std::sort(rows.begin(), rows.end(), [](const Row& a, const Row& b) { return a.key() < b.key(); });
  std::transform(rows.begin(), rows.end(), &sequence.rows[batch.begin], [](const Row& row) { return row.number; });
}

/// Takes a sequence that has its rows and its stages, and rearranges each block in batches.
RowSequence finished(const CrsInput& all, RowSequence sequence) {
  std::vector<SweepBlock> batches;
  for (const std::vector<SweepBlock>& stage : sequence.stages) {
    for (const SweepBlock& block : stage) {
      for (std::int64_t begin = block.begin; begin < block.end; begin += batch_rows)
        batches.push_back({begin, std::min(begin + batch_rows, block.end)});
    }
  }
  find_places(sequence);
  for_each_index(sequence_label, static_cast<std::int64_t>(batches.size()),
                 [&](std::int64_t i) { rearrange(all, sequence, batches[i]); });
  find_places(sequence);
  return sequence;
}

}  // namespace

/// A row has its turn with its chunk, or with the last of the earlier rows that it shares an entry with. Finding the
/// turns is itself a sweep in the user's order, so it takes one thread.
RowSequence sequence_like_users(const CrsInput& all, const Encoding& matrix) {
  const HostArray<std::uint32_t> turns = chunks_of_rows(matrix);
  for (std::int64_t row = 0; row < all.rows; ++row) {
    std::uint32_t turn = turns[row];
    for_each_neighbour(all, row, [&](std::int64_t column, std::int64_t /*entry*/) {
      if (column < row) turn = std::max(turn, turns[column]);
      if (column > row && column < all.rows) turns[column] = std::max(turns[column], turn);  // The columns ascend.
    });
    turns[row] = turn;
  }
  RowSequence sequence(all.rows);
  const auto turn_of = [&](std::int64_t row) { return turns[row]; };
  sort_by_key(all.rows, matrix.chunks, turn_of, sequence.rows.data());
  sequence.stages = {{{0, all.rows}}};
  return finished(all, std::move(sequence));
}

RowSequence sequence_by_chunks(const CrsInput& all, const Encoding& matrix, int threads) {
  RowSequence sequence(all.rows);
  std::vector<std::int64_t> first_place(matrix.chunks);
  std::int64_t place = 0;
  for (const std::vector<std::int64_t>& chunks : colour_chunks(all, matrix)) {
    std::vector<std::int64_t> places{place}, work{0};
    for (const std::int64_t chunk : chunks) {
      first_place[chunk] = place;
      places.push_back(place += matrix.first_row(chunk + 1) - matrix.first_row(chunk));
      work.push_back(work.back() + matrix.work_before(chunk + 1) - matrix.work_before(chunk));
    }
    const auto start = [&](int thread) {
      const auto count = static_cast<std::int64_t>(chunks.size());
      return places[share_start(thread, threads, count, [&](std::int64_t i) { return work[i]; })];
    };
    std::vector<SweepBlock>& stage = sequence.stages.emplace_back();
    for (int thread = 0; thread < threads; ++thread) {
      if (start(thread) < start(thread + 1)) stage.push_back({start(thread), start(thread + 1)});
    }
  }
  for_each_index(sequence_label, matrix.chunks, [&](std::int64_t chunk) {
    std::uint32_t* next = sequence.rows.data() + first_place[chunk];
    for (std::int64_t i = matrix.first_row(chunk); i < matrix.first_row(chunk + 1); ++i)
      *next++ = static_cast<std::uint32_t>(user_row_of(matrix, i));
  });
  return finished(all, std::move(sequence));
}

}  // namespace pyknos::detail
