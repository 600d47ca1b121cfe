#include <pyknos/core/detail/numbers/complex.hpp>
#include <pyknos/graph/detail/sample.hpp>
#include <pyknos/matrix/detail/encoding/choice.hpp>
#include <pyknos/trilinos/detail/multigrid/level_rows.hpp>

#include <cmath>
#include <set>

namespace pyknos::detail {

Permutation inherited_order(const Pattern& p, const Permutation& finer, std::int64_t own) {
  std::vector<std::uint32_t> first_use(own, static_cast<std::uint32_t>(p.rows));
  for (std::int64_t row = 0; row < p.rows; ++row) {
    for (const std::uint32_t* column = p.begin(row); column != p.end(row) && *column < own; ++column)
      first_use[*column] = std::min(first_use[*column], finer.inner(row));
  }
  const auto key_of = [&](std::int64_t column) { return first_use[column]; };
  return {own, [&](std::uint32_t* users) { sort_by_key(own, p.rows + 1, key_of, users); }};
}

Diagonal diagonal_of(const Pattern& a) {
  Diagonal diagonal{std::vector<double>(a.rows, 1)};
  with_scalar(a.scalar, [&](auto zero) {
    using Part = Real<decltype(zero)>;
    const auto* const values = static_cast<const decltype(zero)*>(a.values);
    for (std::int64_t row = 0; row < a.rows; ++row) {
      const std::uint32_t entry = a.find(row, static_cast<std::uint32_t>(row));
      const auto* parts = reinterpret_cast<const Part*>(entry == no_entry ? &zero : values + entry);
      const bool is_real = !is_complex<decltype(zero)> || parts[1] == 0;
      const double value = is_real ? parts[0] : std::hypot(parts[0], parts[1]);
      if (value == 0 || !std::isfinite(value)) {
        const auto is_zero = [&](const auto& number) { return number == zero; };
        if (!std::all_of(values + a.starts[row], values + a.starts[row + 1], is_zero)) diagonal.least = 0;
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
  for (const std::int64_t row : sample_places(64, a.rows)) distinct.insert(diagonal.entries[row]);
  return distinct.size() <= 16 && choose_format(a, {}).ranking.front().bytes < static_cast<double>(a.nnz());
}

}  // namespace pyknos::detail
