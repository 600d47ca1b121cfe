/// Runs of equally spaced entries along a row, a column or either diagonal, each stored as its start and its stride.
/// What is in no run goes into delta units. Units are sorted by their first entry, and stay within their chunk.
///
///   indices := units:u32  unit[units]
///   unit    := flags:u8  size:u8  [rows:varint]  jump:varint  (deltas | [stride:varint])       see deltas.hpp
///   flags   := row_jump:1  new_row:1  stride:3  kind:3
///
/// A new row is the next one, unless `rows` says how many more to skip. The jump leads from the first column of the
/// unit before, or from 0 in a new row. A stride of 0 in the flags means that it follows. Values are plain, in the
/// order of the units. Kourtis, doctoral thesis, NTUA 2010, chapter 7.
#pragma once

#include <pyknos/codecs/detail/deltas.hpp>
#include <pyknos/formats/detail/consumer.hpp>
#include <pyknos/formats/detail/csx/crossings.hpp>
#include <pyknos/formats/detail/descriptor.hpp>

namespace pyknos::detail {
namespace csx {

/// The kinds below these are the widths of deltas.
enum Direction : std::uint8_t { horizontal = 4, vertical, diagonal, antidiagonal };

enum Flag : std::uint8_t { kind_bits = 7, stride_bits = 7 << 3, new_row = 64, row_jump = 128 };
inline constexpr int stride_shift = 3;

/// How far a run that crosses rows moves along them in each step.
PYKNOS_INLINE int step_to_the_right(Direction direction, int stride) {
  return direction == vertical ? 0 : (direction == diagonal ? stride : -stride);
}

/// Where a unit begins.
struct Head {
  int row;
  std::int64_t column;
  int size;
  std::int64_t value;  ///< Counted from the chunk's first.
};

/// For each unit of a chunk, calls on_deltas(head, deltas) or on_run(head, direction, stride).
template <class Stream, class OnDeltas, class OnRun>
PYKNOS_INLINE void for_each_unit(const CodecBytes& indices, const OnDeltas& on_deltas, const OnRun& on_run) {
  Stream stream(indices.begin, indices.end);
  std::uint64_t row = 0;
  std::uint64_t column = 0;
  std::int64_t value = 0;
  for (std::uint32_t units = *stream.template take<std::uint32_t>(); units > 0; --units) {
    prefetch(stream.peek(), prefetch_distance / 2);
    const int flags = *stream.template take<std::uint8_t>();
    const int size = *stream.template take<std::uint8_t>() + 1;
    const std::uint64_t is_new_row = (flags & new_row) / new_row;
    row += is_new_row;
    if ((flags & row_jump) != 0) row += read_varint(stream);
    column = (column & (is_new_row - 1)) + read_varint(stream);
    Stream::expect(row < max_chunk_rows && column < std::uint64_t{1} << 62, "a unit starts outside the matrix");

    const Head head{static_cast<int>(row), static_cast<std::int64_t>(column), size, value};
    if (const int kind = flags & kind_bits; kind < horizontal) {
      on_deltas(head, DeltaBody(stream, size, kind));
    } else {
      const std::uint64_t stride =
          (flags & stride_bits) != 0 ? (flags & stride_bits) >> stride_shift : read_varint(stream);
      Stream::expect(stride > 0 && stride <= INT32_MAX, "a unit has an impossible stride");
      on_run(head, static_cast<Direction>(kind), static_cast<int>(stride));
    }
    value += size;
  }
}

/// `size` indices, a stride apart. A stride of 0 or 1 that is known at compile time needs no gather.
template <class Stride>
PYKNOS_INLINE auto line(std::int64_t first, Stride stride, int done, [[maybe_unused]] int count) {
  if constexpr (std::is_same_v<Stride, Constant<0>>) {
    return Uniform<std::int64_t>{first};
  } else if constexpr (std::is_same_v<Stride, Constant<1>>) {
    return Consecutive{first + done};
  } else {
    return Spaced<Stride>{first + std::int64_t{done} * stride, stride, count - 1};
  }
}

template <class Scalar, class Consumer>
struct Unit {
  static constexpr bool specialised = Consumer::specialised;
  const Consumer& consumer;
  int row;
  std::int64_t column;
  int size;
  Plain<Scalar> values;

