/// How a product is laid onto a GPU. A team takes a chunk and keeps the sums of its rows in scratch memory.
///
/// It uses nothing but Kokkos's hierarchical parallelism, so it runs on host back ends too, which is how it is tested.
#pragma once

#include <pyknos/core/error.hpp>
#include <pyknos/formats/detail/domains/decoder.hpp>
#include <pyknos/matrix/detail/scale.hpp>
#include <pyknos/matrix/detail/storage.hpp>
#include <pyknos/matrix/detail/team_consumers.hpp>

#include <climits>

namespace pyknos::detail {

inline constexpr int max_team_threads = 16;

template <class Decoder, class Scalar, class Sum, class X, class Y>
struct TeamMultiply {
  static constexpr std::size_t scratch_bytes = sizeof(Sum) * (chunk_sums + max_team_threads * lane_sums_per_thread);
  Encoding matrix;
  Product<Sum, X, Y> product;

  /// The team of a cut row's first piece does all of its pieces, which keeps the sum's order fixed without a buffer.
  template <class Team>
  KOKKOS_FUNCTION void operator()(const Team& team) const {
    const std::int64_t first = team.league_rank();
    if (matrix.continues(first)) return;
    auto* sums = static_cast<Sum*>(team.team_shmem().get_shmem_aligned(std::size_t{scratch_bytes}, alignof(Sum)));
    Sum* lane_sums = sums + chunk_sums + team.team_rank() * lane_sums_per_thread;
    for (std::int64_t k = 0; k < product.y.count; ++k) {
      Kokkos::parallel_for(Kokkos::TeamVectorRange(team, int{chunk_sums}), [&](int row) { sums[row] = Sum(0); });
      team.team_barrier();
      const TeamSumRows<Team, Sum, X> consumer{{{}, team}, product.x[k], sums, lane_sums, product.conjugate};
      for (std::int64_t chunk = first; chunk == first || matrix.continues(chunk); ++chunk) {
        Decoder::template decode<Scalar>(matrix, chunk, consumer);
        team.team_barrier();
      }
      Kokkos::parallel_for(Kokkos::TeamVectorRange(team, matrix.rows_in(first)), [&](int row) {
        product.store(product.y[k][matrix.user_row(matrix.first_row(first) + row)], sums[row]);
      });
      team.team_barrier();
    }
  }
};

/// Adds alpha * value * x[from] to y[to]. The parts of a complex number are added one by one, which needs no lock.
template <class Scalar, class Sum, class X, class Y>
KOKKOS_FUNCTION void add_atomically(const Product<Sum, X, Y>& product, std::int64_t from, std::int64_t to,
                                    const Scalar& value) {
  const auto entry = widen<Sum>(conjugate_if(product.conjugate, value));
  for (std::int64_t k = 0; k < product.y.count; ++k) {
    const Y term(widen<Y>(entry * (product.alpha * widen<Sum>(product.x[k][from]))));
    auto* target = reinterpret_cast<Real<Y>*>(&product.y[k][to]);
    if constexpr (is_complex<Y>) {
      Kokkos::atomic_add(target, term.real());
      Kokkos::atomic_add(target + 1, term.imag());
    } else {
      Kokkos::atomic_add(target, term);
    }
  }
}

/// Adds the transposed product to a y that is already scaled.
template <class Decoder, class Scalar, class Sum, class X, class Y>
struct TeamScatter {
  Encoding matrix;
  Product<Sum, X, Y> product;

  template <class Team>
  KOKKOS_FUNCTION void operator()(const Team& team) const {
    const std::int64_t chunk = team.league_rank();
    const auto add = [&](int row, std::int64_t column, const Scalar& value) {
      add_atomically(product, matrix.user_row(matrix.first_row(chunk) + row), column, value);
    };
    Decoder::template decode<Scalar>(matrix, chunk, TeamVisitEntries<Team, decltype(add)>{{{}, team}, add});
  }
};

/// Adds the product of a domain to a y that is already scaled. Each lane of a slice has a thread of its own.
template <class Scalar, class Sum, class X, class Y>
struct TeamDomain {
  Encoding matrix;
  Product<Sum, X, Y> product;
  bool transpose;

  template <class Team>
  KOKKOS_FUNCTION void operator()(const Team& team) const {
    domains::Wiring wiring(matrix);
    if (product.is_in_inner_order) wiring.forget_users_order();
    const domains::Domain<Scalar> domain(matrix, team.league_rank());
    domain.for_each_run([&](const domains::Run<Scalar>& run) {
      Kokkos::parallel_for(Kokkos::TeamVectorRange(team, static_cast<int>(run.slices) * domains::slice_lanes),
                           [&](int i) {
                             const int lane = i % domains::slice_lanes;
                             run.for_each_entry(i / domains::slice_lanes, int{run.height}, lane, lane + 1,
                                                [&](int row, int column, const Scalar& value) {
                                                  add_atomically(product, domain.user(wiring, transpose ? row : column),
                                                                 domain.user(wiring, transpose ? column : row), value);
                                                });
                           });
    });
  }
};

struct TeamMapping {
  template <class Codecs, class Scalar, class ExecutionSpace, class Sum, class X, class Y>
  static void apply(const ExecutionSpace& space, const Contents& contents, bool transpose,
                    const Product<Sum, X, Y>& product) {
    const Encoding& matrix = contents.encoding;
    if (matrix.chunks > INT_MAX) fail("pyknos::spmv: ", matrix.chunks, " chunks are more than a launch has teams");
    if (matrix.value_coding == ValueCoding::zfp && !runs_on_host<ExecutionSpace>)
      fail("pyknos::spmv: ZFP values cannot be read on a GPU");
    if (transpose || !has_row_chunks(matrix)) scale_output(space, product);
    if constexpr (std::is_void_v<Codecs>) {
      if (!has_row_chunks(matrix))
        return launch("pyknos::spmv", space, TeamDomain<Scalar, Sum, X, Y>{matrix, product, transpose}, 0);
    }
    with_decoder<Codecs>(matrix, [&](auto decoder) {
      using Multiply = TeamMultiply<decltype(decoder), Scalar, Sum, X, Y>;
      if (!transpose)
        return launch("pyknos::spmv", space, Multiply{matrix, product}, Multiply::scratch_bytes + alignof(Sum));
      launch("pyknos::spmv::transposed", space, TeamScatter<decltype(decoder), Scalar, Sum, X, Y>{matrix, product}, 0);
    });
  }

 private:
  template <class ExecutionSpace, class Functor>
  static void launch(const char* label, const ExecutionSpace& space, const Functor& functor, std::size_t scratch) {
    // The bound lets each thread have as many registers as it needs.
    using Policy = Kokkos::TeamPolicy<ExecutionSpace, Kokkos::LaunchBounds<max_team_threads * pack_size, 1>>;
    const int threads = std::min(int{max_team_threads}, space.concurrency());
    Policy policy(space, static_cast<int>(functor.matrix.chunks), threads, pack_size);
    Kokkos::parallel_for(label, policy.set_scratch_size(0, Kokkos::PerTeam(static_cast<int>(scratch))), functor);
  }
};

}  // namespace pyknos::detail
