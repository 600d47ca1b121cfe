#include <pyknos/matrix/detail/encoding/latency_models.hpp>

#include <algorithm>
#include <cmath>

namespace pyknos::detail {
namespace {

constexpr int row_length = 27;
constexpr double line_bytes = 64;

// Of a row's elements of x, two in three were just used, and two in three of the rest were used a grid line ago.
constexpr int from_l1 = 18;
constexpr int from_l2 = 6;
constexpr int from_memory = 3;

}  // namespace

double analytical_cycles(const Latencies& latencies, const Compression& c) {
  const auto streamed = [&](double bytes, double miss) {
    return latencies.l1 + bytes / line_bytes * (miss - latencies.l1);
  };
  const double x = from_l1 * latencies.l1 + from_l2 * streamed(c.vector_bytes, latencies.l2) +
                   from_memory * streamed(c.vector_bytes, latencies.memory);
  const double entry = streamed(c.index_bytes, latencies.memory) + streamed(c.value_bytes, latencies.memory) +
                       c.index_decode + c.value_decode + c.vector_decode;
  return x + row_length * entry + c.vector_encode;
}

double simulated_cycles(const Latencies& latencies, const Compression& c) {
  constexpr int rows = 128;
  const auto fetch = [&](int item, double bytes) {
    const bool new_line = std::floor((item - 1) * bytes / line_bytes) != std::floor(item * bytes / line_bytes);
    return new_line ? latencies.memory : latencies.l1;
  };
  double cycles = 0;
  for (int entry = 0; entry < rows * row_length; ++entry) {
    const bool is_recent = entry % row_length / 3 < from_l2;
    const double x = entry % 3 != 2 ? latencies.l1
                     : is_recent    ? latencies.l2
                                    : fetch(entry / row_length, c.vector_bytes);
    cycles += std::max(fetch(entry, c.value_bytes) + c.value_decode,
                       fetch(entry, c.index_bytes) + c.index_decode + x + c.vector_decode);
  }
  return cycles / rows + c.vector_encode;
}

}  // namespace pyknos::detail
