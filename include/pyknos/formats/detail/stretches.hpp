/// The pass that multiplies the stretches of a work list (see work_list.hpp), whatever format they lie in.
#pragma once

#include <pyknos/codecs/detail/value_array.hpp>
#include <pyknos/formats/detail/work_list.hpp>

namespace pyknos::detail {

/// The values of a whole matrix as one array.
template <class Scalar, class Kinds = MatrixKinds>
AnyValues<Scalar, Kinds> all_values(const Encoding& matrix) {
  return {matrix.value_kind, matrix.at<Scalar>(matrix.value_table), matrix.at(matrix.values)};
}

template <class Scalar>
struct StretchPass {
  StretchPass(const Encoding& matrix, const WorkList& list)
      : teams(WorkList::count<TeamOfStretches>(list.teams)),
        data_(matrix.data),
        order_(matrix.row_order()),
        values_(all_values<Scalar>(matrix)),
        teams_(list.at<TeamOfStretches>(list.teams)),
        stretches_(list.at<Stretch>(list.stretches)) {}

  struct Team : TeamOfStretches {
    const StretchPass& pass;

    PYKNOS_INLINE std::int64_t row(int lane) const { return pass.order_(first_row + stretch(lane).row); }
    PYKNOS_INLINE int followers(int lane) const { return stretch(lane).followers; }

    template <bool Specialised, class F>
    PYKNOS_INLINE void for_each_entry(int lane, const F& f) const {
      const Stretch own = stretch(lane);
      with_values<Specialised>(pass.values_ + (value + own.value), [&](auto values) PYKNOS_INLINED {
        own.kind == Stretch::listed ? follow_list(own, values, f) : follow_deltas(own, values, f);
      });
    }

   private:
    PYKNOS_INLINE const Stretch& stretch(int lane) const { return pass.stretches_[first_stretch + lane]; }

    template <class Resolved, class F>
    PYKNOS_INLINE void follow_list(Stretch own, Resolved values, const F& f) const {
      const auto* columns = reinterpret_cast<const std::uint32_t*>(pass.data_ + indices + own.indices);
      const auto step = static_cast<int>(own.column);
      for (int i = 0; i < own.count; ++i) f(columns[i * step], values[i * step]);
    }

    /// The lanes of a warp may have any widths, so each takes its delta out of an aligned word without a branch. A
    /// strided lane reads some word too, and keeps nothing of it. The last delta is never used, and the slack allows
    /// it.
    template <class Resolved, class F>
    PYKNOS_INLINE void follow_deltas(Stretch own, Resolved values, const F& f) const {
      const bool is_strided = own.kind == Stretch::strided;
      const std::uint32_t stride = is_strided ? own.indices : 0, bytes = is_strided ? 0 : 1U << own.kind;
      const std::uint32_t mask = bytes < 4 ? (1U << 8 * bytes) - 1 : UINT32_MAX;
      const std::int64_t first = indices + (is_strided ? 0 : own.indices);
      const auto* words = reinterpret_cast<const std::uint32_t*>(pass.data_) + first / 4;
      std::uint32_t column = own.column, at = first & 3;
      for (int i = 0; i < own.count; ++i, at += bytes) {
        f(column, values[i]);
        column += stride + (words[at / 4] >> at % 4 * 8 & mask);
      }
    }
  };

  PYKNOS_INLINE Team team(std::int64_t number) const { return {teams_[number], *this}; }

  std::int64_t teams;

 private:
  const std::uint8_t* data_;
  RowOrder order_;
  AnyValues<Scalar, MatrixKinds> values_;
  const TeamOfStretches* teams_;
  const Stretch* stretches_;
};

}  // namespace pyknos::detail
