#include <pyknos/codecs/detail/gap_codes.hpp>
#include <pyknos/core/detail/host/parallel.hpp>
#include <pyknos/core/error.hpp>

#include <array>

namespace pyknos::detail {
namespace {

using Widths = std::array<std::uint8_t, Opcode::widths>;

/// How many gaps need each number of bits.
using WidthCounts = std::array<std::int64_t, 33>;

constexpr Widths cci_widths{4, 5, 20, 15, 26};

int opcode_bits(int choice) { return choice == 0 ? 1 : 3; }

/// The cheapest width that holds a gap, or -1.
int choose_width(const Widths& widths, int needed) {
  int best = -1;
  for (int i = 0; i < Opcode::widths; ++i) {
    if (widths[i] >= needed && (best < 0 || widths[i] + opcode_bits(i) < widths[best] + opcode_bits(best))) best = i;
  }
  return best;
}

WidthCounts count_widths(const CrsInput& input) {
  std::vector<WidthCounts> parts(host_threads(), WidthCounts{});
  scan_rows("pyknos::count_widths", input, [&](int part, const RowBlock& block) {
    for_each_gap(block, [&](std::uint32_t gap, bool) { ++parts[part][bit_width(gap)]; });
  });
  WidthCounts all{};
  for (const WidthCounts& part : parts)
    std::transform(all.begin(), all.end(), part.begin(), all.begin(), std::plus<>());
  return all;
}

/// Improves one width at a time until none can be. The last stays the widest that is needed.
Widths fit_widths(const WidthCounts& counts, std::uint8_t widest) {
  const auto total_bits = [&](const Widths& widths) {
    std::int64_t bits = 0;
    for (int needed = 1; needed <= widest; ++needed) {
      const int choice = choose_width(widths, needed);
      bits += counts[needed] * (widths[choice] + opcode_bits(choice));
    }
    return bits;
  };
  Widths best = cci_widths;
  best.back() = widest;
  for (Widths before{}; before != best;) {
    before = best;
    for (int i = 0; i + 1 < Opcode::widths; ++i) {
      for (std::uint8_t width = 1; width <= widest; ++width) {
        Widths trial = best;
        trial[i] = width;
        if (total_bits(trial) < total_bits(best)) best = trial;
      }
    }
  }
  return best;
}

}  // namespace

CodecEncoder Opcode::encoder(const CrsInput& input, bool fitted) {
  const WidthCounts counts = count_widths(input);
  std::uint8_t widest = 32;
  while (widest > 1 && counts[widest] == 0) --widest;
  const Widths table = fitted ? fit_widths(counts, widest) : cci_widths;
  if (widest > table.back()) {
    fail("pyknos::compress: a gap between columns needs ", int{widest}, " bits, but the CCI op-codes hold ",
         int{table.back()}, "; use the fitted ones");
  }
  std::array<int, 33> choices{};
  for (int needed = 1; needed <= widest; ++needed) choices[needed] = choose_width(table, needed);
  return gap_encoder({table.begin(), table.end()}, [table, choices](BitWriter& bits, std::uint32_t gap, bool) {
    const int choice = choices[bit_width(gap)];
    bits.put(choice == 0 ? 0 : choice + 3, opcode_bits(choice));
    bits.put(gap, table[choice]);
  });
}

}  // namespace pyknos::detail
