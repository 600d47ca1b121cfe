#include "solvers.hpp"

#include <pyknos/core/detail/host/pages.hpp>
#include <pyknos/core/detail/packs/packs.hpp>
#include <pyknos/matrix/compress.hpp>

namespace pyknos::bench {
namespace {

/// The stages in which SweepOrder::blocks sweeps this matrix, with each block as a range of rows.
detail::BlockSchedule blocks_of_rows(const HostCrs& a) {
  if (Host().concurrency() == 1) return {{{0, a.numRows()}}};
  const HostMatrix tiled = compress(a, {Format::tiled});
  const auto& storage = detail::Access::storage(tiled);
  detail::BlockSchedule stages = detail::schedule_blocks(storage.encoding, storage.collect, Host().concurrency());
  for (auto& stage : stages) {
    for (auto& block : stage) block = {storage.encoding.first_row(block.begin), storage.encoding.first_row(block.end)};
  }
  return stages;
}

/// Gauss-Seidel on sorted CRS rows. The neighbour that was just updated is added last, so that a row waits for the
/// one before it only for one addition and one multiplication.
class ClassicSweeps {
 public:
  explicit ClassicSweeps(const HostCrs& a)
      : starts_(a.graph.row_map),
        columns_(on_huge_pages(a.graph.entries)),
        values_(on_huge_pages(a.values)),
        diagonal_("diagonal", a.numRows()),
        inverse_("inverse", a.numRows()),
        stages_(blocks_of_rows(a)) {
    const int* columns = columns_.data();
    for (int row = 0; row < a.numRows(); ++row) {
      diagonal_(row) = static_cast<int>(std::find(columns + starts_(row), columns + starts_(row + 1), row) - columns);
      inverse_(row) = 1 / values_(diagonal_(row));
    }
  }

  void symmetric(const HostVector::const_type& b, const HostVector& x) const {
    for (const auto& stage : stages_) sweep<1>(stage, b.data(), x.data());
    for (auto stage = stages_.rbegin(); stage != stages_.rend(); ++stage) sweep<-1>(*stage, b.data(), x.data());
  }

 private:
  template <int Direction>
  void sweep(const std::vector<detail::SweepBlock>& blocks, const double* b, double* x) const {
    detail::run_on_threads("classic_sweep", Host(), static_cast<int>(blocks.size()), [&](int i) {
      const auto begin = static_cast<int>(blocks[i].begin), end = static_cast<int>(blocks[i].end);
      for (int n = begin; n < end; ++n) {
        const int row = Direction > 0 ? n : end - 1 - (n - begin);
        relax<Direction>(row, b[row], x);
      }
    });
  }

  template <class View>
  static View on_huge_pages(const View& view) {
    View copy(detail::uninitialised("copy"), view.size());
    detail::prefer_huge_pages(copy.data(), view.size() * sizeof(view(0)));
    Kokkos::deep_copy(copy, view);
    return copy;
  }

  PYKNOS_INLINED double dot(std::int64_t i, std::int64_t end, const double* x) const {
    double sums[4] = {};
    for (; i + 4 <= end; i += 4) {
      for (int k = 0; k < 4; ++k) sums[k] += values_(i + k) * x[columns_(i + k)];
    }
    for (; i < end; ++i) sums[0] += values_(i) * x[columns_(i)];
    return (sums[0] + sums[1]) + (sums[2] + sums[3]);
  }

  template <int Direction>
  PYKNOS_INLINED void relax(int row, double b, double* x) const {
    const int first = starts_(row), diagonal = diagonal_(row), end = starts_(row + 1);
    for (int i = first; i < end; i += 8) {
      detail::prefetch(&values_(i), Direction * 2 * detail::prefetch_distance);
      detail::prefetch(&columns_(i), Direction * detail::prefetch_distance);
    }
    const int last = diagonal - Direction;
    double sum = b - dot(first, std::min(last, diagonal), x) - dot(std::max(last, diagonal) + 1, end, x);
    if (first <= last && last < end) sum -= values_(last) * x[columns_(last)];
    x[row] = sum * inverse_(row);
  }

  HostCrs::row_map_type starts_;
  HostCrs::index_type columns_;
  HostCrs::values_type values_;
  Kokkos::View<int*, Host> diagonal_;
  HostVector inverse_;
  detail::BlockSchedule stages_;
};

}  // namespace

Solver plain_crs_solver(const HpcgGrid& grid) {
  const auto [matrix, multigrid] =
      hierarchy<ClassicSweeps>(grid, [](const HostCrs& a) { return HostMatrix(compress(a, {Format::csr})); });
  return pyknos_cg(matrix, multigrid);
}

}  // namespace pyknos::bench
