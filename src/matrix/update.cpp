#include <pyknos/core/detail/bytes/bits.hpp>
#include <pyknos/core/detail/host/arrays.hpp>
#include <pyknos/matrix/detail/update/update.hpp>

#include <atomic>

namespace pyknos::detail {
namespace {

/// Hashes pieces of an array in parallel and adds the results, so that the threads do not matter. Within a piece, each
/// step is a bijection of the state, so a change of any one word changes the hash.
void add_hash(const IndexArray& array, std::int64_t size, std::uint64_t salt, Fingerprint& total) {
  constexpr std::int64_t piece_bytes = 1 << 16;
  constexpr int streams = 4;
  const auto* bytes = array.visit([](const auto* numbers) { return reinterpret_cast<const std::uint8_t*>(numbers); });
  const std::int64_t all_bytes = size * array.width();
  std::vector<Fingerprint> sums(host_threads());
  for_ranges("pyknos::fingerprint", (all_bytes + piece_bytes - 1) / piece_bytes,
             [&](int part, std::int64_t begin, std::int64_t end) {
               for (std::int64_t piece = begin; piece < end; ++piece) {
                 const std::uint8_t* at = bytes + piece * piece_bytes;
                 const std::uint8_t* const stop = bytes + std::min(all_bytes, (piece + 1) * piece_bytes);
                 std::uint64_t state[streams];
                 for (int i = 0; i < streams; ++i) state[i] = hash(hash(salt + streams * piece + i));
                 for (; stop - at >= 8 * streams; at += 8 * streams) {
                   prefetch(at, prefetch_distance);
                   for (int i = 0; i < streams; ++i) state[i] = hash(state[i] + read_as<std::uint64_t>(at, i));
                 }
                 for (; at != stop; ++at) state[0] = hash(state[0] + *at);
                 for (int i = 0; i < streams; ++i) sums[part][i % 2] += hash(hash(state[i]));
               }
             });
  for (const Fingerprint& sum : sums) total = {total[0] + sum[0], total[1] + sum[1]};
}

}  // namespace

Fingerprint fingerprint_of(const CrsInput& input) {
  Fingerprint total{hash(input.rows), hash(input.cols)};
  if (input.rows == 0) return total;
  add_hash(input.row_map, input.rows + 1, std::uint64_t{1} << 62, total);
  add_hash(input.columns, input.nnz(), std::uint64_t{1} << 63, total);
  return total;
}

bool have_same_order(const Encoding& a, const Encoding& b) {
  std::atomic<bool> same{true};
  for_ranges("pyknos::compare_orders", a.order.bytes, [&](int /*part*/, std::int64_t begin, std::int64_t end) {
    if (!std::equal(a.at(a.order, begin), a.at(a.order, end), b.at(b.order, begin))) same = false;
  });
  return same;
}

CrsInput Updater::accept(const Encoding& matrix, Collector collect, const CrsInput& given) {
  constexpr const char* caller = "pyknos::update_values";
  CrsInput input = checked_graph(given, caller, 1);
  if (!pattern_ || fingerprint_of(input) != *pattern_) {
    input = canonical(given, caller);
    const Fingerprint pattern = fingerprint_of(input);
    if (pattern_ != pattern) check_same_pattern(matrix, collect, input);
    pattern_ = pattern;
  }
  was_canonical_ = input.nnz() > 0 && input.values == given.values;
  return input;
}

const UpdatePlan* Updater::plan_for(const Encoding& matrix, Collector collect, const CrsInput& input) {
  if (!has_planned_) {
    plan_ = with_format(matrix.format, [&](auto format) { return format.plan_update(matrix, input); });
    if (!plan_ && !is_loaded) plan_ = plan_row_update(matrix, collect, input);
    has_planned_ = true;
  }
  return plan_ && plan_->fits(matrix, input.values) ? plan_.get() : nullptr;
}

}  // namespace pyknos::detail
