// Compiled with -O3 -march=native: a limit that was too low would flatter every format.
#include "bandwidth.hpp"

#include <pyknos/core/detail/kokkos_compatibility.hpp>
#include <pyknos/core/detail/packs.hpp>
#include <pyknos/core/detail/pages.hpp>
#include <pyknos/core/error.hpp>

namespace pyknos::bench {
namespace {

constexpr bool on_host = detail::runs_on_host<Kokkos::DefaultExecutionSpace>;

/// A CPU thread reads a block as two prefetched streams, as the formats do. A GPU thread reads two words.
constexpr std::int64_t line_words = on_host ? 8 : 1;
constexpr std::int64_t block_words = on_host ? 16384 : 1;

struct SumBlock {
  Kokkos::View<const std::uint64_t*> words;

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

}  // namespace

ReadBandwidth::ReadBandwidth(std::size_t bytes)
    : words_(detail::uninitialised("pyknos::bench::words"), detail::round_up(bytes / 8 + 1, 2 * block_words)) {
  if (on_host) detail::prefer_huge_pages(words_.data(), static_cast<std::int64_t>(8 * words_.size()));
  Kokkos::deep_copy(words_, 1);
}

double ReadBandwidth::measure() const {
  const auto blocks = static_cast<std::int64_t>(words_.size()) / (2 * block_words);
  std::uint64_t total = 0;
  const Kokkos::Timer timer;
  Kokkos::parallel_reduce("pyknos::bench::read", Kokkos::RangePolicy<Kokkos::IndexType<std::int64_t>>(0, blocks),
                          SumBlock{words_}, total);
  const double seconds = timer.seconds();
  if (total != words_.size()) detail::fail("the bandwidth test read ", total, " of ", words_.size(), " words");
  return 8.0 * static_cast<double>(total) / seconds;
}

}  // namespace pyknos::bench
