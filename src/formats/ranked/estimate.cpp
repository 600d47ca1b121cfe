// Whether ranking a matrix's columns would pay, as a sample of its rows tells.
#include <pyknos/core/detail/bytes/dictionary.hpp>
#include <pyknos/formats/detail/ranked/ranked.hpp>

#include <limits>

namespace pyknos::detail {
namespace ranked {
namespace {

/// An x of this many bytes fits in a core's own cache.
constexpr std::int64_t cached_bytes = 1 << 20;

/// The share of the entries whose column comes again in a distant part of the sample, beyond what chance would give.
/// A sample has about as many entries as the cache has room for elements, so those are the gathers that ranks save.
/// Neighbouring rows share columns in any mesh, which is why only distant ones count.
double popular_share(const CrsInput& sample) {
  constexpr std::int64_t distance = 8192;
  struct Seen {
    std::int64_t first, last, times;
  };
  Dictionary<std::uint32_t> columns(sample.nnz());
  std::vector<Seen> seen;
  RowBlock row;
  for (std::int64_t number = 0, entry = 0; number < sample.rows; ++number) {
    row.assign(sample, number, 1);
    for (const std::int64_t column : row.columns) {
      const std::uint32_t i = columns.insert(static_cast<std::uint32_t>(column));
      if (i == seen.size()) seen.push_back({entry, entry, 0});
      seen[i].last = entry++;
      ++seen[i].times;
    }
  }
  double popular = 0;
  for (const Seen& column : seen)
    popular += column.last - column.first > distance ? static_cast<double>(column.times) : 0;
  const auto entries = static_cast<double>(sample.nnz());
  return popular / entries - entries / static_cast<double>(sample.cols);
}

}  // namespace
}  // namespace ranked

double Descriptor<Format::ranked>::estimate_bytes(const CrsInput& input, const CrsInput& sample, Request& request) {
  constexpr double hopeless = std::numeric_limits<double>::infinity();
  // Copying an element of x costs about as much as multiplying an entry.
  if (input.cols * size_of(input.scalar) <= ranked::cached_bytes || input.nnz() < 4 * input.cols) return hopeless;
  const double popular = ranked::popular_share(sample);
  if (popular < 0.25) return hopeless;
  const Layout tiles = Tiled::encode(sample, request).layout;
  // A few full columns beside a band are popular too, but their rows have narrow offsets already.
  if (tiles.indices.bytes < 2.75 * sample.nnz()) return hopeless;
  const double narrower_offsets = 2 * popular * static_cast<double>(input.nnz());
  return static_cast<double>(tiles.bytes()) * times_larger(input, sample) - narrower_offsets +
         2 * static_cast<double>(input.cols);
}

}  // namespace pyknos::detail
