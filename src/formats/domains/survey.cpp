#include "survey.hpp"

#include "cuts.hpp"

#include <pyknos/core/detail/bytes/dictionary.hpp>
#include <pyknos/core/detail/numbers/complex.hpp>
#include <pyknos/core/error.hpp>
#include <pyknos/formats/detail/domains/bytes.hpp>
#include <pyknos/graph/detail/blocks.hpp>
#include <pyknos/graph/detail/sample.hpp>

namespace pyknos::detail::domains {
namespace {

template <class Scalar>
void compare_mirrors(const CrsInput& input, Survey& survey) {
  constexpr std::int64_t entries_per_row = 4;
  RowSampler sampler(input), mirrors(input);
  std::int64_t seen = 0;
  for (const std::int64_t number : sample_rows(input, 96)) {
    const SampledRow row = sampler.load(number);
    for (std::int64_t k = 0; k < std::min(entries_per_row, row.size); ++k, ++seen) {
      const std::int64_t i = (number + k * std::max<std::int64_t>(row.size / entries_per_row, 1)) % row.size;
      if (row[i] == number || row[i] >= input.rows) continue;
      const SampledRow other = mirrors.load(row[i]);
      const std::int64_t found = other.find(number);
      std::int8_t deltas[parts_of<Scalar>];
      if (found < 0) {
        ++survey.unmatched;
      } else if (!find_deltas(read_as<Scalar>(row.values, i), read_as<Scalar>(other.values, found), deltas)) {
        ++survey.distant;
      } else {
        ++(deltas[0] == 0 && deltas[parts_of<Scalar> - 1] == 0 ? survey.equal : survey.nearby);
      }
    }
  }
  const double total = survey.unmatched + survey.equal + survey.nearby + survey.distant;
  if (total == 0) return;
  for (double* count : {&survey.unmatched, &survey.equal, &survey.nearby, &survey.distant}) *count /= total;
  survey.could_pair = total / static_cast<double>(seen);
}

/// The mean halo per row of a few trial domains. Each begins at one of the rows. It goes on with the next rows, or
/// with the nearest ones in the graph.
double try_domains(const CrsInput& input, const std::vector<std::int64_t>& starts, std::int64_t size, bool by_graph) {
  RowSampler sampler(input);
  Dictionary<std::uint32_t> touched;
  const std::int64_t most_entries = 2 * size * (input.nnz() / input.rows + 1);  // For trials that meet long rows.
  double halo = 0;
  for (const std::int64_t start : starts) {
    touched.clear(2 * size);
    const std::int64_t first = by_graph ? start : std::min(start, input.rows - size);
    touched.insert(static_cast<std::uint32_t>(first));
    std::int64_t rows = 0;
    for (std::int64_t entries = 0; rows < size && entries <= most_entries && (!by_graph || rows < touched.size());
         ++rows) {
      const std::int64_t number = by_graph ? touched.values()[rows] : first + rows;
      if (number >= input.rows) continue;
      touched.insert(static_cast<std::uint32_t>(number));
      const SampledRow row = sampler.load(number);
      for (std::int64_t i = 0; i < row.size; ++i) touched.insert(static_cast<std::uint32_t>(row[i]));
      entries += row.size;
    }
    halo += static_cast<double>(touched.size() - rows + 1) / static_cast<double>(rows);
  }
  return halo / static_cast<double>(starts.size());
}

}  // namespace

void check_limits(const CrsInput& input) {
  if (std::max(input.rows, input.cols) <= max_extent && input.nnz() <= max_entries) return;
  fail("pyknos::compress: the domains format holds at most ", max_extent, " rows or columns and ", max_entries,
       " entries, but the matrix is ", input.rows, " x ", input.cols, " with ", input.nnz(),
       "; use Format::automatic or Format::csr");
}

Survey::Survey(const CrsInput& input) {
  domain_rows = preferred_rows(input, height);
  if (input.nnz() == 0) return;
  with_scalar(input.scalar, [&](auto zero) { compare_mirrors<decltype(zero)>(input, *this); });
  height = find_block_size(input, max_height, Alignment::any).size;
  domain_rows = preferred_rows(input, height);
  const std::vector<std::int64_t> starts =
      sample_rows(input, std::clamp<std::int64_t>(input.rows / domain_rows / 16, 1, 6));
  halo_as_given = try_domains(input, starts, domain_rows, false);
  if (halo_as_given > 1.5 && input.cols >= input.rows) halo_in_cells = try_domains(input, starts, domain_rows, true);
}

}  // namespace pyknos::detail::domains
