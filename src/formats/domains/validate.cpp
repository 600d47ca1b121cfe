// The checks of a domains matrix that comes from a file.
#include <pyknos/core/detail/host/arrays.hpp>
#include <pyknos/core/detail/numbers/complex.hpp>
#include <pyknos/formats/detail/domains/decoder.hpp>
#include <pyknos/formats/detail/domains/domains.hpp>

#include <atomic>

namespace pyknos::detail {
namespace domains {
namespace {

constexpr const char* validating = "pyknos::validate";

void check_wiring(const Encoding& matrix, const Wiring& wiring) {
  for_each_index(validating, matrix.is_reordered() ? matrix.rows : 0, [&](std::int64_t row) {
    expect(wiring.user(row) < matrix.rows && wiring.inner(wiring.user(row)) == row,
           "its row order is not a permutation");
  });
  const std::int64_t blocks = Wiring::join_blocks(matrix);
  const std::uint32_t* first = wiring.first_join;
  expect(first[0] == 0 && first[blocks] == wiring.totals.joins && std::is_sorted(first, first + blocks + 1),
         "its joins do not span its halo");
  std::atomic<std::int64_t> joined{0};
  for_each_index(validating, blocks, [&](std::int64_t block) {
    for (std::int64_t i = first[block]; i < first[block + 1]; ++i) {
      const Join join = wiring.joins[i];
      expect(join.begin < join.end && join.end <= wiring.totals.halos &&
                 (i == first[block] || wiring.joins[i - 1].end <= join.begin),
             "a join is out of place");
      for (std::uint32_t place = join.begin; place < join.end; ++place) {
        const std::int64_t inner = wiring.halo[place];
        expect(inner < std::max(matrix.rows, matrix.cols) && inner / join_block == block &&
                   wiring.user_halo[place] == wiring.user(inner),
               "its halo is out of place");
      }
      joined += join.end - join.begin;
    }
  });
  expect(joined == wiring.totals.halos, "its joins do not span its halo");
}

template <class Scalar>
void check_run(const Run<Scalar>& run, std::int64_t slots, std::uint32_t exceptions) {
  expect(run.slices <= INT32_MAX / slice_lanes, "a run has an impossible shape");
  for (std::int64_t slice = 0; slice < run.slices; ++slice) {
    const std::uint16_t* stored = run.rows(slice);
    for (int i = 0; i < run.slots_per_slice(); ++i) {
      if (stored[i] == 0) continue;
      const int slot = stored[i] / 2;
      expect(stored[i] % 2 == 0 && stored[i % slice_lanes] != 0 && slot >= padding_slots && slot + run.height <= slots,
             "a slot is out of range");
      for (int other = i - i % slice_lanes; run.is_paired != 0 && i >= slice_lanes && other < i; ++other)
        expect(std::abs(stored[other] / 2 - slot) >= run.height, "two lanes of a step have the same slot");
    }
  }
  const auto check_padding = [&](const std::uint16_t* columns, std::int64_t first) {
    for (int lane = 0; lane < slice_lanes; ++lane) {
      for (int i = 0; columns[lane] == 0 && i < run.height * run.height; ++i) {
        const std::int64_t at = first + std::int64_t{i} * slice_lanes + lane;
        const bool has_delta =
            run.deltas != nullptr && (run.deltas_at(at)[0] | run.deltas_at(at)[parts_of<Scalar> - 1]) != 0;
        expect(run.values[at] == Scalar(0) && !has_delta, "its padding is not zero");
      }
    }
  };
  for (std::int64_t slice = 0; slice < run.slices; ++slice)
    run.for_each_step(
        slice, int{run.height}, [&](std::int64_t at) { check_padding(run.rows(slice), at); }, check_padding);
  for (std::int64_t at = 0; run.deltas != nullptr && at < std::int64_t{run.slices} * run.values_per_slice(); ++at) {
    expect(*run.deltas_at(at) != escape || run.exception_at(at) < exceptions, "an exception is out of range");
  }
}

template <class Scalar>
void check_domain(const Encoding& matrix, const Wiring& wiring, std::int64_t chunk) {
  using Checked = Domain<Scalar, ChunkStream<true>>;
  const Checked domain(matrix, chunk);
  const std::int64_t end_of_halo =
      chunk + 1 < matrix.chunks ? Checked(matrix, chunk + 1).header.first_halo : wiring.totals.halos;
  expect(std::int64_t{domain.header.first_halo} + domain.header.halos == end_of_halo &&
             end_of_halo <= wiring.totals.halos && (chunk > 0 || domain.header.first_halo == 0),
         "its domains do not span its halo");
  expect(domain.slots() <= wiring.totals.most_slots, "a domain has too many slots");

  std::int64_t entries = 0, values = 0, paired_values = 0;
  domain.for_each_run([&](const Run<Scalar>& run) {
    check_run(run, domain.slots(), domain.header.exceptions);
    expect(run.is_paired == 0 || paired_values == values, "a run of pairs follows another kind");
    values += std::int64_t{run.slices} * run.values_per_slice();
    if (run.is_paired != 0) paired_values = values;
    run.for_each_entry([&](int row, int column, const Scalar& /*value*/) {
      expect(domain.user(wiring, row) < matrix.rows && domain.user(wiring, column) < matrix.cols,
             "an entry lies outside it");
      expect(row < domain.first_halo_slot() || wiring.totals.halo_has_rows != 0, "an entry lies outside its domain");
      ++entries;
    });
  });
  expect(values == domain.header.values && (domain.header.deltas == 0 || domain.header.deltas == paired_values),
         "a domain has more values than its runs");
  expect(entries == matrix.first_entry(chunk + 1) - matrix.first_entry(chunk),
         "a domain has other entries than its directory says");
}

}  // namespace
}  // namespace domains

void Descriptor<Format::domains>::validate_layout(const Layout& layout) {
  expect(std::max(layout.rows, layout.cols) <= domains::max_extent && layout.nnz <= domains::max_entries,
         "it has an impossible size");
  expect(layout.index_table.bytes >= domains::Wiring::table_bytes(layout, {}) && !layout.cuts_rows,
         "its halo has the wrong size");
  validate_directory_size(layout, layout.rows <= layout.cols ? 8 : 0);
}

void Descriptor<Format::domains>::validate_tables(const Encoding& matrix) {
  validate_chunk_starts(matrix, domains::max_slots);
  const domains::Totals totals = *matrix.at<domains::Totals>(matrix.index_table);
  expect(matrix.index_table.bytes == domains::Wiring::table_bytes(matrix, totals) &&
             totals.most_slots <= domains::max_slots && (matrix.chunks > 0 || totals.halos == 0),
         "its halo has the wrong size");
  const domains::Wiring wiring(matrix);
  domains::check_wiring(matrix, wiring);
  with_scalar(matrix.scalar, [&](auto zero) {
    host_parallel_for(domains::validating, matrix.chunks,
                      [&](std::int64_t chunk) { domains::check_domain<decltype(zero)>(matrix, wiring, chunk); });
  });
}

}  // namespace pyknos::detail
