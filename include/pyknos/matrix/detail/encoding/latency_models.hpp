/// Lindquist's two models of the cycles that one row of the 27-point stencil waits for memory and spends decoding.
/// They know no prefetching, so they say what a codec must achieve more than what it will.
#pragma once

namespace pyknos::detail {

/// In cycles. The defaults are those of his Broadwell.
struct Latencies {
  double l1 = 5;
  double l2 = 12;
  double memory = 165.6;
};

/// Bytes and cycles for one index, one value or one element of a vector. The defaults are uncompressed CRS.
struct Compression {
  double index_bytes = 4;
  double value_bytes = 8;
  double vector_bytes = 8;
  double index_decode = 0;
  double value_decode = 0;
  double vector_decode = 0;
  double vector_encode = 0;
};

/// Every fetch and decode follows the last.
double analytical_cycles(const Latencies& latencies, const Compression& compression);

/// An entry's value is fetched while its index and its element of x are, so the slower of the two counts.
double simulated_cycles(const Latencies& latencies, const Compression& compression);

}  // namespace pyknos::detail
