#include "statistics.hpp"

#include <pyknos/core/detail/host/arrays.hpp>
#include <pyknos/core/detail/portability.hpp>

#include <algorithm>
#include <array>
#include <numeric>

namespace pyknos::cli {
namespace {

/// Values are compared by their bits, because NaN cannot be sorted.
using Bits = std::pair<std::uint64_t, std::uint64_t>;

/// -0.0 counts as 0.
std::uint64_t bits_of(double number) { return number == 0 ? 0 : detail::load_unaligned<std::uint64_t>(&number); }

constexpr std::int64_t shards = 256;

/// What one thread finds in its rows.
struct alignas(128) Survey : Statistics {
  std::array<std::vector<Bits>, shards> values;  ///< Equal values fall in the same shard.

  void add_value(const double* value, int parts) {
    const Bits bits{bits_of(value[0]), parts == 2 ? bits_of(value[1]) : 0};
    std::vector<Bits>& shard = values[(bits.first + 3 * bits.second) * 0x9e3779b97f4a7c15 >> 56];
    if (shard.empty() || shard.back() != bits) shard.push_back(bits);
    if (bits == Bits{}) ++zeros;
  }

  void add_rows(const detail::MatrixSource& source, std::int64_t begin, std::int64_t end) {
    const int parts = source.shape().parts();
    std::vector<std::int64_t> columns;
    std::vector<double> numbers;
    for (std::int64_t row = begin; row < end; ++row) {
      const std::int64_t length = source.length(row);
      shortest = std::min(shortest, length);
      longest = std::max(longest, length);
      if (length == 0) {
        ++empty_rows;
        continue;
      }
      columns.resize(length);
      numbers.resize(length * parts);
      source.copy(row, columns.data(), numbers.data());
      bandwidth = std::max({bandwidth, row - columns.front(), columns.back() - row});
      for (std::int64_t i = 0; i < length; ++i) add_value(&numbers[i * parts], parts);
    }
  }

  void add_counts(const Survey& other) {
    shortest = std::min(shortest, other.shortest);
    longest = std::max(longest, other.longest);
    empty_rows += other.empty_rows;
    zeros += other.zeros;
    bandwidth = std::max(bandwidth, other.bandwidth);
  }
};

std::int64_t count_distinct(const std::vector<Survey>& surveys) {
  std::array<std::int64_t, shards> counts{};
  detail::host_parallel_for("pyknos::count_distinct", shards, [&](std::int64_t shard) {
    std::vector<Bits> all;
    for (const Survey& survey : surveys)
      all.insert(all.end(), survey.values[shard].begin(), survey.values[shard].end());
    std::sort(all.begin(), all.end());
    counts[shard] = std::unique(all.begin(), all.end()) - all.begin();
  });
  return std::accumulate(counts.begin(), counts.end(), std::int64_t{0});
}

}  // namespace

Statistics statistics_of(const detail::MatrixSource& source) {
  const detail::Shape shape = source.shape();
  Survey all;
  detail::naming_errors(source.name, [&] {
    detail::require_memory(static_cast<double>(shape.nnz) * sizeof(Bits));
    std::vector<Survey> surveys(detail::host_threads());
    detail::for_ranges("pyknos::survey", shape.rows, [&](int part, std::int64_t begin, std::int64_t end) {
      surveys[part].add_rows(source, begin, end);
    });
    for (const Survey& survey : surveys) all.add_counts(survey);
    all.distinct_values = count_distinct(surveys);
  });
  all.shortest = std::min(all.shortest, all.longest);
  return all;
}

}  // namespace pyknos::cli
