/// The decoder of BRO-ELL, BRO-COO and BRO-HYB. bytes.hpp has the layout.
#pragma once

#include <pyknos/codecs/detail/value_array.hpp>
#include <pyknos/formats/detail/bro/bundles.hpp>
#include <pyknos/formats/detail/consumer.hpp>
#include <pyknos/formats/detail/descriptor.hpp>

namespace pyknos::detail {
namespace bro {

/// Neighbouring lanes of a slice, eight to a pack.
template <int Packs, bool Specialised, class Words, class Values>
struct SliceStrip {
  static constexpr int max_packs = Packs;
  Constant<Packs> packs;
  Grouped lane_rows;
  std::int64_t steps;
  const std::uint8_t* widths;
  Multiplex multiplex;
  const std::uint32_t* symbols;
  Values values;
  Words start;

  PYKNOS_INLINE Grouped rows(int p) const {
    return {lane_rows.first + (p * pack_size >> lane_rows.shift), lane_rows.shift, lane_rows.last_lane - p * pack_size};
  }

  template <class F>
  PYKNOS_INLINE void for_each_pack(const F& f) const {
    Words columns[Packs];
    repeat<Packs>(packs, [&](int p) PYKNOS_INLINED { columns[p] = start; });
    // Lanes that are a small part of their slice do not read straight through, and look a whole slice ahead.
    const std::int64_t ahead = multiplex.lanes > Packs * pack_size ? steps * multiplex.lanes : 0;
    Values v = values;
    for (std::int64_t step = 0, bit = 0; step < steps; bit += widths[step++], v = v + multiplex.lanes) {
      const BitFields gaps = multiplex.fields(symbols, bit, widths[step]);
      prefetch(gaps.low, prefetch_distance);
      if (Packs > 2) prefetch(gaps.low, prefetch_distance + 64);
      repeat<Packs>(packs, [&](int p) PYKNOS_INLINED {
        (v + (ahead + p * pack_size)).prefetch();
        const SomeLanes mask = columns[p].add(gaps + p * pack_size);
        hand_over(p, columns[p], v + p * pack_size, mask, f);
      });
    }
  }

  template <class F>
  PYKNOS_INLINE static void hand_over(int p, const Words& columns, const Values& v, SomeLanes mask, const F& f) {
    std::uint32_t room[pack_size];
    if constexpr (Specialised) {  // The columns of a stencil are consecutive, and need no gather.
      if (mask.bits == 0xFFU && columns.are_consecutive()) return f(p, Consecutive{columns.first()}, v, AllLanes());
    }
    f(p, columns.indices(room), v, mask);
  }
};

/// Where a chunk's decoder is in its two streams.
template <class Consumer, class Values>
struct Cursor {
  using Stream = typename Consumer::Stream;
  using Words = typename Consumer::Words;
  Stream indices;
  Values values;

  PYKNOS_INLINE void slices(int rows, const Consumer& consumer) {
    consumer.label("slices");
    for (int row = 0; row < rows;) {
      const Slice slice(indices);
      const SliceHeader header = slice.header;
      int lane = 0;
      const auto hand_over = [&](auto packs) PYKNOS_INLINED {
        using Strip = SliceStrip<decltype(packs)::value, Consumer::specialised, Words, Values>;
        const Grouped lane_rows{row + (lane >> header.shift), header.shift, (header.rows << header.shift) - lane - 1};
        consumer(Strip{{},
                       lane_rows,
                       header.steps,
                       slice.widths,
                       slice.multiplex(),
                       slice.symbols_of(lane),
                       values + lane,
                       Words()},
                 row);
        lane += packs * pack_size;
      };
      if constexpr (Consumer::specialised && std::is_same_v<Values, Plain<decltype(values[0])>>) {
        while (lane + 4 * pack_size <= header.lanes()) hand_over(Constant<4>());
      }
      while (lane < header.lanes()) hand_over(Constant<1>());
      values = values + slice.values();
      row += header.rows;
    }
  }