  PYKNOS_INLINE void deltas(const DeltaBody& body) const {
    consumer.label("delta", 8 << body.width);
    along_row([&](const auto& f) PYKNOS_INLINED { body.for_each_pack<specialised>(column, f); });
  }

  /// Templates stand in for the thesis's generated code: each common stride has a loop of its own.
  PYKNOS_INLINE void run(Direction direction, int stride) const {
    consumer.label(direction == horizontal ? "horizontal"
                   : direction == vertical ? "vertical"
                   : direction == diagonal ? "diagonal"
                                           : "antidiagonal",
                   stride);
    if constexpr (specialised) {
      if (stride == 1) {
        if (direction == horizontal) return horizontal_run(Constant<1>());
        if (direction == diagonal) return across_rows(Constant<1>(), Constant<1>());
        if (direction == vertical) return across_rows(Constant<1>(), Constant<0>());
        return across_rows(Constant<1>(), Constant<-1>());
      }
      if (direction == horizontal && stride == 2) return horizontal_run(Constant<2>());
      if (direction == horizontal && stride == 3) return horizontal_run(Constant<3>());
    }
    if (direction == horizontal) return horizontal_run(stride);
    across_rows(stride, step_to_the_right(direction, stride));
  }

 private:
  template <class Columns>
  PYKNOS_INLINE void along_row(const Columns& columns_of) const {
    const auto packs_of = [&](const auto& f) PYKNOS_INLINED {
      Plain<Scalar> next = values;
      columns_of([&](const auto& columns, int count, auto mask) PYKNOS_INLINED {
        next.prefetch();
        f(columns, next, mask);
        next = next + count;
      });
    };
    consumer(OneRow<decltype(packs_of)>{{}, row, packs_of}, row);
  }

  template <class Stride>
  PYKNOS_INLINE void horizontal_run(Stride stride) const {
    along_row([&](const auto& f) PYKNOS_INLINED {
      int done = 0;
      in_packs<specialised>(size, [&](int count, auto mask) PYKNOS_INLINED {
        f(line(column, stride, done, count), count, mask);
        done += pack_size;
      });
    });
  }

  template <class Down, class Right>
  PYKNOS_INLINE void across_rows(Down down, Right right) const {
    int done = 0;
    in_packs<specialised>(size, [&](int count, auto mask) PYKNOS_INLINED {
      (values + done).prefetch();
      consumer(single_pack(line(row, down, done, count), line(column, right, done, count), values + done, mask), row);
      done += pack_size;
    });
  }
};

}  // namespace csx

struct Csx {
  static Draft encode(const CrsInput& input, const Request& request);

  template <class Scalar, class Consumer>
  PYKNOS_OUTLINE static void decode(const Encoding& matrix, std::int64_t chunk, const Consumer consumer) {
    Plain<Scalar> values{reinterpret_cast<const Scalar*>(matrix.values_of(chunk).begin)};
    const auto unit = [&](const csx::Head& head) PYKNOS_INLINED {
      const csx::Unit<Scalar, Consumer> next{consumer, head.row, head.column, head.size, values};
      values = values + head.size;
      return next;
    };
    csx::for_each_unit<typename Consumer::Stream>(
        matrix.indices_of(chunk),
        [&](const csx::Head& head, const DeltaBody& deltas) PYKNOS_INLINED { unit(head).deltas(deltas); },
        [&](const csx::Head& head, csx::Direction direction, int stride)
            PYKNOS_INLINED { unit(head).run(direction, stride); });
  }
};

template <>
struct Descriptor<Format::csx> : DescriptorDefaults<Csx> {
  static constexpr const char* name = "csx";
  static constexpr std::array cpu_costs{FormatCosts{7, 110, 900}};
  static constexpr bool finds_substructures = true;

  template <class Scalar>
  using FirstPass = csx::CrossingPass<Scalar>;
  static void list_chunk(const Encoding& matrix, std::int64_t chunk, WorkWriter& work);

  static void parse_parameter(std::string_view name, std::string_view text, Options& options);

  static constexpr int least_entry_bytes(int scalar_bytes) { return scalar_bytes; }
};

}  // namespace pyknos::detail
