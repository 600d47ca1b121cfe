/// The decoder of BRO-ELL, BRO-COO and BRO-HYB. bytes.hpp has the layout.
#pragma once

#include <pyknos/codecs/detail/value_array.hpp>
#include <pyknos/formats/detail/bro/bytes.hpp>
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

  friend PYKNOS_INLINE SliceStrip<Packs, false, ThreadWord, Values> in_lane(const SliceStrip& s, int lane) {
    return {{}, s.lane_rows, s.steps, s.widths, s.multiplex, s.symbols, s.values, {lane}};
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
    for (int row = 0, key = consumer.rank(), first_key = 0; row < rows;) {
      const SliceHeader header = *indices.template take<SliceHeader>();
      Stream::expect(header.rows > 0 && header.shift <= 3 && header.wide <= 1, "a slice has an impossible shape");
      const auto* widths = indices.template take<std::uint8_t>(round_up<std::int64_t>(header.steps, 8));
      std::int64_t bits = 0;
      for (std::uint32_t step = 0; step < header.steps; ++step) {
        Stream::expect(widths[step] >= 1 && widths[step] <= 32, "a slice has an impossible width");
        bits += widths[step];
      }
      const Multiplex multiplex{header.lanes(), header.wide};
      const auto* symbols = indices.template take<std::uint32_t>(multiplex.words(bits));

      const auto hand_over = [&](auto packs) PYKNOS_INLINED {
        using Strip = SliceStrip<decltype(packs)::value, Consumer::specialised, Words, Values>;
        const int lane = (key - first_key) * pack_size;
        const Grouped lane_rows{row + (lane >> header.shift), header.shift, (header.rows << header.shift) - lane - 1};
        consumer(Strip{{},
                       lane_rows,
                       header.steps,
                       widths,
                       multiplex,
                       symbols + (lane << header.wide),
                       values + lane,
                       Words()},
                 key);
        key += consumer.size() * packs;
      };
      if constexpr (Consumer::specialised && std::is_same_v<Values, Plain<decltype(values[0])>>) {
        while ((key - first_key + 4) * pack_size <= header.lanes()) hand_over(Constant<4>());
      }
      // Each thread goes straight to its own lanes, so that the threads of a warp stay in step.
      while ((key - first_key) * pack_size < header.lanes()) hand_over(Constant<1>());
      first_key += header.lanes() / pack_size;
      values = values + std::int64_t{header.steps} * header.lanes();
      row += header.rows;
    }
  }

  /// A row that spans two intervals has one owner, who reads both. That makes the segmented sum right at their edge.
  PYKNOS_INLINE void intervals(const Consumer& consumer) {
    consumer.label("intervals");
    for (;;) {
      const IntervalHeader header = *indices.template take<IntervalHeader>();
      if (header.entries == 0) return;
      Stream::expect(header.width <= 32 && header.wide <= 1, "an interval has an impossible width");
      const Multiplex multiplex{pack_size, header.wide};
      const auto* symbols = indices.template take<std::uint32_t>(multiplex.words(header.steps() * header.width));
      const Offsets<std::uint32_t> columns{0, indices.template take<std::uint32_t>(header.steps() * pack_size)};
      if (header.width == 0) {
        consumer(RowStrip<Offsets<std::uint32_t>, Values>{{}, header.first_row, header.entries, columns, values},
                 band_of(header.first_row));
      } else if (consumer.wants(header.first_row, header.last_row)) {
        Words rows(header.first_row + 1);
        std::int64_t done = 0;
        in_packs<Consumer::specialised>(header.entries, [&](int /*count*/, auto mask) PYKNOS_INLINED {
          std::uint32_t room[pack_size];
          rows.add(multiplex.fields(symbols, done / pack_size * header.width, header.width));
          (columns + done).prefetch();
          (values + done).prefetch();
          consumer(single_pack(rows.indices(room), columns + done, values + done, mask), by_band);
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
    consumer.barrier();
    if (format != Format::bro_ell) cursor.intervals(consumer);
  }
};

struct BroDescriptor : DescriptorDefaults<Bro> {
  static constexpr std::optional<ValueCoding> optional_values = ValueCoding::dictionary;

  static void validate_layout(const Layout& layout) { validate_directory_size(layout, /*order_bytes_per_row=*/2); }

  /// A chunk holds whole slices, however many entries they have.
  static void validate_tables(const Encoding& matrix) { validate_directory(matrix, INT64_MAX); }

  static constexpr int least_entry_bytes(int scalar_bytes) { return scalar_bytes; }
};

/// On a GPU, slices keep a warp's lanes full and in step.
struct SlicedBroDescriptor : BroDescriptor {
  static void parse_parameter(std::string_view name, std::string_view text, Options& options) {
    parse_number(name, text, &options.bro.slice_height);
  }
};

template <>
struct Descriptor<Format::bro_ell> : SlicedBroDescriptor {
  static constexpr const char* name = "bro-ell";
  static constexpr std::array cpu_costs{FormatCosts{9, 25, 300}, FormatCosts{13, 25, 550, ValueCoding::dictionary}};
  static constexpr std::array gpu_costs{FormatCosts{3, 4, 9000}, FormatCosts{4, 4, 16000, ValueCoding::dictionary}};
};

template <>
struct Descriptor<Format::bro_coo> : BroDescriptor {
  static constexpr const char* name = "bro-coo";
};

template <>
struct Descriptor<Format::bro_hyb> : SlicedBroDescriptor {
  static constexpr const char* name = "bro-hyb";
  static constexpr std::array cpu_costs{FormatCosts{11, 30, 300}, FormatCosts{15, 30, 550, ValueCoding::dictionary}};
  static constexpr std::array gpu_costs{FormatCosts{5, 8, 9000}, FormatCosts{6, 8, 16000, ValueCoding::dictionary}};
};

}  // namespace pyknos::detail
