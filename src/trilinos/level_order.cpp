#include "solvers/multigrid/order.hpp"

#include <pyknos/core/detail/numbers/complex.hpp>
#include <pyknos/matrix/detail/encoding/choice.hpp>
#include <pyknos/trilinos/detail/multigrid/level_rows.hpp>

#include <cmath>
#include <set>

namespace pyknos::detail {
namespace {

constexpr const char* order_label = "pyknos::tpetra::order";

std::vector<std::uint32_t> counting_to(std::int64_t count) {
  std::vector<std::uint32_t> numbers(count);
  std::iota(numbers.begin(), numbers.end(), 0U);
  return numbers;
}

}  // namespace

LevelOrder::LevelOrder(std::int64_t rows) : user_rows(counting_to(rows)), inner_rows(user_rows) {}

LevelOrder::LevelOrder(std::vector<std::uint32_t> users) : user_rows(std::move(users)), inner_rows(user_rows.size()) {
  for_each_index(order_label, size(),
                 [&](std::int64_t i) { inner_rows[user_rows[i]] = static_cast<std::uint32_t>(i); });
}

LevelOrder local_order(const CrsInput& a) {
  const Pattern pattern(a);
  const HostArray<std::uint32_t> rows = amg::Order(pattern, amg::find_block_size(pattern)).user_rows();
  return rows.size() == 0 ? LevelOrder(a.rows) : LevelOrder(std::vector(rows.data(), rows.data() + rows.size()));
}

LevelOrder inherited_order(const CrsInput& p, const LevelOrder& finer, std::int64_t own) {
  const Pattern pattern(p);
  std::vector<std::uint32_t> first_use(own, static_cast<std::uint32_t>(p.rows)), rows(own);
  for (std::int64_t row = 0; row < p.rows; ++row) {
    for (const std::uint32_t* column = pattern.begin(row); column != pattern.end(row) && *column < own; ++column)
      first_use[*column] = std::min(first_use[*column], finer.inner_rows[row]);
  }
  sort_by_key(
      own, p.rows + 1, [&](std::int64_t column) { return first_use[column]; }, rows.data());
  return LevelOrder(std::move(rows));
}

/// The local order is cut into batches whose x stays in cache. A row's front is the first of its own batch, or the one
/// after the last front of an earlier row that it shares an entry with. Finding them is itself a sweep.
LevelOrder order_for_sweeps(const CrsInput& a, const LevelOrder& local) {
  constexpr std::uint32_t batch_rows = 32768;
  using Front = std::uint64_t;  // Its batch in the upper half, and its number within that in the lower.
  const Pattern pattern(a);
  std::vector<Front> fronts(a.rows);
  std::vector<std::uint32_t> first_of_batch(a.rows / batch_rows + 2);
  for (std::int64_t row = 0; row < a.rows; ++row) {
    const std::uint32_t *column = pattern.begin(row), *const end = pattern.end(row);
    Front front = std::max(fronts[row], Front{local.inner_rows[row] / batch_rows} << 32);
    for (; column != end && *column < row; ++column) front = std::max(front, fronts[*column] + 1);
    for (; column != end && *column < a.rows; ++column) fronts[*column] = std::max(fronts[*column], front + 1);
    fronts[row] = front;
    std::uint32_t& count = first_of_batch[(front >> 32) + 1];
    count = std::max(count, static_cast<std::uint32_t>(front) + 1);
  }
  std::partial_sum(first_of_batch.begin(), first_of_batch.end(), first_of_batch.begin());

  std::vector<std::uint32_t> rows(a.rows);
  const auto front_at = [&](std::int64_t place) {
    const Front front = fronts[local.user_rows[place]];
    return first_of_batch[front >> 32] + static_cast<std::uint32_t>(front);
  };
  const std::vector<std::uint32_t> starts = sort_by_key(a.rows, first_of_batch.back(), front_at, rows.data());
  for (std::uint32_t& row : rows) row = local.user_rows[row];
  LevelOrder order(std::move(rows));
  order.fronts.assign(starts.begin(), starts.end() - 1);
  return order;
}

Diagonal diagonal_of(const CrsInput& a) {
  const Pattern pattern(a);
  Diagonal diagonal{std::vector<double>(a.rows, 1)};
  with_scalar(a.scalar, [&](auto zero) {
    using Part = Real<decltype(zero)>;
    const auto* const values = static_cast<const decltype(zero)*>(a.values);
    for (std::int64_t row = 0; row < a.rows; ++row) {
      const std::uint32_t entry = pattern.find(row, static_cast<std::uint32_t>(row));
      const auto* parts = reinterpret_cast<const Part*>(entry == no_entry ? &zero : values + entry);
      const bool is_real = !is_complex<decltype(zero)> || parts[1] == 0;
      const double value = is_real ? parts[0] : std::hypot(parts[0], parts[1]);
      if (value == 0 || !std::isfinite(value)) {
        const auto is_zero = [&](const auto& number) { return number == zero; };
        if (!std::all_of(values + pattern.starts[row], values + pattern.starts[row + 1], is_zero)) diagonal.least = 0;
        continue;
      }
      diagonal.least = std::min(diagonal.least, std::abs(value));
      diagonal.entries[row] = value;
      diagonal.is_real &= is_real;
      diagonal.suits_floats &= std::abs(value) > 0x1p-120 && std::abs(value) < 0x1p120;
    }
  });
  return diagonal;
}

bool is_smaller_lossless(const CrsInput& a, const Diagonal& diagonal) {
  if (a.nnz() == 0) return true;
  // Only a matrix with few distinct values can be, and a look at some of its diagonal is quicker than an estimate.
  std::set<double> distinct;
  for (std::int64_t row = 0; row < a.rows; row += a.rows / 64 + 1) distinct.insert(diagonal.entries[row]);
  return distinct.size() <= 16 && choose_format(a, {}).ranking.front().bytes < static_cast<double>(a.nnz());
}

}  // namespace pyknos::detail
