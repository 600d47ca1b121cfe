/// The recursive graphs of Chakrabarti, Zhan and Faloutsos, with the parameters of Graph500. Edges are directed, and
/// the weights of repeated ones are summed.
#include "../io/assembly.hpp"
#include "generators.hpp"
#include "random.hpp"

#include <pyknos/core/detail/host/parallel.hpp>
#include <pyknos/core/error.hpp>

namespace pyknos::detail {
namespace {

constexpr std::int64_t edge_factor = 16;

/// Where a 16-bit draw passes from each quadrant to the next: their chances are 0.57, 0.19, 0.19 and 0.05.
constexpr std::array<std::uint64_t, 3> bounds{57 * 65536 / 100, 76 * 65536 / 100, 95 * 65536 / 100};

/// A permutation of the vertices, without which a vertex's number would tell its degree.
std::int64_t relabel(std::uint64_t vertex, int scale) {
  const std::uint64_t mask = (std::uint64_t{1} << scale) - 1;
  for (int round = 0; round < 2; ++round) {
    vertex = (vertex + 1) * 0x9e3779b97f4a7c15 & mask;
    vertex ^= vertex >> (scale + 1) / 2;
  }
  return static_cast<std::int64_t>(vertex);
}

Position draw_edge(std::int64_t edge, int scale) {
  std::uint64_t row = 0;
  std::uint64_t column = 0;
  std::uint64_t bits = 0;
  for (int level = 0; level < scale; ++level, bits >>= 16) {
    if (level % 4 == 0) bits = random_bits(RandomStream::quadrants, edge * max_rows_log2 + level);
    std::uint64_t quadrant = 0;
    for (const std::uint64_t bound : bounds) quadrant += static_cast<std::uint64_t>((bits & 0xffff) >= bound);
    row = 2 * row + quadrant / 2;
    column = 2 * column + quadrant % 2;
  }
  return {relabel(row, scale), relabel(column, scale)};
}

}  // namespace

std::unique_ptr<MatrixSource> rmat(std::int64_t scale, const IndexRange& range) {
  if (scale > max_rows_log2) {
    fail("the scale is the base-2 logarithm of the rows, and must be at most ", max_rows_log2, ", not ", scale);
  }
  const std::int64_t vertices = std::int64_t{1} << scale;
  const Shape shape{vertices, vertices, edge_factor * vertices};
  range.check(shape);
  require_memory(40 * static_cast<double>(shape.nnz));

  const std::int64_t batch_size = std::min<std::int64_t>(shape.nnz, 1 << 16);  // Both are powers of two.
  std::vector<Batch> batches(shape.nnz / batch_size);
  host_parallel_for("pyknos::draw_edges", shape.nnz / batch_size, [&](std::int64_t batch) {
    Triplets edges{std::vector<Position>(batch_size), std::vector<double>(batch_size)};
    for (std::int64_t i = 0; i < batch_size; ++i) {
      edges.positions[i] = draw_edge(batch * batch_size + i, static_cast<int>(scale));
      edges.values[i] = 1 - uniform(RandomStream::weights, batch * batch_size + i);
    }
    batches[batch] = Batch(shape, edges);
  });
  return assemble(shape, batches);
}

}  // namespace pyknos::detail
