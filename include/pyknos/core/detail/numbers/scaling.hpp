#pragma once

#include <pyknos/core/detail/numbers/scalars.hpp>

namespace pyknos::detail {

/// The output step of every format and back end: target = alpha * sum + beta * target. With beta = 0, the target is
/// not read.
template <class Sum>
struct Scaling {
  Sum alpha;
  Sum beta;

  /// For neighbouring targets. beta is tested once, so that they can go as one vector.
  template <int Count, class Y>
  PYKNOS_INLINE void store(Y* targets, const Sum* sums) const {
    if (beta == Sum(0)) {
      PYKNOS_ROLLED
      for (int i = 0; i < Count; ++i) targets[i] = Y(widen<Y>(alpha * sums[i]));
    } else {
      PYKNOS_ROLLED
      for (int i = 0; i < Count; ++i) targets[i] = Y(widen<Y>(alpha * sums[i] + beta * widen<Sum>(targets[i])));
    }
  }

  template <class Y>
  PYKNOS_INLINE void store(Y& target, const Sum& sum) const {
    store<1>(&target, &sum);
  }
};

}  // namespace pyknos::detail
