/// The list of formats. Each header describes its own (see descriptor.hpp), so a line here is all that one needs.
#pragma once

#include <pyknos/formats/detail/bro/bro.hpp>
#include <pyknos/formats/detail/csr/csr.hpp>
#include <pyknos/formats/detail/csx/csx.hpp>
#include <pyknos/formats/detail/domains/domains.hpp>
#include <pyknos/formats/detail/interleaved/interleaved.hpp>
#include <pyknos/formats/detail/ranked/ranked.hpp>
#include <pyknos/formats/detail/rows/rows.hpp>
#include <pyknos/formats/detail/sliced/sliced.hpp>
#include <pyknos/formats/detail/tiled/tiled.hpp>

namespace pyknos::detail {

template <int Number>
using Numbered = Descriptor<static_cast<Format>(Number)>;

template <int... Numbers>
constexpr int count_formats(std::integer_sequence<int, Numbers...> /*all*/) {
  return (int{Numbered<Numbers>::exists} + ...);
}

template <int... Numbers>
constexpr bool are_formats(std::integer_sequence<int, Numbers...> /*from_zero*/) {
  return (Numbered<Numbers + 1>::exists && ...);
}

/// Format::automatic, which is 0, is not one of them.
inline constexpr int format_count = count_formats(std::make_integer_sequence<int, UINT8_MAX + 1>());
static_assert(are_formats(std::make_integer_sequence<int, format_count>()), "a new format takes the next number");

constexpr bool is_format(Format format) {
  return format != Format::automatic && static_cast<int>(format) <= format_count;
}

/// Returns f(the descriptor of a format), for which `is_format` must hold.
template <int Number = 1, class F>
inline PYKNOS_INLINED auto with_format([[maybe_unused]] Format format, const F& f) {
  if constexpr (Number < format_count) {
    if (static_cast<int>(format) != Number) return with_format<Number + 1>(format, f);
  }
  return f(Numbered<Number>());
}

/// Whether each chunk is a range of rows, which its decoder hands over as strips.
inline bool has_row_chunks(const Layout& matrix) {
  return with_format(matrix.format, [](auto described) { return has_strips<decltype(described)>; });
}

/// Whether a product can skip its permutations for vectors in another order. The section `order` then begins with that.
inline bool has_inner_order(const Layout& matrix) { return matrix.order.bytes != 0 && !has_row_chunks(matrix); }

inline std::int64_t workspace_bytes(const Encoding& matrix, int workers) {
  return with_format(matrix.format, [&](auto described) { return described.workspace_bytes(matrix, workers); });
}

/// The matrix that products read, whose columns may have an order of their own.
inline Encoding as_stored(const Encoding& matrix) {
  return with_format(matrix.format, [&](auto described) { return described.as_stored(matrix); });
}

/// Whether a product has finished a chunk's rows of y when it is done with that chunk.
inline bool chunks_complete_rows(const Encoding& matrix) {
  return with_format(matrix.format, [&](auto described) { return described.chunks_complete_rows(matrix); });
}

/// Calls f(format, descriptor) for each, in the order of their numbers.
template <class F>
void for_each_descriptor(const F& f) {
  for (int number = 1; number <= format_count; ++number) {
    const auto format = static_cast<Format>(number);
    with_format(format, [&](auto described) { f(format, described); });
  }
}

}  // namespace pyknos::detail
