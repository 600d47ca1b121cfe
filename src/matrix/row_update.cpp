// Updating the formats whose chunks are ranges of rows. Their decoders tell where each entry's value is stored.
#include <pyknos/core/detail/host/arrays.hpp>
#include <pyknos/matrix/detail/update/update.hpp>
#include <pyknos/matrix/detail/update/value_links.hpp>

#include <atomic>

namespace pyknos::detail {
namespace {

template <class Scalar, class Link>
class RowPlan final : public UpdatePlan {
 public:
  /// Returns false if any value has no place.
  bool make(const Encoding& matrix, Collector collect, const CrsInput& input) {
    links_ = HostArray<Link>(matrix.nnz);
    rounds_ = matrix.value_coding == ValueCoding::single;
    if (!find_places(matrix, collect, input)) return false;

    const HostArray<std::atomic<Link>> firsts(matrix.bytes() / unit);
    for_each_index(label, firsts.size(), [&](std::int64_t i) { firsts[i].store(none, std::memory_order_relaxed); });
    for_each_index(label, matrix.nnz, [&](std::int64_t entry) {
      std::atomic<Link>& first = firsts[links_[entry] >> flags];
      // Any entry of a place can stand for it, so it does not matter which of two threads wins.
      if (first.load(std::memory_order_relaxed) == none)
        first.store(static_cast<Link>(entry), std::memory_order_relaxed);
    });
    std::atomic<bool> has_conditions{rounds_};
    for_each_index(label, matrix.nnz, [&](std::int64_t entry) {
      const Link first = firsts[links_[entry] >> flags].load(std::memory_order_relaxed);
      if (first != static_cast<Link>(entry)) links_[entry] = first << flags | repeats;
      if ((links_[entry] & (repeats | narrow)) != 0 && !has_conditions) has_conditions = true;
    });
    has_conditions_ = has_conditions;
    return true;
  }

  bool fits(const Encoding& /*matrix*/, const void* given) const override {
    if (!has_conditions_) return true;
    const LinkedValues<Scalar> linked{static_cast<const Scalar*>(given), rounds_};
    std::atomic<bool> all_fit{true};
    for_ranges(label, links_.size(), [&](int /*part*/, std::int64_t begin, std::int64_t end) {
      for (std::int64_t entry = begin; entry < end; ++entry) {
        if (linked.fits(link_of(entry, linked.values), entry)) continue;
        all_fit = false;
        return;
      }
    });
    return all_fit;
  }

  void write(const Encoding& /*matrix*/, const void* given, std::uint8_t* data) const override {
    const LinkedValues<Scalar> linked{static_cast<const Scalar*>(given), rounds_};
    for_ranges(label, links_.size(), [&](int /*part*/, std::int64_t begin, std::int64_t end) {
      Scalar dropped;
      for (std::int64_t entry = begin; entry < end; ++entry) {
        const Link link = link_of(entry, linked.values);
        linked.write(link, entry, (link & repeats) != 0 ? &dropped : linked.place_of(link, data));
      }
    });
  }

  std::optional<ValueLinks> links() const override {
    return ValueLinks{links_.data(), sizeof(Link), rounds_, has_conditions_};
  }

 private:
  static constexpr const char* label = "pyknos::update_values";
  static constexpr int unit = value_link::unit, flags = value_link::flags;
  static constexpr Link repeats = value_link::repeats, narrow = value_link::narrow;
  static constexpr Link none = ~Link{0};

  Link link_of(std::int64_t entry, const Scalar* values) const {
    prefetch(values + entry, prefetch_distance);
    prefetch(&links_[entry], prefetch_distance / 2);
    return links_[entry];
  }

  bool find_places(const Encoding& matrix, Collector collect, const CrsInput& input) {
    std::atomic<bool> all_found{true};
    for_each_chunk(matrix, collect, [&](Expander& expander, std::int64_t chunk) {
      std::vector<ValuePlace> places(matrix.first_entry(chunk + 1) - matrix.first_entry(chunk));
      const Expander::Unsorted& entries = expander.list(chunk, nullptr, places.data());
      input.columns.visit([&](const auto* columns) {
        for (std::size_t i = 0; i < places.size(); ++i) {
          const std::uintptr_t offset =
              reinterpret_cast<std::uintptr_t>(places[i].address) - reinterpret_cast<std::uintptr_t>(matrix.data);
          if (!lies_in(matrix.values, offset) && !lies_in(matrix.value_table, offset)) all_found = false;
          const std::int64_t row = matrix.user_row(matrix.first_row(chunk) + entries.rows[i]);
          const auto* found =
              std::lower_bound(columns + input.row_map[row], columns + input.row_map[row + 1], entries.columns[i],
                               [](std::int64_t a, std::int64_t b) { return a < b; });
          links_[found - columns] = static_cast<Link>(offset / unit) << flags | (places[i].is_narrow ? narrow : 0);
        }
      });
    });
    return all_found;
  }

  static bool lies_in(const Section& section, std::uintptr_t offset) {
    return offset - section.offset < static_cast<std::uintptr_t>(section.bytes);
  }

  HostArray<Link> links_;
  bool rounds_ = false;
  bool has_conditions_ = false;
};

template <class Plan>
std::unique_ptr<UpdatePlan> try_plan(const Encoding& matrix, Collector collect, const CrsInput& input) {
  auto plan = std::make_unique<Plan>();
  return plan->make(matrix, collect, input) ? std::move(plan) : nullptr;
}

}  // namespace

std::unique_ptr<UpdatePlan> plan_row_update(const Encoding& matrix, Collector collect, const CrsInput& input) {
  // A user's codec may keep anything beside its values.
  if (matrix.value_coding >= ValueCoding::one_bit || collect != library_collector(matrix.scalar)) return nullptr;
  const bool is_small = std::max(matrix.nnz, matrix.bytes() / 4) < 1 << 30;
  return with_scalar(matrix.scalar, [&](auto zero) {
    using Scalar = decltype(zero);
    return is_small ? try_plan<RowPlan<Scalar, std::uint32_t>>(matrix, collect, input)
                    : try_plan<RowPlan<Scalar, std::uint64_t>>(matrix, collect, input);
  });
}

}  // namespace pyknos::detail
