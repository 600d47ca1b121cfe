/// The ranked format, which is made for large graphs. Their rows touch columns all over x, so that most elements miss
/// the cache, and yet a few columns have most of the entries. This format numbers the columns anew, with the most used
/// ones first, and stores the result as tiles (see tiled/bytes.hpp). A product on a CPU copies x into that numbering,
/// where the elements that it needs most often share few cache lines and have 16-bit offsets.
///
///   index_table := user_column:u32[used]      the user's number for each rank, without the empty columns
///
/// All other sections are those of a tiled matrix that has `used` columns.
#pragma once

#include <pyknos/formats/detail/tiled/tiled.hpp>

namespace pyknos::detail {

struct Ranked {
  static Draft encode(const CrsInput& input, const Request& request);

  PYKNOS_INLINE static ColumnOrder order_of(const Encoding& matrix) {
    return {matrix.at<std::uint32_t>(matrix.index_table)};
  }

  /// Looks up each column, which is slow. Products do not call this, since they read the descriptor's `as_stored`.
  template <class Scalar, class Consumer>
  PYKNOS_INLINE static void decode(const Encoding& matrix, std::int64_t chunk, const Consumer& consumer) {
    Tiled::decode<Scalar>(matrix, chunk, InUsersColumns<Consumer>{{}, consumer, order_of(matrix)});
  }

 private:
  template <class Consumer>
  struct InUsersColumns : ConsumerDefaults {
    const Consumer& consumer;
    ColumnOrder order;

    PYKNOS_INLINE void label(const char* encoding, int number = 0) const { consumer.label(encoding, number); }

    template <class Strip>
    PYKNOS_INLINE void operator()(const Strip& strip, int key) const {
      strip.for_each_pack([&](int p, const auto& ranks, const auto& values, auto mask) PYKNOS_INLINED {
        hand_over(strip.rows(p), ranks, values, SomeLanes{lane_bits(mask)}, key);
      });
    }

    template <class Rows, class Ranks, class Values>
    PYKNOS_OUTLINE void hand_over(Rows rows, Ranks ranks, Values values, SomeLanes mask, int key) const {
      Listed columns{};
      PYKNOS_ROLLED
      for (int lane = 0; lane < pack_size; ++lane) {
        if (mask.has(lane)) columns.index[lane] = order.user_columns[ranks[lane]];
      }
      consumer(single_pack(rows, columns, values, mask), key);
    }
  };
};

template <>
struct Descriptor<Format::ranked> : DescriptorDefaults<Ranked> {
  static constexpr const char* name = "ranked";
  static constexpr std::array optional_values{ValueCoding::single};
  /// The other formats' costs are for gathers that stay in the core's cache, so this is less than that of `tiled`.
  static constexpr std::array cpu_costs{FormatCosts{4, 25, 900}};
  static constexpr bool gains_from_vectors = false;
  using TeamDecoder = Tiled;

  /// The tiled matrix whose columns are the ranks.
  static Encoding as_stored(Encoding matrix) {
    matrix.format = Format::tiled;
    matrix.cols = matrix.index_table.bytes / 4;
    matrix.column_order = Ranked::order_of(matrix);
    return matrix;
  }

  static std::int64_t workspace_bytes(const Encoding& matrix, int /*workers*/) {
    return as_stored(matrix).cols * size_of(matrix.scalar);
  }

  static void validate_tables(const Encoding& matrix);

  /// The estimate is infinite unless the sample shows that the ranks would bring the gathers into the cache.
  static double estimate_bytes(const CrsInput& input, const CrsInput& sample, Request& request);
};

}  // namespace pyknos::detail
