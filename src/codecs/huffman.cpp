#include <pyknos/codecs/detail/gap_codes.hpp>
#include <pyknos/core/detail/bytes/dictionary.hpp>
#include <pyknos/core/detail/host/parallel.hpp>

#include <numeric>

namespace pyknos::detail {
namespace {

struct alignas(64) GapCounts {
  Dictionary<std::uint32_t> gaps;
  std::vector<std::int64_t> counts;

  void add(std::uint32_t gap, std::int64_t count) {
    const std::uint32_t symbol = gaps.insert(gap);
    if (symbol == counts.size()) counts.push_back(0);
    counts[symbol] += count;
  }
};

struct Codeword {
  std::uint64_t bits;  ///< At the top.
  int length;
};

GapCounts count_gaps(const CrsInput& input, bool code_first) {
  std::vector<GapCounts> parts(host_threads());
  scan_rows("pyknos::count_gaps", input, [&](int part, const RowBlock& block) {
    for_each_gap(block, [&](std::uint32_t gap, bool first) {
      if (code_first || !first) parts[part].add(gap, 1);
    });
  });
  GapCounts all;
  all.add(1, 0);  // A tree needs two leaves.
  all.add(2, 0);
  for (const GapCounts& part : parts) {
    for (std::size_t i = 0; i < part.counts.size(); ++i) all.add(part.gaps.values()[i], part.counts[i]);
  }
  return all;
}

/// The depth of each leaf of Huffman's tree, given weights that ascend. Inner nodes then arise in ascending order too.
std::vector<int> leaf_depths(std::vector<std::int64_t> weights) {
  const std::size_t leaves = weights.size();
  std::vector<std::size_t> parents(2 * leaves - 1);
  for (std::size_t leaf = 0, inner = leaves; weights.size() < parents.size();) {
    std::int64_t weight = 0;
    for (int child = 0; child < 2; ++child) {
      const bool take_leaf = leaf < leaves && (inner == weights.size() || weights[leaf] <= weights[inner]);
      const std::size_t node = take_leaf ? leaf++ : inner++;
      parents[node] = weights.size();
      weight += weights[node];
    }
    weights.push_back(weight);
  }
  std::vector<int> depths(parents.size());
  for (std::size_t node = parents.size() - 1; node-- > 0;) depths[node] = depths[parents[node]] + 1;
  depths.resize(leaves);
  return depths;
}

class HuffmanCode {
 public:
  HuffmanCode(const CrsInput& input, const HuffmanOptions& options)
      : window_(options.window), census_(count_gaps(input, options.code_first)), symbols_(census_.counts.size()) {
    const auto& counts = census_.counts;
    std::iota(symbols_.begin(), symbols_.end(), 0);
    std::stable_sort(symbols_.begin(), symbols_.end(), [&](auto a, auto b) { return counts[a] > counts[b]; });
    std::vector<std::int64_t> weights(counts);
    std::sort(weights.begin(), weights.end());
    std::vector<int> lengths = leaf_depths(std::move(weights));
    std::sort(lengths.begin(), lengths.end());
    codewords_.resize(counts.size());
    std::uint64_t next = 0;
    for (std::size_t i = 0; i < symbols_.size(); ++i) {
      codewords_[symbols_[i]] = {next, lengths[i]};
      next += std::uint64_t{1} << (64 - lengths[i]);
    }
  }

  std::vector<Huffman::Entry> tables(bool code_first) const {
    std::vector<Huffman::Entry> entries(1);
    const Huffman::Entry root = add_table(entries, 0, symbols_.size(), 0, code_first ? 1 : 0);
    entries[0] = root;
    return entries;
  }

  void put(BitWriter& bits, std::uint32_t gap) const {
    const Codeword word = codewords_[census_.gaps.find(gap)];
    bits.put(word.bits >> (64 - word.length), word.length);
  }

 private:
  const Codeword& codeword(std::size_t rank) const { return codewords_[symbols_[rank]]; }

  /// Appends the table of some codewords that share their first `depth` bits, and returns the link to it.
  Huffman::Entry add_table(std::vector<Huffman::Entry>& entries, std::size_t begin, std::size_t end, int depth,
                           int link_bits) const {
    const int window = std::min(window_, codeword(end - 1).length - depth);
    const std::size_t table = entries.size();
    entries.resize(table + (std::size_t{1} << window));
    const auto slot = [&](std::size_t rank) { return table + (codeword(rank).bits << depth >> (64 - window)); };
    for (std::size_t rank = begin, next = 0; rank < end; rank = next) {
      next = rank + 1;
      if (const int rest = codeword(rank).length - depth; rest <= window) {
        const Huffman::Entry leaf{census_.gaps.values()[symbols_[rank]], static_cast<std::uint16_t>(rest), 0};
        std::fill_n(&entries[slot(rank)], std::size_t{1} << (window - rest), leaf);
      } else {
        while (next < end && slot(next) == slot(rank)) ++next;
        const Huffman::Entry link = add_table(entries, rank, next, depth + window, window);
        entries[slot(rank)] = link;
      }
    }
    return {static_cast<std::uint32_t>(table), static_cast<std::uint16_t>(link_bits),
            static_cast<std::uint16_t>(window)};
  }

  int window_;
  GapCounts census_;
  std::vector<std::uint32_t> symbols_;  ///< In the order of their codewords.
  std::vector<Codeword> codewords_;
};

}  // namespace

CodecEncoder Huffman::encoder(const CrsInput& input, const HuffmanOptions& options) {
  const auto code = std::make_shared<const HuffmanCode>(input, options);
  return gap_encoder(bytes_of(code->tables(options.code_first)),
                     [code, code_first = options.code_first](BitWriter& bits, std::uint32_t gap, bool first) {
                       first && !code_first ? bits.put(gap, 32) : code->put(bits, gap);
                     });
}

bool Huffman::is_valid(const std::uint8_t* table, std::int64_t bytes) {
  const auto* entries = reinterpret_cast<const Entry*>(table);
  const std::int64_t count = bytes / static_cast<std::int64_t>(sizeof(Entry));
  for (std::int64_t i = 0; i < count; ++i) {
    const Entry entry = entries[i];
    if (entry.window == 0) continue;
    if (entry.window > 16 || entry.value <= i || entry.value + (std::int64_t{1} << entry.window) > count) return false;
  }
  return count > 0 && entries[0].window != 0;
}

}  // namespace pyknos::detail
