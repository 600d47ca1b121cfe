/// Include this only in pyknos_baseline_sources: a limit that was too low would flatter every format.
#pragma once

#include "contender.hpp"

#include <pyknos/core/detail/host/pages.hpp>
#include <pyknos/core/detail/kokkos_compatibility.hpp>
#include <pyknos/core/detail/packs/packs.hpp>
#include <pyknos/core/error.hpp>

namespace pyknos::bench {

/// A CPU thread reads a block as two prefetched streams, as the formats do. A GPU thread reads two words.
template <class Space>
struct SumBlock {
  static constexpr std::int64_t line_words = detail::runs_on_host<Space> ? 8 : 1;
  static constexpr std::int64_t block_words = detail::runs_on_host<Space> ? 16384 : 1;

  Kokkos::View<const std::uint64_t*, Space> words;

  KOKKOS_FUNCTION void operator()(std::int64_t block, std::uint64_t& total) const {
    const std::uint64_t* first = words.data() + block * block_words;
    const std::uint64_t* second = first + words.size() / 2;
    std::uint64_t sums[line_words] = {};
    for (std::int64_t line = 0; line < block_words; line += line_words) {
      detail::prefetch(first + line, detail::prefetch_distance);
      detail::prefetch(second + line, detail::prefetch_distance);
      for (std::int64_t i = 0; i < line_words; ++i) sums[i] += first[line + i] + second[line + i];
    }
    for (const std::uint64_t sum : sums) total += sum;
  }
};

template <class Space>
Gauge read_bandwidth() {
  constexpr std::int64_t bytes = 300'000'000;
  const std::int64_t blocks = bytes / (16 * SumBlock<Space>::block_words) + 1;
  const Kokkos::View<std::uint64_t*, Space> words(detail::uninitialised("pyknos::bench::words"),
                                                  blocks * 2 * SumBlock<Space>::block_words);
  if (detail::runs_on_host<Space>) detail::prefer_huge_pages(words.data(), bytes);
  Kokkos::deep_copy(words, 1);
  const Kokkos::RangePolicy<Space, Kokkos::IndexType<std::int64_t>> policy(0, blocks);
  return [words, policy] {
    std::uint64_t total = 0;
    const Kokkos::Timer timer;
    Kokkos::parallel_reduce("pyknos::bench::read", policy, SumBlock<Space>{words}, total);
    const double seconds = timer.seconds();
    if (total != words.size()) detail::fail("the bandwidth test read ", total, " of ", words.size(), " words");
    return 8.0 * static_cast<double>(total) / seconds;
  };
}

extern template Gauge read_bandwidth<>();

}  // namespace pyknos::bench
