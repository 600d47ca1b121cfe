#pragma once

#include <pyknos/formats/detail/consumer.hpp>

namespace pyknos::detail {

/// Calls f(row, column, values, lane) for the entries of a strip in lanes [first_lane, end_lane). Rows count from the
/// chunk's.
template <class Strip, class F>
PYKNOS_INLINE void for_each_lane(const Strip& strip, int first_lane, int end_lane, const F& f) {
  strip.for_each_pack([&](int p, const auto& columns, const auto& values, auto mask) PYKNOS_INLINED {
    const auto rows = strip.rows(p);
    const int end = lesser(end_lane, mask.end());
    PYKNOS_ROLLED
    for (int lane = first_lane; lane < end; ++lane) {
      if (mask.has(lane)) f(static_cast<int>(rows[lane]), columns[lane], values, lane);
    }
  });
}

/// Calls f(row, column, value) for the entries of a strip in some lanes.
template <class Strip, class F>
PYKNOS_INLINE void for_each_entry(const Strip& strip, int first_lane, int end_lane, const F& f) {
  for_each_lane(strip, first_lane, end_lane,
                [&](int row, std::int64_t column, const auto& values, int lane)
                    PYKNOS_INLINED { f(row, column, values[lane]); });
}

/// The consumer that hands every entry of a chunk to a function, in no particular order.
template <class F>
struct VisitEntries : ConsumerDefaults {
  F f;

  template <class Strip>
  PYKNOS_INLINE void operator()(const Strip& strip, int /*key*/) const {
    for_each_entry(strip, 0, pack_size, f);
  }
};

}  // namespace pyknos::detail
