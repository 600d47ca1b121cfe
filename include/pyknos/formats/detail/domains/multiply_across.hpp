/// The vector kernel that multiplies one domain by several real vectors. Each has a lane, so an entry is decoded once
/// for all of them, and needs no gather. The rows of a slice are taken one after another.
#pragma once

#include <pyknos/formats/detail/domains/multiply.hpp>

namespace pyknos::detail::domains {

template <class Lanes, int Width>
class MultiplyAcrossVectors {
 public:
  using Sum = typename Lanes::Sum;

  template <int Height = 1>
  PYKNOS_INLINE static void multiply(const Run<Sum>& run, Slot<Sum, Sum, Width>* slots) {
    if constexpr (Height <= most_in_registers) {
      if (run.height != Height || run.values_per_slice() > most_values) return multiply<Height + 1>(run, slots);
      run.is_paired != 0 ? slices<Height, true>(run, slots) : slices<Height, false>(run, slots);
    } else {
      entry_by_entry(run, slots);
    }
  }

 private:
  using Sums = typename Lanes::template Of<Sum, Width>;
  using Stored = typename Lanes::template Of<Sum, slice_lanes>;
  using Slots = Slot<Sum, Sum, Width>*;

  static constexpr int most_in_registers = 8;
  /// The most that the encoder gives a slice of such blocks.
  static constexpr int most_values = (max_steps + most_in_registers) * most_in_registers * slice_lanes;

  PYKNOS_OUTLINE static void entry_by_entry(const Run<Sum> run, Slots slots) {
    run.for_each_entry([slots](int row, int column, Sum value) PYKNOS_INLINED {
      Sums sums = Sums::load(slots[row].sum);
      sums.multiply_add(Sums::all(value), Sums::load(slots[column].x));
      sums.store(slots[row].sum);
    });
  }

  /// Writes out the pairs of a slice that has deltas.
  PYKNOS_OUTLINE static void expand(const Run<Sum> run, std::int64_t first, int count, Sum* values, Sum* mirrors) {
    for (int at = 0; at < count; at += slice_lanes) {
      prefetch(run.deltas_at(first + at), prefetch_distance / 4);
      const Pair<Stored> pair = load_pairs<Stored, Mirrors::nearby>(run, first + at);
      pair.value.store(values + at);
      pair.mirror.store(mirrors + at);
    }
  }

  /// One lane of a slice. The values and their mirror images start at that lane's first.
  template <int Height, bool IsPaired>
  PYKNOS_INLINE static void line(const Run<Sum>& run, std::int64_t slice, int lane, Pair<const Sum*> stored,
                                 Slots slots) {
    constexpr Constant<Height> height;
    Slots rows = slots + run.rows(slice)[lane] / 2;
    const std::int64_t first = slice * run.values_per_slice();
    Sums x[Height], sums[Height] = {};
    repeat<Height>(height, [&](int i) PYKNOS_INLINED { x[i] = Sums::load(rows[i].x); });
    const auto block = [&](Slots columns, std::int64_t at, auto is_pair) PYKNOS_INLINED {
      PYKNOS_ROLLED
      for (int j = 0; j < Height; ++j) {
        Sums elements = Sums::load(columns[j].x);
        Sums mirrored = Sums::load(columns[j].sum);
        repeat<Height>(height, [&](int i) PYKNOS_INLINED {
          const std::int64_t place = at - first + run.place(i, j, Height);
          sums[i].multiply_add(Sums::all(stored.value[place]), elements);
          if (is_pair) mirrored.multiply_add(Sums::all(stored.mirror[place]), x[i]);
        });
        if (is_pair) mirrored.store(columns[j].sum);
      }
    };
    run.for_each_step(
        slice, height, [&](std::int64_t at) PYKNOS_INLINED { block(rows, at, std::false_type()); },
        [&](const std::uint16_t* columns, std::int64_t at)
            PYKNOS_INLINED { block(slots + columns[lane] / 2, at, std::bool_constant<IsPaired>()); });
    repeat<Height>(height, [&](int i) PYKNOS_INLINED {
      sums[i] += Sums::load(rows[i].sum);
      sums[i].store(rows[i].sum);
    });
  }

  template <int Height, bool IsPaired>
  PYKNOS_OUTLINE static void slices(const Run<Sum> run, Slots slots) {
    constexpr int per_line = 64 / sizeof(Sum);
    const int count = run.values_per_slice();
    Sum room[2][IsPaired ? most_values : 1];
    for (std::int64_t slice = 0; slice < run.slices; ++slice) {
      const Sum* values = run.values + slice * count;
      const Sum* mirrors = values;
      prefetch(run.rows(slice), prefetch_distance / 4);
      if (IsPaired && run.deltas != nullptr) {
        expand(run, slice * count, count, room[0], room[1]);
        values = room[0];
        mirrors = room[1];
      }
      PYKNOS_ROLLED
      for (int lane = 0; lane < slice_lanes; ++lane) {
        // The lanes take turns to ask for the values of a later slice.
        for (int at = lane * per_line; at < count; at += slice_lanes * per_line)
          prefetch_element(run.values + slice * count, at + count + prefetch_distance / static_cast<int>(sizeof(Sum)));
        line<Height, IsPaired>(run, slice, lane, {values + lane, mirrors + lane}, slots);
      }
    }
  }
};

}  // namespace pyknos::detail::domains
