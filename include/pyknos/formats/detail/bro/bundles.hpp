/// A GPU's pass (see work_list.hpp) for the slices of BRO-ELL and BRO-HYB, in which each lane runs the paper's loop.
/// Intervals are left to stretches.
///
///   records := Bundle...
#pragma once

#include <pyknos/formats/detail/bro/bytes.hpp>
#include <pyknos/formats/detail/stretches.hpp>

namespace pyknos::detail::bro {

inline constexpr unsigned bundle_lanes = 32;

/// Up to 32 neighbouring lanes of a slice.
struct alignas(16) Bundle {
  std::int64_t first_row;
  std::int64_t widths, symbols;  ///< Bytes into the matrix.
  std::int64_t value;            ///< The number of its first, counted from the section's.
  std::uint32_t steps;
  std::uint32_t slice_lanes;
  std::uint8_t lanes;  ///< The lanes that belong to a row.
  std::uint8_t shift, wide;

  /// Calls f(column, values) for a lane's entries, where `values` begins at the bundle's first and is moved to each
  /// entry's. The lane holds the bits that it has not used yet, and loads the next word only when they run out.
  template <class Values, class F>
  PYKNOS_INLINE void for_each_entry(const std::uint8_t* data, unsigned lane, Values values, const F& f) const {
    const auto* word = reinterpret_cast<const std::uint32_t*>(data + symbols) + (lane << wide);
    // The second word of a wide symbol follows the first, so the distances to the next word alternate.
    const std::uint32_t both_distances = 2 * slice_lanes;
    std::uint32_t distance = wide != 0 ? 1 : slice_lanes;
    std::uint64_t bits = 0;
    std::uint32_t held = 0, column = UINT32_MAX;  // The first gap is one more than the first column.
    values = values + lane;
    for (std::uint32_t step = 0; step < steps; ++step, values = values + slice_lanes) {
      const std::uint32_t width = data[widths + step];
      if (held < width) {
        bits |= std::uint64_t{*word} << held;
        held += 32;
        word += distance;
        distance = both_distances - distance;
      }
      const std::uint64_t rest = bits >> width;
      const auto gap = static_cast<std::uint32_t>(bits ^ rest << width);
      bits = rest;
      held -= width;
      column += gap;
      if (gap != 0) f(column, values);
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
      const unsigned own = lane % bundle_lanes;
      return own < bundle.lanes ? pass.order_(bundle.first_row + (own >> bundle.shift)) : idle;
    }

    PYKNOS_INLINE int followers(int lane) const { return followers_in_group(lane, bundles[lane / bundle_lanes].shift); }

    template <bool Specialised, class F>
    PYKNOS_INLINE void for_each_entry(int lane, const F& f) const {
      const Bundle bundle = bundles[lane / bundle_lanes];
      with_values<Specialised>(pass.values_ + bundle.value, [&](auto values) PYKNOS_INLINED {
        bundle.for_each_entry(pass.data_, lane % bundle_lanes, values,
                              [&](std::uint32_t column, auto own) PYKNOS_INLINED { f(column, own[0]); });
      });
    }
  };

  PYKNOS_INLINE Team team(std::int64_t number) const {
    const std::int64_t first = number * team_bundles;
    const auto bundles = static_cast<int>(lesser<std::int64_t>(team_bundles, count_ - first));
    return {*this, bundles_ + first, bundles * int{bundle_lanes}, shares_rows_};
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
