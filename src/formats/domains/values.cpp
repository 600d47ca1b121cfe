#include "values.hpp"

#include <pyknos/core/detail/numbers/complex.hpp>
#include <pyknos/formats/detail/domains/decoder.hpp>

#include <algorithm>

namespace pyknos::detail::domains {
namespace {

/// Reads values in the order of some sources. In a scattered numbering most lie in lines of their own, so it asks for
/// each well before its turn.
template <class Scalar>
class Gatherer {
 public:
  Gatherer(const std::vector<std::uint32_t>& sources, const void* values)
      : sources_(sources.data()), size_(sources.size()), values_(static_cast<const Scalar*>(values)) {}

  Scalar operator[](std::size_t i) const {
    constexpr std::size_t ahead = 128;
    if (i + ahead < size_) prefetch(address(i + ahead));
    return *address(i);
  }

 private:
  const Scalar* address(std::size_t i) const {
    static constexpr Scalar zero{};
    return sources_[i] == no_entry ? &zero : values_ + sources_[i];
  }

  const std::uint32_t* sources_;
  std::size_t size_;
  const Scalar* values_;
};

template <class Scalar>
Needs find_needs_as(const Sources& sources, const void* given) {
  const Gatherer<Scalar> values(sources.values, given), mirrors(sources.mirrors, given);
  Needs needs;
  int any_delta = 0;
  for (std::size_t i = 0, pairs = sources.mirrors.size(); i < pairs; ++i) {
    std::int8_t deltas[parts_of<Scalar>];
    needs.exceptions += find_deltas(values[i], mirrors[i], deltas) ? 0 : 1;
    any_delta |= deltas[0] | deltas[parts_of<Scalar> - 1];
  }
  needs.deltas = any_delta != 0 || needs.exceptions > 0;
  return needs;
}

template <class Scalar>
void write_values_as(const Sources& sources, const void* given, const DomainHeader header, std::uint8_t* part) {
  const Gatherer<Scalar> values(sources.values, given), mirrors(sources.mirrors, given);
  auto* stored = reinterpret_cast<Scalar*>(part);
  auto* exceptions = reinterpret_cast<Pair<Scalar>*>(stored + header.values);
  auto* deltas = reinterpret_cast<std::int8_t*>(exceptions + header.exceptions);
  std::uint32_t used = 0;
  for (std::size_t i = 0; i < header.deltas; ++i, deltas += parts_of<Scalar>) {
    const Pair<Scalar> pair{values[i], mirrors[i]};
    stored[i] = pair.value;
    if (find_deltas(pair.value, pair.mirror, deltas)) continue;
    *deltas = escape;
    std::memcpy(static_cast<void*>(stored + i), &used, sizeof(used));
    exceptions[used++] = pair;
  }
  for (std::size_t i = header.deltas; i < header.values; ++i) stored[i] = values[i];
  std::fill(exceptions + used, exceptions + header.exceptions, Pair<Scalar>{});
}

}  // namespace

Needs find_needs(const Sources& sources, ScalarKind scalar, const void* values) {
  return with_scalar(scalar, [&](auto zero) { return find_needs_as<decltype(zero)>(sources, values); });
}

std::int64_t value_bytes(const DomainHeader& header, ScalarKind scalar) {
  const int parts = with_scalar(scalar, [](auto zero) { return parts_of<decltype(zero)>; });
  return (header.values + 2 * std::int64_t{header.exceptions}) * size_of(scalar) + std::int64_t{header.deltas} * parts;
}

void write_values(const Sources& sources, ScalarKind scalar, const void* values, const DomainHeader& header,
                  std::uint8_t* part) {
  with_scalar(scalar, [&](auto zero) { write_values_as<decltype(zero)>(sources, values, header, part); });
}

}  // namespace pyknos::detail::domains
