#pragma once

#include <pyknos/core/detail/packs/strips.hpp>
#include <pyknos/core/detail/vectors.hpp>

namespace pyknos::detail {

/// Multiplies a strip by x in registers, then calls finish(p, sum) for each of its sets of rows.
template <class Lanes, class Strip, class X, class Finish>
PYKNOS_INLINE void multiply_strip(const Lanes& lanes, const Strip& strip, Vector<X> x, const Finish& finish) {
  constexpr int ways = ways_of<Strip>;
  typename Lanes::Pack sum[Strip::max_packs * ways] = {};
  strip.for_each_pack([&](int p, const auto& columns, const auto& values, auto mask)
                          PYKNOS_INLINED { lanes.multiply_add(sum[p], values, x, columns, mask); });
  if constexpr (ways > 1) {
    repeat<ways - 1>(Constant<ways - 1>(), [&](int way) PYKNOS_INLINED { sum[0] += sum[way + 1]; });
  }
  repeat<Strip::max_packs>(strip.packs, [&](int p) PYKNOS_INLINED { finish(p, sum[p]); });
}

}  // namespace pyknos::detail
