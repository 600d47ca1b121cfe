/// The vector kernel that multiplies one domain by one vector. Lanes::Of<T, 4> is a Register of four T's.
#pragma once

#include <pyknos/core/detail/packs/packs.hpp>
#include <pyknos/formats/detail/domains/decoder.hpp>

namespace pyknos::detail::domains {

/// What a run has for the other half of the matrix.
enum class Mirrors { none, equal, nearby };

/// The values of the four lanes at one place, and their mirror images. Stored is a Register of them.
template <class Stored, Mirrors Kind, class Scalar>
PYKNOS_INLINE Pair<Stored> load_pairs(const Run<Scalar>& run, std::int64_t at) {
  Stored values = Stored::load(run.values + at);  // GCC would keep a const struct of two registers in memory.
  if constexpr (Kind != Mirrors::nearby) {
    return {values, values};
  } else {
    if (__builtin_expect(!Stored::has_escape(run.deltas_at(at)), 1)) return {values, values.nudged(run.deltas_at(at))};
    Scalar lanes[2][slice_lanes];
    PYKNOS_ROLLED
    for (int lane = 0; lane < slice_lanes; ++lane) {
      const Pair<Scalar> pair = run.pair(at + lane);
      lanes[0][lane] = pair.value;
      lanes[1][lane] = pair.mirror;
    }
    return {Stored::load(lanes[0]), Stored::load(lanes[1])};
  }
}

/// Each lane of a register takes one row of a slice.
template <class Lanes, class Scalar>
class MultiplyAlongRows {
 public:
  using Sum = typename Lanes::Sum;

  /// Blocks up to this height have loops of their own, which keep a slice's rows in registers.
  static constexpr int most_in_registers = Lanes::specialised ? 8 : 3;

  template <int Height = 1>
  PYKNOS_INLINE static void multiply(const Run<Scalar>& run, Slot<Sum, Sum>* slots) {
    const auto with_height = [&](auto height) PYKNOS_INLINED {
      if (run.is_paired == 0) return slices<Mirrors::none>(run, height, slots);
      if (run.deltas == nullptr) return slices<Mirrors::equal>(run, height, slots);
      slices<Mirrors::nearby>(run, height, slots);
    };
    if constexpr (Height <= most_in_registers) {
      run.height == Height ? with_height(Constant<Height>()) : multiply<Height + 1>(run, slots);
    } else {
      with_height(int{run.height});
    }
  }

 private:
  using Sums = typename Lanes::template Of<Sum, slice_lanes>;
  using Stored = typename Lanes::template Of<Scalar, slice_lanes>;

  /// Four slots, in general registers.
  struct Places {
    std::size_t place[slice_lanes];

    PYKNOS_INLINE explicit Places(const std::uint16_t* slots) : place{slots[0], slots[1], slots[2], slots[3]} {}
    PYKNOS_INLINE std::size_t operator[](int lane) const { return place[lane]; }
  };

  /// Adds a step's blocks times their columns of x to `sums`, and their mirror images times `x` to the columns' slots.
  template <Mirrors Kind, class Height>
  PYKNOS_INLINE static void step(const Run<Scalar>& run, Height height, const Places columns, std::int64_t at,
                                 Slot<Sum, Sum>* slots, const Sums* x, Sums* sums) {
    constexpr int loads_per_line = sizeof(Stored) < 64 ? 64 / sizeof(Stored) : 1;
    const int block_columns = height;
    PYKNOS_ROLLED
    for (int j = 0; j < block_columns; ++j) {
      Sums elements, mirrored;
      if constexpr (Kind == Mirrors::none) {
        elements = Sums::pick(slots[j].x, columns);
      } else if constexpr (std::is_same_v<Height, Constant<1>> && !is_complex<Sum>) {
        Sums::pick_two(slots[j].x, columns, elements, mirrored);
      } else {
        // One load of both would stall on a sum that was just stored. Blocks have loads to spare, and often meet one.
        // A complex number takes a load of its own in any case.
        elements = Sums::pick(slots[j].x, columns);
        mirrored = Sums::pick(slots[j].sum, columns);
      }
      if constexpr (Kind == Mirrors::nearby)
        prefetch(run.deltas_at(at + run.place(0, j, height)), prefetch_distance / 4);
      for_rows(height, [&](int i) PYKNOS_INLINED {
        if (i % loads_per_line == 0) prefetch(run.values + at + run.place(i, j, height), prefetch_distance);
        Pair<Stored> pair = load_pairs<Stored, Kind>(run, at + run.place(i, j, height));
        sums[i].multiply_add(Sums::from(pair.value), elements);
        if constexpr (Kind != Mirrors::none) mirrored.multiply_add(Sums::from(pair.mirror), x[i]);
      });
      if constexpr (Kind != Mirrors::none) mirrored.store_each_to(slots[j].sum, columns);
    }
  }

  template <class Height, class F>
  PYKNOS_INLINE static void for_rows(Height height, const F& f) {
    if constexpr (std::is_integral_v<Height>) {
      for (int i = 0; i < height; ++i) f(i);
    } else {
      repeat<Height::value>(height, f);
    }
  }

  template <Mirrors Kind, class Height>
  PYKNOS_OUTLINE static void slices(const Run<Scalar> run, Height height, Slot<Sum, Sum>* slots) {
    for (std::int64_t slice = 0; slice < run.slices; ++slice) {
      const std::uint16_t* rows = run.rows(slice);
      prefetch(rows, prefetch_distance / 4);
      Sums x[constant_or<Height, max_height>], sums[constant_or<Height, max_height>];
      for_rows(height, [&](int i) PYKNOS_INLINED {
        if constexpr (Kind != Mirrors::none) x[i] = Sums::pick(slots[i].x, Places(rows));
        sums[i] = Sums{};
      });
      run.for_each_step(
          slice, height,
          [&](std::int64_t at)
              PYKNOS_INLINED { step<Mirrors::none>(run, height, Places(rows), at, slots, nullptr, sums); },
          [&](const std::uint16_t* columns, std::int64_t at)
              PYKNOS_INLINED { step<Kind>(run, height, Places(columns), at, slots, x, sums); });
      for_rows(height, [&](int i) PYKNOS_INLINED { sums[i].add_each_to(slots[i].sum, Places(rows)); });
    }
  }
};

}  // namespace pyknos::detail::domains
