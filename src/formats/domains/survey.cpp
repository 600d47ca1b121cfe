#include "survey.hpp"

#include "cuts.hpp"

#include <pyknos/core/detail/bytes/dictionary.hpp>
#include <pyknos/core/detail/host/partition.hpp>
#include <pyknos/core/detail/numbers/complex.hpp>
#include <pyknos/core/error.hpp>
#include <pyknos/formats/detail/domains/bytes.hpp>

#include <array>

namespace pyknos::detail::domains {
namespace {

struct SampledRow {
  IndexArray columns;
  std::int64_t first;  ///< In `columns`.
  std::int64_t size;
  const std::uint8_t* values;

  std::int64_t operator[](std::int64_t i) const { return columns[first + i]; }

  /// The place of a column, or -1.
  std::int64_t find(std::int64_t column) const {
    const std::int64_t i = last_item_before(column, size, [&](std::int64_t k) { return (*this)[k]; });
    return i < size && (*this)[i] == column ? i : -1;
  }
};

/// Reads single rows of a matrix, which may be produced. Very long ones are taken to be empty.
class RowSampler {
 public:
  explicit RowSampler(const CrsInput& input) : input_(input) {}

  /// The result lasts until the next call.
  SampledRow load(std::int64_t row) {
    const std::int64_t first = input_.row_map[row];
    const std::int64_t size = input_.row_map[row + 1] - first;
    if (size > max_chunk_entries) return {};
    if (!input_.produce) return {input_.columns, first, size, input_.value(first)};
    block_.assign(input_, row, 1);
    return {IndexArray(block_.columns.data(), block_.columns.size()), 0, size, block_.values};
  }

 private:
  const CrsInput& input_;
  RowBlock block_;
};

/// Rows that are spread evenly over the entries, and out of step with any grid.
std::vector<std::int64_t> spread_rows(const CrsInput& input, std::int64_t count) {
  std::vector<std::int64_t> rows;
  const std::int64_t stretch = std::max<std::int64_t>(input.nnz() / count, 1);
  for (std::int64_t i = 0; i < count && i * stretch < input.nnz(); ++i) {
    const std::int64_t entry = i * stretch + static_cast<std::int64_t>((hash(hash(i + 1)) >> 32) % stretch);
    rows.push_back(last_item_before(entry, input.rows, [&](std::int64_t row) { return input.row_map[row]; }));
  }
  return rows;
}

template <class Scalar>
void compare_mirrors(const CrsInput& input, const std::vector<std::int64_t>& rows, Survey& survey) {
  constexpr std::int64_t entries_per_row = 4;
  RowSampler sampler(input), mirrors(input);
  std::int64_t seen = 0;
  for (const std::int64_t number : rows) {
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

/// Compares their ends, their lengths and a few columns between.
bool look_alike(const SampledRow& a, const SampledRow& b) {
  if (a.size != b.size || a.size == 0) return false;
  for (std::int64_t i = 0; i < a.size; i += a.size / 16 + 1) {
    if (a[i] != b[i]) return false;
  }
  return a[a.size - 1] == b[a.size - 1];
}

/// The share of a row's first entries that lie in stretches of `height` neighbouring columns.
double share_in_blocks(const SampledRow& row, int height) {
  const std::int64_t end = std::min<std::int64_t>(row.size, 16 * height);
  std::int64_t in_blocks = 0;
  for (std::int64_t i = 0; i + height <= end; ++i) {
    if (row[i + height - 1] != row[i] + height - 1) continue;
    in_blocks += height;
    i += height - 1;
  }
  return static_cast<double>(in_blocks) / static_cast<double>(end);
}

/// The height that saves the most indices, given the runs of rows with the same columns.
int find_height(const CrsInput& input, const std::vector<std::int64_t>& rows) {
  constexpr int longest_run = 2 * max_height;
  RowSampler sampler(input), neighbours(input);
  std::array<double, max_height + 1> saved{};
  for (const std::int64_t number : rows) {
    const SampledRow row = sampler.load(number);
    const auto goes_on = [&](std::int64_t other) {
      return other >= 0 && other < input.rows && look_alike(row, neighbours.load(other));
    };
    int run = 1;
    for (const int direction : {-1, 1}) {
      for (std::int64_t other = number + direction; run < longest_run && goes_on(other); other += direction) ++run;
    }
    for (int height = 2; height <= std::min(run, max_height); ++height)
      saved[height] += share_in_blocks(row, height) * (run - run % height) / run * (1 - 1.0 / (height * height));
  }
  const auto* best = std::max_element(saved.begin(), saved.end());
  return *best > 0.4 * static_cast<double>(rows.size()) ? static_cast<int>(best - saved.begin()) : 1;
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
  const std::vector<std::int64_t> rows = spread_rows(input, 96);
  with_scalar(input.scalar, [&](auto zero) { compare_mirrors<decltype(zero)>(input, rows, *this); });
  height = find_height(input, spread_rows(input, 32));
  domain_rows = preferred_rows(input, height);
  const std::vector<std::int64_t> starts =
      spread_rows(input, std::clamp<std::int64_t>(input.rows / domain_rows / 16, 1, 6));
  halo_as_given = try_domains(input, starts, domain_rows, false);
  if (halo_as_given > 1.5 && input.cols >= input.rows) halo_in_cells = try_domains(input, starts, domain_rows, true);
}

}  // namespace pyknos::detail::domains
