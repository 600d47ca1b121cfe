/// A GPU's pass (see work_list.hpp) for the slices of BRO-ELL and BRO-HYB, in which each lane runs the paper's loop.
/// Intervals are left to stretches.
///
///   records := Bundle...
#pragma once

#include <pyknos/formats/detail/bro/bytes.hpp>
#include <pyknos/formats/detail/stretches.hpp>

namespace pyknos::detail::bro {

inline constexpr int bundle_lanes = 32;

/// Up to 32 neighbouring lanes of a slice.
struct alignas(16) Bundle {
  std::int64_t first_row;
  std::int64_t widths, symbols;  ///< Bytes into the matrix.
  std::int64_t value;            ///< The number of its first, counted from the section's.
  std::uint32_t steps;
  std::uint32_t slice_lanes;
  std::uint8_t lanes;  ///< Those that belong to a row.
  std::uint8_t shift, wide;

  /// Calls f(column, place) for a lane's entries, where the place is that of the value, counted from the bundle's
  /// first. The lane holds the bits that it has not used yet, and loads the next word only when they run out.
  template <class F>
  PYKNOS_INLINE void for_each_place(const std::uint8_t* data, int lane, const F& f) const {
    const auto* word = reinterpret_cast<const std::uint32_t*>(data + symbols) + (lane << wide);
    // The second word of a wide symbol follows the first, so the distances to the next word alternate.
    const std::uint32_t both_distances = 2 * slice_lanes;
    std::uint32_t distance = wide != 0 ? 1 : slice_lanes;
    std::uint64_t bits = 0;
    std::uint32_t held = 0, column = 0;
    std::int64_t place = lane;
    for (std::uint32_t step = 0; step < steps; ++step, place += slice_lanes) {
      const std::uint32_t width = data[widths + step];
      if (held < width) {
        bits |= std::uint64_t{*word} << held;
        held += 32;
        word += distance;
        distance = both_distances - distance;
      }
      const std::uint32_t gap = static_cast<std::uint32_t>(bits) & UINT32_MAX >> (32 - width);
      bits >>= width;
      held -= width;
      column += gap;
      // Columns count from one. The sums of a damaged file may wrap around to zero, which the host takes for one.
      if (gap != 0) f(lesser(column, column - 1), place);
    }
  }
};

template <class Scalar>
class BundlePass {
  static constexpr int team_bundles = max_team_lanes / bundle_lanes;
  using Kinds = KindSet<ValueKind::codes32>;

 public:
  BundlePass(const Encoding& matrix, const WorkList& list)
      : teams((WorkList::count<Bundle>(list.records) + team_bundles - 1) / team_bundles),
        count_(WorkList::count<Bundle>(list.records)),
        bundles_(list.at<Bundle>(list.records)),
        data_(matrix.data),
        order_(matrix.row_order()),
        values_(all_values<Scalar, Kinds>(matrix)),
        shares_rows_(list.first_pass_shares_rows) {}

  struct Team {
    const BundlePass& pass;
    const Bundle* bundles;
    int lanes;
    bool shares_rows;
    static constexpr bool is_piece = false;

    PYKNOS_INLINE std::int64_t row(int lane) const {
      const Bundle& bundle = bundles[lane / bundle_lanes];
      const int own = lane % bundle_lanes;
      return own < bundle.lanes ? pass.order_(bundle.first_row + (own >> bundle.shift)) : idle;
    }

    PYKNOS_INLINE int followers(int lane) const { return ~lane & ((1 << bundles[lane / bundle_lanes].shift) - 1); }

    template <bool Specialised, class F>
    PYKNOS_INLINE void for_each_entry(int lane, const F& f) const {
      const Bundle bundle = bundles[lane / bundle_lanes];
      with_values<Specialised>(pass.values_ + bundle.value, [&](auto values) PYKNOS_INLINED {
        bundle.for_each_place(pass.data_, lane % bundle_lanes,
                              [&](std::uint32_t column, std::int64_t place)
                                  PYKNOS_INLINED { f(column, (values + place)[0]); });
      });
    }
  };

  PYKNOS_INLINE Team team(std::int64_t number) const {
    const std::int64_t first = number * team_bundles;
    const auto bundles = static_cast<int>(lesser<std::int64_t>(team_bundles, count_ - first));
    return {*this, bundles_ + first, bundles * bundle_lanes, shares_rows_};
  }

  std::int64_t teams;

 private:
  std::int64_t count_;
  const Bundle* bundles_;
  const std::uint8_t* data_;
  RowOrder order_;
  AnyValues<Scalar, Kinds> values_;
  bool shares_rows_;
};

}  // namespace pyknos::detail::bro
