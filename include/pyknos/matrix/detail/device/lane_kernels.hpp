/// The kernels of a pass (see formats/detail/work_list.hpp). A thread takes a lane, and keeps its sums in registers.
/// Threads exchange sums only through scratch memory and across a team's barrier, so nothing here depends on the size
/// of a warp, or on its threads being in step.
#pragma once

#include <pyknos/formats/detail/work_list.hpp>
#include <pyknos/matrix/detail/device/launch.hpp>
#include <pyknos/matrix/detail/device/sums.hpp>

namespace pyknos::detail {

template <class Pass, class Input, class Output>
struct MultiplyLanes {
  using Sums = typename Input::Sums;
  static constexpr int threads = max_team_lanes, vector_length = 1;
  /// Four teams leave each thread 64 registers. The sums of several vectors need more.
  static constexpr int teams_at_once = Input::width == 1 ? 4 : 2;
  static constexpr std::size_t scratch_bytes = scratch_for<Sums>(max_team_lanes);

  Pass pass;
  Input x;
  Output output;
  Sums* pieces;  ///< Has a place for each team that is a piece of a row.

  template <class Member>
  KOKKOS_FUNCTION void operator()(const Member& member) const {
    const auto team = pass.team(member.league_rank());
    Sums* const shared = team.shares_rows ? take_scratch<Sums>(member, max_team_lanes) : nullptr;
    for_each_lane(member, team, [&](int lane, std::int64_t row) PYKNOS_INLINED {
      Sums sums{};
      team.template for_each_entry<Input::width == 1>(
          lane, [&](auto column, const auto& value) PYKNOS_INLINED { x.add(sums, column, value); });
      team.shares_rows ? void(shared[lane] = sums) : output(row, sums);
    });
    if (!team.shares_rows) return;

    // The first lane of each row adds the others, always in the same order.
    member.team_barrier();
    for_each_lane(member, team, [&](int lane, std::int64_t row) PYKNOS_INLINED {
      if (lane > 0 && team.followers(lane - 1) > 0) return;
      Sums sums = shared[lane];
      for (int i = 1, followers = team.followers(lane); i <= followers; ++i) sums += shared[lane + i];
      team.is_piece ? void(pieces[member.league_rank()] = sums) : output(row, sums);
    });
  }

 private:
  template <class Member, class Team, class F>
  PYKNOS_INLINE static void for_each_lane(const Member& member, const Team& team, const F& f) {
    PYKNOS_ROLLED
    for (int lane = member.team_rank(); lane < team.lanes; lane += member.team_size()) {
      if (const std::int64_t row = team.row(lane); row != idle) f(lane, row);
    }
  }
};

/// Adds up the pieces of each row that is cut.
template <class Sums, class Output>
struct JoinPieces {
  const CutRow* cut_rows;
  const Sums* pieces;
  Output output;

  KOKKOS_FUNCTION void operator()(std::int64_t i) const {
    const CutRow cut = cut_rows[i];
    Sums sums{};
    for (std::int64_t piece = 0; piece < cut.pieces; ++piece) sums += pieces[cut.first_piece + piece];
    output(cut.row, sums);
  }
};

/// Adds the transposed product to a y that is already scaled.
template <class Pass, class Product>
struct ScatterLanes {
  Pass pass;
  Product product;

  KOKKOS_FUNCTION void operator()(std::int64_t thread) const {
    const auto team = pass.team(thread / max_team_lanes);
    const auto lane = static_cast<int>(thread % max_team_lanes);
    const std::int64_t row = lane < team.lanes ? team.row(lane) : idle;
    if (row == idle) return;
    team.template for_each_entry<false>(
        lane, [&](auto column, const auto& value) PYKNOS_INLINED { add_atomically(product, row, column, value); });
  }
};

}  // namespace pyknos::detail
