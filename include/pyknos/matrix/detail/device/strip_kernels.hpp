/// The kernels for the formats that have no passes, and whose strips a GPU therefore reads as a CPU does.
#pragma once

#include <pyknos/core/detail/lanes/portable.hpp>
#include <pyknos/core/detail/lanes/thread.hpp>
#include <pyknos/matrix/detail/device/launch.hpp>
#include <pyknos/matrix/detail/device/sums.hpp>
#include <pyknos/matrix/detail/for_each_entry.hpp>
#include <pyknos/matrix/detail/host/sum_rows.hpp>

namespace pyknos::detail {

/// A thread reads a whole chunk, as it must if its codes can only be read in order. It adds to a y that is already
/// scaled, whenever the row changes.
template <class Decoder, class Scalar, class Input, class Output>
struct MultiplyChunk {
  using Sums = typename Input::Sums;
  Encoding matrix;
  Input x;
  Output output;
  Sums* pieces;  ///< Has a place for each chunk that is a piece of a row.

  KOKKOS_FUNCTION void operator()(std::int64_t chunk) const {
    Sums sums{};
    int open_row = 0;
    const auto add = [&](int row, std::int64_t column, const Scalar& value) PYKNOS_INLINED {
      if (row != open_row) {
        output(matrix.first_row(chunk) + open_row, sums);
        sums = {};
        open_row = row;
      }
      x.add(sums, column, value);
    };
    Decoder::template decode<Scalar>(matrix, chunk, VisitEntries<decltype(add)>{{}, add});
    matrix.is_piece(chunk) ? void(pieces[chunk] = sums) : output(matrix.first_row(chunk) + open_row, sums);
  }
};

/// A thread adds the transposed product of a whole chunk to a y that is already scaled.
template <class Decoder, class Scalar, class Product>
struct ScatterChunk {
  Encoding matrix;
  Product product;

  KOKKOS_FUNCTION void operator()(std::int64_t chunk) const {
    const auto add = [&](int row, std::int64_t column, const Scalar& value)
                         PYKNOS_INLINED { add_atomically(product, matrix.first_row(chunk) + row, column, value); };
    Decoder::template decode<Scalar>(matrix, chunk, VisitEntries<decltype(add)>{{}, add});
  }
};

/// A team that shares a chunk. Its threads deal out the strips by their keys, and each has eight vector lanes, which
/// read neighbouring bytes.
struct StripTeam {
  static constexpr int threads = 16, vector_length = pack_size, teams_at_once = 1;
  static constexpr std::size_t scratch_bytes = 0;
};

/// Calls f(strip, lane) for the lanes of the strips that a thread takes.
template <class Member, class F>
struct ShareStrips : ConsumerDefaults {
  const Member& member;
  F f;

  template <class Strip>
  PYKNOS_INLINE void operator()(const Strip& strip, int key) const {
    if (key % member.team_size() != member.team_rank()) return;
    Kokkos::parallel_for(Kokkos::ThreadVectorRange(member, int{pack_size}),
                         [&](int lane) { f(in_lane(strip, lane), lane); });
  }

  PYKNOS_INLINE void barrier() const { member.team_barrier(); }
};

/// Each of the eight lanes has its own sum for every row of the chunk, so lanes exchange nothing between barriers.
template <class Decoder, class Scalar, class Sum, class X, class Y>
struct MultiplyStrips : StripTeam {
  using Sums = RowSums<Sum, 1>;
  static constexpr int all_sums = pack_size * chunk_sums;
  static constexpr std::size_t scratch_bytes = scratch_for<Sum>(all_sums);

  Encoding matrix;
  Vector<const X> x;
  bool conjugate;
  StoreScaled<Sum, Y> output;
  Sums* pieces;

  template <class Member>
  KOKKOS_FUNCTION void operator()(const Member& member) const {
    const std::int64_t chunk = member.league_rank();
    Sum* const sums = take_scratch<Sum>(member, all_sums);
    Kokkos::parallel_for(Kokkos::TeamVectorRange(member, pack_size * matrix.rows_in(chunk)),
                         [&](int i) { sums[i] = Sum(0); });
    member.team_barrier();
    const auto add = [&](const auto& strip, int lane) PYKNOS_INLINED {
      multiply_strip(ThreadLane<Sum>{lane, conjugate, matrix.column_order}, strip, x,
                     [&](int p, const Sum& sum)
                         PYKNOS_INLINED { sums[strip.rows(p)[lane] * pack_size + lane] += sum; });
    };
    Decoder::template decode<Scalar>(matrix, chunk, ShareStrips<Member, decltype(add)>{{}, member, add});
    member.team_barrier();
    Kokkos::parallel_for(Kokkos::TeamVectorRange(member, matrix.rows_in(chunk)), [&](int row) {
      const Sums total{{sum_of_pack(sums + row * pack_size)}};
      matrix.is_piece(chunk) ? void(pieces[chunk] = total) : output(matrix.first_row(chunk) + row, total);
    });
  }
};

/// Adds the transposed product to a y that is already scaled.
template <class Decoder, class Scalar, class Product>
struct ScatterStrips : StripTeam {
  Encoding matrix;
  Product product;

  template <class Member>
  KOKKOS_FUNCTION void operator()(const Member& member) const {
    const std::int64_t chunk = member.league_rank();
    const auto add = [&](const auto& strip, int lane) PYKNOS_INLINED {
      for_each_entry(strip, lane, lane + 1, [&](int row, std::int64_t column, const Scalar& value) PYKNOS_INLINED {
        add_atomically(product, matrix.first_row(chunk) + row, matrix.column_order(column), value);
      });
    };
    Decoder::template decode<Scalar>(matrix, chunk, ShareStrips<Member, decltype(add)>{{}, member, add});
  }
};

/// Adds the product of a chunk that has no strips to a y that is already scaled.
template <class OwnProduct, class Scalar, class Product>
struct ScatterEntries : StripTeam {
  Encoding matrix;
  Product product;
  bool transpose;

  template <class Member>
  KOKKOS_FUNCTION void operator()(const Member& member) const {
    const auto add = [&](std::int64_t row, std::int64_t column, const Scalar& value) PYKNOS_INLINED {
      add_atomically(product, transpose ? row : column, transpose ? column : row, value);
    };
    const auto share = [&](int count, const auto& f)
                           PYKNOS_INLINED { Kokkos::parallel_for(Kokkos::TeamVectorRange(member, count), f); };
    OwnProduct::template for_each_entry<Scalar>(matrix, member.league_rank(), product.is_in_inner_order, share, add);
  }
};

}  // namespace pyknos::detail
