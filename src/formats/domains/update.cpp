#include "values.hpp"

#include <pyknos/core/detail/numbers/complex.hpp>
#include <pyknos/formats/detail/chunk_shares.hpp>
#include <pyknos/formats/detail/domains/decoder.hpp>
#include <pyknos/formats/detail/domains/domains.hpp>

#include <atomic>

namespace pyknos::detail {
namespace domains {
namespace {

template <class Scalar>
Sources find_sources(const Encoding& matrix, std::int64_t chunk, const Pattern& pattern) {
  const Wiring wiring(matrix);
  const Domain<Scalar> domain(matrix, chunk);
  std::vector<std::uint32_t> users(domain.slots());
  for (int slot = padding_slots; slot < domain.slots(); ++slot)
    users[slot] = static_cast<std::uint32_t>(domain.user(wiring, slot));
  Sources sources{std::vector<std::uint32_t>(domain.header.values, no_entry), {}};
  domain.for_each_run([&](const Run<Scalar>& run) {
    const std::int64_t first = run.values - domain.values;
    if (run.is_paired != 0) sources.mirrors.resize(first + std::int64_t{run.slices} * run.values_per_slice(), no_entry);
    for (std::int64_t slice = 0; slice < run.slices; ++slice) {
      run.for_each_stored(
          slice, int{run.height}, 0, slice_lanes, [&](int row, int column, std::int64_t at, bool is_pair) {
            const std::uint32_t entry = sources.values[first + at] = pattern.find(users[row], users[column]);
            if (run.is_paired != 0)
              sources.mirrors[first + at] = is_pair ? pattern.find(users[column], users[row]) : entry;
          });
    }
  });
  sources.mirrors.shrink_to_fit();
  return sources;
}

/// Keeps the sources of every domain, which is about four bytes per entry.
class DomainsPlan final : public UpdatePlan {
 public:
  DomainsPlan(const Encoding& matrix, const CrsInput& input) : sources_(matrix.chunks) {
    const Pattern pattern(input);
    for_each_domain(matrix, [&](std::int64_t chunk) {
      with_scalar(matrix.scalar,
                  [&](auto zero) { sources_[chunk] = find_sources<decltype(zero)>(matrix, chunk, pattern); });
    });
  }

  bool fits(const Encoding& matrix, const void* values) const override {
    std::atomic<bool> all_fit{true};
    for_each_domain(matrix, [&](std::int64_t chunk) {
      if (!all_fit) return;
      const Needs needs = find_needs(sources_[chunk], matrix.scalar, values);
      const DomainHeader& header = header_of(matrix, chunk);
      if ((needs.deltas && header.deltas == 0) || needs.exceptions > header.exceptions) all_fit = false;
    });
    return all_fit;
  }

  void write(const Encoding& matrix, const void* values, std::uint8_t* data) const override {
    for_each_domain(matrix, [&](std::int64_t chunk) {
      write_values(sources_[chunk], matrix.scalar, values, header_of(matrix, chunk),
                   data + matrix.values.offset + matrix.start(chunk).values);
    });
  }

 private:
  static const DomainHeader& header_of(const Encoding& matrix, std::int64_t chunk) {
    return *matrix.at<DomainHeader>(matrix.indices, matrix.start(chunk).indices);
  }

  template <class F>
  static void for_each_domain(const Encoding& matrix, const F& f) {
    for_chunk_shares("pyknos::update_values", matrix, [&](std::int64_t begin, std::int64_t end) {
      for (std::int64_t chunk = begin; chunk < end; ++chunk) f(chunk);
    });
  }

  std::vector<Sources> sources_;
};

}  // namespace
}  // namespace domains

std::unique_ptr<UpdatePlan> Descriptor<Format::domains>::plan_update(const Encoding& matrix, const CrsInput& input) {
  return std::make_unique<domains::DomainsPlan>(matrix, input);
}

}  // namespace pyknos::detail