  PYKNOS_INLINE void intervals(const Consumer& consumer) {
    consumer.label("intervals");
    for (;;) {
      const Interval interval(indices);
      const IntervalHeader header = interval.header;
      if (header.entries == 0) return;
      const Offsets<std::uint32_t> columns{0, interval.columns};
      if (header.width == 0) {
        consumer(RowStrip<Offsets<std::uint32_t>, Values>{{}, header.first_row, header.entries, columns, values},
                 header.first_row);
      } else {
        Words rows(header.first_row + 1);
        std::int64_t done = 0;
        in_packs<Consumer::specialised>(header.entries, [&](int /*count*/, auto mask) PYKNOS_INLINED {
          std::uint32_t room[pack_size];
          rows.add(interval.row_gaps(done / pack_size));
          (columns + done).prefetch();
          (values + done).prefetch();
          consumer(single_pack(rows.indices(room), columns + done, values + done, mask), header.first_row);
          done += pack_size;
        });
      }
      values = values + header.entries;
    }
  }
};

}  // namespace bro

struct Bro {
  static Draft encode(const CrsInput& input, const Request& request);

  template <class Scalar, class Consumer>
  PYKNOS_INLINE static void decode(const Encoding& matrix, std::int64_t chunk, const Consumer& consumer) {
    const AnyValues<Scalar, KindSet<ValueKind::codes32>> any{matrix.value_kind, matrix.at<Scalar>(matrix.value_table),
                                                             matrix.values_of(chunk).begin};
    with_values<Consumer::specialised>(any, [&](auto values) PYKNOS_INLINED {
      decode_parts(matrix.format, matrix.indices_of(chunk), values, consumer);
    });
  }

 private:
  template <class Values, class Consumer>
  PYKNOS_OUTLINE static void decode_parts(Format format, const CodecBytes& indices, Values values,
                                          const Consumer consumer) {
    bro::Cursor<Consumer, Values> cursor{{indices.begin, indices.end}, values};
    if (format != Format::bro_coo) cursor.slices(indices.rows, consumer);
    if (format != Format::bro_ell) cursor.intervals(consumer);
  }
};

struct BroDescriptor : DescriptorDefaults<Bro> {
  static constexpr std::array optional_values{ValueCoding::dictionary};

  static void validate_layout(const Layout& layout) { validate_directory_size(layout, /*order_bytes_per_row=*/2); }

  /// A chunk holds whole slices, however many entries they have.
  static void validate_tables(const Encoding& matrix) { validate_directory(matrix, INT64_MAX); }

  static constexpr bool always_has_passes = true;
  static void list_chunk(const Encoding& matrix, std::int64_t chunk, WorkWriter& work);

  static constexpr int least_entry_bytes(int scalar_bytes) { return scalar_bytes; }
};

struct SlicedBroDescriptor : BroDescriptor {
  template <class Scalar>
  using FirstPass = bro::BundlePass<Scalar>;

  static void parse_parameter(std::string_view name, std::string_view text, Options& options) {
    parse_number(name, text, &options.bro.slice_height);
  }
};

template <>
struct Descriptor<Format::bro_ell> : SlicedBroDescriptor {
  static constexpr const char* name = "bro-ell";
  static constexpr bool compresses_ellpack = true;
  static constexpr std::array cpu_costs{FormatCosts{9, 25, 300}, FormatCosts{13, 25, 550, ValueCoding::dictionary}};
};

template <>
struct Descriptor<Format::bro_coo> : BroDescriptor {
  static constexpr const char* name = "bro-coo";
};

template <>
struct Descriptor<Format::bro_hyb> : SlicedBroDescriptor {
  static constexpr const char* name = "bro-hyb";
  static constexpr std::array cpu_costs{FormatCosts{11, 30, 300}, FormatCosts{15, 30, 550, ValueCoding::dictionary}};
  /// Every team would read the one dictionary again, so that is no candidate on a GPU.
  static constexpr std::array gpu_costs{FormatCosts{3.5, 20, 9000}};
};

}  // namespace pyknos::detail
