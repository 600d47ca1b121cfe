/// How a product is laid onto a GPU. A team takes a chunk and keeps the sums of its rows in scratch memory. The team's
/// threads deal out the strips, and each has eight vector lanes, which read neighbouring bytes.
///
/// It uses nothing but Kokkos's hierarchical parallelism, so it runs on host back ends too, which is how it is tested.
#pragma once

#include <pyknos/core/detail/lanes/portable.hpp>
#include <pyknos/core/detail/lanes/thread.hpp>
#include <pyknos/core/error.hpp>
#include <pyknos/matrix/detail/for_each_entry.hpp>
#include <pyknos/matrix/detail/multiply_chunks.hpp>
#include <pyknos/matrix/detail/transpose.hpp>

#include <climits>

namespace pyknos::detail {

inline constexpr int max_team_threads = 16;

/// The scratch sums of one team thread: one for each lane of each row of a strip that lies along its rows.
inline constexpr int lane_sums_per_thread = 4 * pack_size;

template <class Team, class Sum, class X>
struct TeamSumRows {
  static constexpr bool specialised = false;
  const Team& team;
  Vector<X> x;
  Sum* sums;
  Sum* lane_sums;
  bool conjugate;

  template <class Strip>
  PYKNOS_INLINE void operator()(const Strip& strip, int key) const {
    if (key % team.team_size() != team.team_rank()) return;
    constexpr bool along_rows = std::is_same_v<decltype(strip.rows(0)), Uniform<int>>;
    Kokkos::parallel_for(Kokkos::ThreadVectorRange(team, int{pack_size}), [&](int lane) {
      const ThreadLane<Sum> lanes{lane, conjugate};
      multiply_strip(lanes, strip, x,
                     [&](int p, const Sum& sum) PYKNOS_INLINED { keep(lanes, strip.rows(p), p, sum); });
    });
    if constexpr (along_rows) {
      static_assert(Strip::max_packs * pack_size <= lane_sums_per_thread);
      Kokkos::parallel_for(Kokkos::ThreadVectorRange(team, int{strip.packs}),
                           [&](int p) { sums[strip.rows(p).value] += sum_of_pack(lane_sums + p * pack_size); });
    }
  }

  PYKNOS_INLINE void barrier() const { team.team_barrier(); }

 private:
  template <class Rows>
  PYKNOS_INLINE void keep(ThreadLane<Sum> lanes, Rows rows, int /*p*/, const Sum& sum) const {
    lanes.add_to(sums, rows, sum);
  }
  PYKNOS_INLINE void keep(ThreadLane<Sum> lanes, Uniform<int> /*row*/, int p, const Sum& sum) const {
    lane_sums[p * pack_size + lanes.lane] = sum;
  }
};

template <class Team, class F>
struct TeamVisitEntries {
  static constexpr bool specialised = false;
  const Team& team;
  F f;

  template <class Strip>
  PYKNOS_INLINE void operator()(const Strip& strip, int key) const {
    if (key % team.team_size() != team.team_rank()) return;
    Kokkos::parallel_for(Kokkos::ThreadVectorRange(team, int{pack_size}),
                         [&](int lane) { for_each_entry(strip, lane, lane + 1, f); });
  }
  PYKNOS_INLINE void barrier() const {}
};

template <class Decoder, class Scalar, class Sum, class X, class Y>
struct TeamMultiply {
  static constexpr std::size_t scratch_bytes = sizeof(Sum) * (max_chunk_rows + max_team_threads * lane_sums_per_thread);
  Encoding matrix;
  Product<Sum, X, Y> product;

  /// The team of a cut row's first piece does all of its pieces, which keeps the sum's order fixed without a buffer.
  template <class Team>
  KOKKOS_FUNCTION void operator()(const Team& team) const {
    const std::int64_t first = team.league_rank();
    if (matrix.continues(first)) return;
    auto* sums = static_cast<Sum*>(team.team_shmem().get_shmem_aligned(scratch_bytes, alignof(Sum)));
    Sum* lane_sums = sums + max_chunk_rows + team.team_rank() * lane_sums_per_thread;
    for (std::int64_t k = 0; k < product.y.count; ++k) {
      Kokkos::parallel_for(Kokkos::TeamVectorRange(team, int{max_chunk_rows}), [&](int row) { sums[row] = Sum(0); });
      team.team_barrier();
      const TeamSumRows<Team, Sum, const X> consumer{team, product.x[k], sums, lane_sums, product.conjugate};
      for (std::int64_t chunk = first; chunk == first || matrix.continues(chunk); ++chunk) {
        Decoder::template decode<Scalar>(matrix, chunk, consumer);
        team.team_barrier();
      }
      Kokkos::parallel_for(Kokkos::TeamVectorRange(team, matrix.rows_in(first)),
                           [&](int row) { product.store(product.y[k][matrix.first_row(first) + row], sums[row]); });
      team.team_barrier();
    }
  }
};

template <class Decoder, class Scalar, class Sum, class X, class Y>
struct TeamScatter {
  Encoding matrix;
  Product<Sum, X, Y> product;

  template <class Team>
  KOKKOS_FUNCTION void operator()(const Team& team) const {
    const std::int64_t chunk = team.league_rank();
    const TeamVisitEntries<Team, Scatter<Sum, X, Y>> scatter{team, {product, matrix.first_row(chunk), true}};
    Decoder::template decode<Scalar>(matrix, chunk, scatter);
  }
};

struct TeamMapping {
  template <class Decoder, class Scalar, class ExecutionSpace, class Sum, class X, class Y>
  static void multiply(const ExecutionSpace& space, const Encoding& matrix, const Product<Sum, X, Y>& product) {
    using Functor = TeamMultiply<Decoder, Scalar, Sum, X, Y>;
    launch("pyknos::spmv", space, Functor{matrix, product}, Functor::scratch_bytes + alignof(Sum));
  }

  template <class Decoder, class Scalar, class ExecutionSpace, class Sum, class X, class Y>
  static void add_transposed(const ExecutionSpace& space, const Encoding& matrix, const Product<Sum, X, Y>& product) {
    launch("pyknos::spmv::transposed", space, TeamScatter<Decoder, Scalar, Sum, X, Y>{matrix, product}, 0);
  }

 private:
  template <class ExecutionSpace, class Functor>
  static void launch(const char* label, const ExecutionSpace& space, const Functor& functor, std::size_t scratch) {
    const std::int64_t chunks = functor.matrix.chunks;
    if (chunks > INT_MAX) fail("pyknos::spmv: ", chunks, " chunks are more than the ", INT_MAX, " teams of a launch");
    // The bound lets each thread have as many registers as it needs.
    using Policy = Kokkos::TeamPolicy<ExecutionSpace, Kokkos::LaunchBounds<max_team_threads * pack_size>>;
    const int threads = std::min(int{max_team_threads}, space.concurrency());
    Policy policy(space, static_cast<int>(chunks), threads, pack_size);
    Kokkos::parallel_for(label, policy.set_scratch_size(0, Kokkos::PerTeam(static_cast<int>(scratch))), functor);
  }
};

}  // namespace pyknos::detail
