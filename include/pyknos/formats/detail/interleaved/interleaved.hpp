/// The interleaved format. bytes.hpp has the layout and the decoder.
#pragma once

#include <pyknos/formats/detail/consumer.hpp>
#include <pyknos/formats/detail/descriptor.hpp>
#include <pyknos/formats/detail/interleaved/bytes.hpp>

namespace pyknos::detail {
namespace interleaved {

/// A GPU's pass (see work_list.hpp). A team is a chunk, so the work list holds only the rows that are cut.
template <class Scalar>
class Pass {
 public:
  Pass(const Encoding& matrix, const WorkList& /*list*/) : teams(matrix.chunks), matrix_(matrix) {}

  struct Team {
    const Encoding& matrix;
    Chunk<> chunk;
    const std::uint8_t* values;
    std::int64_t first_row;
    int lanes;
    bool shares_rows, is_piece;

    PYKNOS_INLINE std::int64_t row(int lane) const { return first_row + chunk.row(lane); }
    PYKNOS_INLINE int followers(int lane) const { return chunk.followers(lane); }

    template <bool Specialised, class F>
    PYKNOS_INLINE void for_each_entry(int lane, const F& f) const {
      if (matrix.value_coding == ValueCoding::half) {
        const auto scale = chunk.scale<Real<Scalar>>(chunk.row(lane));
        const auto* halves = reinterpret_cast<const std::uint16_t*>(values);
        return chunk.for_each_place<Specialised>(lane, [&](std::uint32_t column, std::uint32_t place) PYKNOS_INLINED {
          f(column, from_halves<Scalar>(halves + place * parts_of<Scalar>, scale));
        });
      }
      with_values<Specialised>(chunk.values<Scalar>({values, nullptr}), [&](auto resolved) PYKNOS_INLINED {
        chunk.for_each_place<Specialised>(
            lane, [&](std::uint32_t column, std::uint32_t place) PYKNOS_INLINED { f(column, (resolved + place)[0]); });
      });
    }
  };

  PYKNOS_INLINE Team team(std::int64_t number) const {
    const ChunkStart& start = matrix_.start(number);
    const Chunk<> chunk(matrix_.at(matrix_.indices, start.indices), nullptr);
    return {matrix_,
            chunk,
            matrix_.at(matrix_.values, start.values),
            start.row,
            chunk.header.lanes,
            chunk.header.followers != 0,
            matrix_.is_piece(number)};
  }

  std::int64_t teams;

 private:
  Encoding matrix_;
};

}  // namespace interleaved

struct Interleaved {
  static Draft encode(const CrsInput& input, const Request& request);

  /// The host goes through the lanes one by one, and hands over a pack for each entry.
  template <class Scalar, class Consumer>
  PYKNOS_OUTLINE static void decode(const Encoding& matrix, std::int64_t number, const Consumer consumer) {
    using Stream = typename Consumer::Stream;
    using Values = interleaved::Values<Scalar>;
    const CodecBytes stored = matrix.values_of(number);
    const interleaved::Chunk<Stream> chunk(matrix.indices_of(number).begin, matrix.indices_of(number).end);
    const Values all = chunk.template values<Scalar>({stored.begin, stored.end});
    consumer.label("lanes");
    for (int lane = 0; lane < chunk.header.lanes; ++lane) {
      const int row = chunk.row(lane);
      const auto packs_of = [&](const auto& f) PYKNOS_INLINED {
        chunk.template for_each_place<false>(lane, [&](std::uint32_t column, std::uint32_t place) PYKNOS_INLINED {
          Values values = all + place;
          Scalar room(0);
          if (matrix.value_coding == ValueCoding::half) {
            const auto* halves = Stream(stored.begin, stored.end)
                                     .template take<std::uint16_t>((std::int64_t{place} + 1) * parts_of<Scalar>);
            room = from_halves<Scalar>(halves + std::int64_t{place} * parts_of<Scalar>,
                                       chunk.template scale<Real<Scalar>>(row));
            values = {ValueKind::plain, nullptr, reinterpret_cast<const std::uint8_t*>(&room)};
          }
          f(Uniform<std::int64_t>{column}, FirstOf<Values>{values}, SomeLanes::first(1));
        });
      };
      consumer(OneRow<decltype(packs_of)>{{}, row, packs_of}, row);
    }
  }
};

template <>
struct Descriptor<Format::interleaved> : DescriptorDefaults<Interleaved> {
  static constexpr const char* name = "interleaved";
  static constexpr std::array optional_values{ValueCoding::single, ValueCoding::half};
  static constexpr std::array gpu_costs{FormatCosts{3.1, 10, 9000}};

  static constexpr bool gains_from_vectors = false;  // Its packs have one entry each.

  static void validate_tables(const Encoding& matrix);

  static constexpr bool always_has_passes = true;
  template <class Scalar>
  using FirstPass = interleaved::Pass<Scalar>;
};

}  // namespace pyknos::detail
