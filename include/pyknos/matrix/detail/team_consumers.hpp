/// Consumers for a team that shares a chunk. Its threads deal out the strips, and each has eight vector lanes, which
/// read neighbouring bytes.
#pragma once

#include <pyknos/core/detail/lanes/thread.hpp>
#include <pyknos/matrix/detail/for_each_entry.hpp>
#include <pyknos/matrix/detail/sum_rows.hpp>

#include <Kokkos_Core.hpp>

namespace pyknos::detail {

/// The scratch sums of one team thread: one for each lane of each set of rows of a strip.
inline constexpr int lane_sums_per_thread = 4 * pack_size;

template <class Team>
struct TeamConsumer : ConsumerDefaults {
  static constexpr bool in_team = true;
  const Team& team;

  PYKNOS_INLINE int rank() const { return team.team_rank(); }
  PYKNOS_INLINE int size() const { return team.team_size(); }
  PYKNOS_INLINE bool wants(std::int64_t first_row, std::int64_t last_row) const {
    return (rank() + size() - band_of(first_row) % size()) % size() <= band_of(last_row) - band_of(first_row);
  }
  PYKNOS_INLINE bool takes(int key) const { return key == by_band || key % size() == rank(); }
  PYKNOS_INLINE bool owns(int key, std::int64_t row) const { return key != by_band || takes(band_of(row)); }

  template <class F>
  PYKNOS_INLINE void for_lanes(const F& f) const {
    Kokkos::parallel_for(Kokkos::ThreadVectorRange(team, int{pack_size}), f);
  }
};

template <class Team, class Sum, class X>
struct TeamSumRows : TeamConsumer<Team> {
  Vector<const X> x;
  Sum* sums;
  Sum* lane_sums;
  bool conjugate;

  template <class Strip>
  PYKNOS_INLINE void operator()(const Strip& strip, int key) const {
    static_assert(Strip::max_packs * pack_size <= lane_sums_per_thread);
    if (!this->takes(key)) return;
    this->for_lanes([&](int lane) {
      multiply_strip(ThreadLane<Sum>{lane, conjugate}, in_lane(strip, lane), x,
                     [&](int p, const Sum& sum) PYKNOS_INLINED { lane_sums[p * pack_size + lane] = sum; });
    });
    // A segmented sum: the first of the lanes that share a row adds them all, always in the same order.
    this->for_lanes([&](int lane) {
      for (int p = 0; p < strip.packs; ++p) {
        const auto rows = strip.rows(p);
        if ((lane > 0 && rows[lane - 1] == rows[lane]) || !this->owns(key, rows[lane])) continue;
        Sum sum = sums[rows[lane]];
        for (int i = lane; i < pack_size && rows[i] == rows[lane]; ++i) sum += lane_sums[p * pack_size + i];
        sums[rows[lane]] = sum;
      }
    });
  }

  PYKNOS_INLINE void barrier() const { this->team.team_barrier(); }
};

template <class Team, class F>
struct TeamVisitEntries : TeamConsumer<Team> {
  F f;

  template <class Strip>
  PYKNOS_INLINE void operator()(const Strip& strip, int key) const {
    if (!this->takes(key)) return;
    this->for_lanes([&](int lane) {
      for_each_entry(in_lane(strip, lane), lane, lane + 1,
                     [&](int row, std::int64_t column, const auto& value) PYKNOS_INLINED {
                       if (this->owns(key, row)) f(row, column, value);
                     });
    });
  }
};

}  // namespace pyknos::detail
