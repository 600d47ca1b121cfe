/// What a CPU's threads do to x before they gather from it. The size of a matrix's indices tells how much it gathers.
#pragma once

#include <pyknos/formats/detail/product.hpp>

namespace pyknos::detail {

/// A gather waits for each line of x that is not in cache, while a stream does not. So if x fits the shared cache and
/// is mostly gathered, each thread first streams a part of it.
template <class X>
bool is_worth_warming(const Vectors<const X>& x, const Layout& matrix) {
  constexpr std::int64_t most_bytes = 4 << 20;
  const bool contiguous =
      x.stride == 1 ? x.count == 1 || x.vector_stride == x.length : x.stride == x.count && x.vector_stride == 1;
  return contiguous && x.length * x.count * std::int64_t{sizeof(X)} <= most_bytes && matrix.nnz >= x.length &&
         2 * matrix.indices.bytes >= 3 * matrix.nnz;
}

/// Warming takes real loads, since a core drops prefetches that come this fast.
template <class X>
void warm_up(const Vectors<const X>& x, int worker, int workers) {
  const std::int64_t bytes = x.length * x.count * std::int64_t{sizeof(X)};
  const auto* first = reinterpret_cast<const volatile char*>(x.data);
  for (std::int64_t i = bytes * worker / workers; i < bytes * (worker + 1) / workers; i += 64) {
    [[maybe_unused]] const char byte = first[i];
  }
}

/// Whether the elements with one index are neighbours, as the kernels that go across vectors need.
template <class X>
bool is_interleaved(const Vectors<const X>& x) {
  return x.stride != 1 && (x.vector_stride == 1 || x.count == 1);
}

/// A copy that fills the width of a kernel for several vectors turns a gather for each vector into one load.
/// Stencils have no gathers to save.
template <class X>
bool is_worth_interleaving(const Vectors<const X>& x, const Layout& matrix) {
  return x.count >= 3 && !(is_interleaved(x) && x.count % narrow_across == 0) && matrix.nnz >= 2 * x.length &&
         2 * matrix.indices.bytes >= matrix.nnz;
}

/// Copies a range of the stored columns to copy[column * Width + k]. The last vector fills the places that
/// are left over.
template <int Width, class X>
void interleave(const Vectors<const X>& x, ColumnOrder order, X* copy, std::int64_t begin, std::int64_t end) {
  const X* vectors[Width];
  for (int k = 0; k < Width; ++k) vectors[k] = x[lesser<std::int64_t>(k, x.count - 1)].data;
  for (std::int64_t i = begin; i < end; ++i) {
    const std::int64_t place = order(i) * x.stride;
    for (int k = 0; k < Width; ++k) copy[i * Width + k] = vectors[k][place];
  }
}

}  // namespace pyknos::detail
