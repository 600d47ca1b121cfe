/// Lanes in standard C++, for every CPU, scalar type and stride.
///
/// A lanes type gives a kernel these, and the others in this folder give the same:
///
///   Sum, Pack                                   one sum, and one for each of its lanes; Pack{} is zero
///   Words                                       integer lanes (see words.hpp)
///   Tag                                         what keeps its functions apart from other instruction sets'
///   specialised                                 whether decoders should unroll a loop for each kind of data
///   multiply_add(sum, values, x, columns, mask) adds value * x[column] in the lanes of the mask
///   add_to(sums, rows, sum)                     adds each lane to its row's sum
///
/// If they are specialised, Pack is a Register (see register.hpp).
#pragma once

#include <pyknos/core/detail/lanes/words.hpp>
#include <pyknos/core/detail/numbers/scalars.hpp>
#include <pyknos/core/detail/vectors.hpp>

namespace pyknos::detail {

/// Adds eight numbers in an order that is fixed and short.
template <class Sum>
PYKNOS_INLINE Sum sum_of_pack(const Sum* lane) {
  return ((lane[0] + lane[4]) + (lane[2] + lane[6])) + ((lane[1] + lane[5]) + (lane[3] + lane[7]));
}

template <class SumType>
struct PortableLanes {
  using Sum = SumType;
  struct Pack {
    Sum lane[pack_size];
  };
  using Words = PortableWords;
  using Tag = void;
  static constexpr bool specialised = false;

  bool conjugate = false;

  template <class Values, class X, class Columns, class Mask>
  PYKNOS_INLINE void multiply_add(Pack& sum, const Values& values, Vector<X> x, Columns columns, Mask mask) const {
    std::decay_t<decltype(values[0])> room[pack_size];
    const auto pack = unpacked(values, room);
    for (int i = 0; i < pack_size; ++i) {
      if (mask.has(i)) sum.lane[i] += widen<Sum>(conjugate_if(conjugate, pack[i])) * widen<Sum>(x[columns[i]]);
    }
  }

  template <class Rows>
  PYKNOS_INLINE static void add_to(Sum* sums, Rows rows, const Pack& sum) {
    for (int i = 0; i < pack_size; ++i) sums[rows[i]] += sum.lane[i];
  }

  PYKNOS_INLINE static void add_to(Sum* sums, Uniform<int> row, const Pack& sum) {
    sums[row.value] += sum_of_pack(sum.lane);
  }
};

}  // namespace pyknos::detail
