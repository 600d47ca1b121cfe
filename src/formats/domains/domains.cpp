#include "cuts.hpp"
#include "domain_encoder.hpp"
#include "survey.hpp"

#include <pyknos/core/detail/host/partition.hpp>
#include <pyknos/core/detail/numbers/complex.hpp>
#include <pyknos/core/error.hpp>
#include <pyknos/formats/detail/domains/decoder.hpp>
#include <pyknos/formats/detail/domains/domains.hpp>

namespace pyknos::detail {
namespace domains {
namespace {

/// An encoded matrix that is still in the threads' own memory.
class StagedDomains {
 public:
  StagedDomains(const CrsInput& input, const Survey& survey) : shares_(host_threads()) {
    const Pattern pattern(input);
    const Nodes nodes(survey.height, pattern.rows, pattern.cols, [&](std::int64_t row) {
      return pattern.length(row) > 0 &&
             std::equal(pattern.begin(row), pattern.end(row), pattern.begin(row - 1), pattern.end(row - 1));
    });
    const Cells cells = survey.reorders() ? grow_cells(pattern, nodes, survey.domain_rows) : Cells();
    order_ = cells.order;
    const std::vector<Cut> cuts = cut_into_domains(pattern, nodes, cells, survey.has_pairs(), survey.domain_rows);
    const auto first_domain = [&](std::int64_t thread) {
      return share_start(thread, host_threads(), static_cast<std::int64_t>(cuts.size()) - 1,
                         [&](std::int64_t i) { return cuts[i].work; });
    };
    host_parallel_for("pyknos::encode", host_threads(), [&](std::int64_t thread) {
      EncodedDomains share;
      DomainEncoder encoder(pattern, nodes, order_, survey.has_pairs(), share);
      for (std::int64_t i = first_domain(thread), end = first_domain(thread + 1); i < end; ++i)
        encoder.encode(cuts[i].row, cuts[i + 1].row);
      shares_[thread] = std::move(share);
    });
    lay_out(input);
  }

  const Layout& layout() const { return layout_; }

  void write(std::uint8_t* data) {
    auto* totals = reinterpret_cast<Totals*>(data + layout_.index_table.offset);
    *totals = totals_;
    auto* joins = reinterpret_cast<Join*>(totals + 1);
    auto* first_join = reinterpret_cast<std::uint32_t*>(joins + totals_.joins);
    std::uint32_t* halo = first_join + Wiring::join_blocks(layout_) + 1;
    const HostArray<Join> unsorted(totals_.joins);
    auto* order = reinterpret_cast<std::uint32_t*>(data + layout_.order.offset);
    for_each_index("pyknos::place", 2 * order_.size(), [&](std::int64_t i) { order[i] = order_.users()[i]; });
    host_parallel_for("pyknos::place", host_threads(), [&](std::int64_t thread) {
      EncodedDomains& share = shares_[thread];
      const std::uint32_t shift = share.first_halo;
      share.move_to(layout_, data);
      std::copy(share.halo.begin(), share.halo.end(), halo + shift);
      if (!order_.is_identity()) {
        std::transform(share.halo.begin(), share.halo.end(), halo + totals_.halos + shift,
                       [&](std::uint32_t inner) { return order_.user(inner); });
      }
      std::transform(share.joins.begin(), share.joins.end(), unsorted.data() + share.first_join, [&](Join join) {
        return Join{join.begin + shift, join.end + shift};
      });
      for (const ChunkStart& own : share.directory())
        reinterpret_cast<DomainHeader*>(data + layout_.indices.offset + own.indices)->first_halo += shift;
    });
    const HostArray<std::uint32_t> sorted(totals_.joins);
    const auto block_of = [&](std::int64_t i) { return halo[unsorted[i].begin] / join_block; };
    const auto starts = sort_by_key(totals_.joins, Wiring::join_blocks(layout_), block_of, sorted.data());
    std::copy(starts.begin(), starts.end(), first_join);
    for_each_index("pyknos::place", totals_.joins, [&](std::int64_t i) { joins[i] = unsorted[sorted[i]]; });
  }

 private:
  void lay_out(const CrsInput& input) {
    layout_ = layout_of(input, Format::domains);
    layout_.nnz = 0;
    std::size_t halos = 0;
    for (EncodedDomains& share : shares_) {
      share.add_to(layout_);
      share.first_halo = static_cast<std::uint32_t>(std::exchange(halos, halos + share.halo.size()));
      share.first_join = std::exchange(totals_.joins, totals_.joins + static_cast<std::uint32_t>(share.joins.size()));
      totals_.halo_has_rows |= share.halo_has_rows ? 1U : 0U;
      totals_.most_slots = std::max(totals_.most_slots, share.most_slots);
    }
    if (halos > max_entries) fail("pyknos::compress: the domains would have too large a halo, of ", halos, " rows");
    totals_.halos = static_cast<std::uint32_t>(halos);
    layout_.order.bytes = 8 * order_.size();
    layout_.index_table.bytes = Wiring::table_bytes(layout_, totals_);
    layout_.place_sections();
  }

  Permutation order_;
  std::vector<EncodedDomains> shares_;
  Totals totals_{};
  Layout layout_;
};

template <class Scalar>
void list_as(const Encoding& matrix, std::int64_t chunk, EntryList& entries) {
  const std::int64_t size = matrix.first_entry(chunk + 1) - matrix.first_entry(chunk);
  entries.rows.resize(size);
  entries.columns.resize(size);
  entries.values.resize(size * sizeof(Scalar));
  const Wiring wiring(matrix);
  const Domain<Scalar> domain(matrix, chunk);
  std::int64_t count = 0;
  domain.for_each_run([&](const Run<Scalar>& run) {
    const char* const names[2][2] = {{"single entries", "blocks"}, {"symmetric entries", "symmetric blocks"}};
    entries.labels.push_back({names[run.is_paired != 0][run.height > 1], run.height > 1 ? run.height : 0, count});
    run.for_each_entry([&](int row, int column, const Scalar& value) {
      entries.rows[count] = domain.user(wiring, row);
      entries.columns[count] = domain.user(wiring, column);
      std::memcpy(&entries.values[count++ * sizeof(Scalar)], &value, sizeof(Scalar));
    });
  });
}

}  // namespace
}  // namespace domains

Draft Domains::encode(const CrsInput& input, const Request& request) {
  domains::check_limits(input);
  const auto* known = static_cast<const domains::Survey*>(request.survey.get());
  const auto staged =
      std::make_shared<domains::StagedDomains>(input, known != nullptr ? *known : domains::Survey(input));
  return {staged->layout(), [staged](std::uint8_t* data) { staged->write(data); }};
}

bool Descriptor<Format::domains>::list_entries(const Encoding& matrix, std::int64_t chunk, EntryList& entries) {
  with_scalar(matrix.scalar, [&](auto zero) { domains::list_as<decltype(zero)>(matrix, chunk, entries); });
  return true;
}

}  // namespace pyknos::detail
