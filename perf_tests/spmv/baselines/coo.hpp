/// COO, and HYB: ELLPACK for the start of each row with COO for the rest.
#pragma once

#include "ellpack.hpp"

namespace pyknos::bench {

/// With Adds, it adds to y.
template <class Space, bool Adds>
struct Coo {
  using Team = typename Kokkos::TeamPolicy<Space>::member_type;
  static constexpr int warp = 32, warps = 8;

  /// Takes all but the first `skip` entries of each row.
  Coo(const HostRows& a, int skip) : y_size(a.rows) {
    std::vector<int> starts{0}, kept_rows, kept_columns;
    std::vector<double> kept_values;
    for (int row = 0; row < a.rows; ++row) {
      for (int k = skip; k < a.length(row); ++k) {
        kept_rows.push_back(row);
        kept_columns.push_back(a.columns(a.starts(row) + k));
        kept_values.push_back(a.values(a.starts(row) + k));
      }
      starts.push_back(static_cast<int>(kept_rows.size()));
    }
    kept_rows.push_back(a.rows);  // Ends the last row.
    rows = upload<Space>(kept_rows);
    columns = upload<Space>(kept_columns);
    values = upload<Space>(kept_values);
    parts = balance<Space>(a.rows, [&](std::int64_t row) { return starts[row] + (Adds ? 0 : row); });
    const auto bounds = detail::on_host(parts);
    std::vector<int> firsts(bounds.size());
    for (std::size_t part = 0; part < firsts.size(); ++part) firsts[part] = starts[bounds(part)];
    first_entries = upload<Space>(firsts);
  }

  std::size_t bytes() const { return bytes_in(rows, columns, values); }

  void launch() const {
    if constexpr (detail::runs_on_host<Space>) {
      if (!Adds || values.size() > 0)
        Kokkos::parallel_for("coo", Kokkos::RangePolicy<Space>(0, parts.size() - 1), *this);
    } else {
      if (!Adds) Kokkos::deep_copy(Space(), Vector<double, Space>(y, y_size), 0.0);
      Kokkos::parallel_for("coo", Kokkos::TeamPolicy<Space>(values.size() / (warp * warps) + 1, warps, warp), *this);
    }
  }

  /// A CPU thread takes whole rows, and so needs no atomics.
  KOKKOS_FUNCTION void operator()(int part) const {
    std::int64_t i = first_entries(part);
    const int last = parts(part + 1);
    for (int row = Adds ? rows(i) : parts(part); row < last; row = Adds ? rows(i) : row + 1) {
      double sum = Adds ? y[row] : 0;
      for (; rows(i) == row; ++i) {
        detail::prefetch(&rows(i), detail::prefetch_distance);
        detail::prefetch(&columns(i), detail::prefetch_distance);
        detail::prefetch(&values(i), detail::prefetch_distance);
        sum += values(i) * x[columns(i)];
      }
      y[row] = sum;
    }
  }

  /// A warp takes consecutive entries. Within one row it adds their sum; across rows each lane adds its own.
  KOKKOS_FUNCTION void operator()(const Team& team) const {
    const std::int64_t first = (static_cast<std::int64_t>(team.league_rank()) * warps + team.team_rank()) * warp;
    const auto end = detail::lesser<std::int64_t>(first + warp, values.size());
    if (first >= end) return;
    const auto entries = Kokkos::ThreadVectorRange(team, first, end);
    if (rows(first) == rows(end - 1)) {
      double total = 0;
      Kokkos::parallel_reduce(
          entries, [&](std::int64_t i, double& sum) { sum += values(i) * x[columns(i)]; }, total);
      Kokkos::single(Kokkos::PerThread(team), [&] { Kokkos::atomic_add(y + rows(first), total); });
    } else {
      Kokkos::parallel_for(entries,
                           [&](std::int64_t i) { Kokkos::atomic_add(y + rows(i), values(i) * x[columns(i)]); });
    }
  }

  int y_size;
  Array<int, Space> rows, columns, parts, first_entries;
  Array<double, Space> values;
  const double* x = nullptr;
  double* y = nullptr;
};

template <class Space>
Prepared<double, Space> coo(const HostRows& a) {
  return in_turn<Space>("coo", Coo<Space, false>(a, 0));
}

/// ELLPACK gets the greatest width that a third of the rows fill.
template <class Space>
Prepared<double, Space> hyb(const HostRows& a) {
  std::vector<int> lengths(a.rows);
  for (int row = 0; row < a.rows; ++row) lengths[row] = a.length(row);
  const auto third = lengths.begin() + (a.rows - 1) / 3;
  std::nth_element(lengths.begin(), third, lengths.end(), std::greater<>());
  return in_turn<Space>("hyb " + std::to_string(*third), Ellpack<Space, false>(a, *third), Coo<Space, true>(a, *third));
}

}  // namespace pyknos::bench
