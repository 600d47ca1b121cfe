
#include <pyknos/core/detail/input/produced_rows.hpp>
#include <pyknos/core/detail/numbers/complex.hpp>
#include <pyknos/trilinos/detail/multigrid/level_rows.hpp>

namespace pyknos::detail {
namespace {

constexpr const char* renumber_label = "pyknos::tpetra::renumber";

/// What the blocks of a matrix share.
struct Renumbered {
  struct Column {
    double scale;
    std::uint32_t place;
  };

  Renumbered(const Pattern& a, Renumbering renumbering) : pattern(a), how(std::move(renumbering)), columns(a.cols) {
    for_each_index(renumber_label, a.cols, [&](std::int64_t i) {
      columns[i] = {how.column_scales[how.places[i]], how.places[i]};
    });
  }

  const Pattern& pattern;
  Renumbering how;
  HostArray<Column> columns;
};

/// Some rows of the new order, in a range of the new columns.
struct Block {
  std::shared_ptr<const Renumbered> all;
  std::vector<std::int64_t> rows;  ///< Empty for all of them.
  std::uint32_t first_column, column_count;

  std::int64_t row_at(std::int64_t i) const { return rows.empty() ? i : rows[i]; }

  template <class From, class To>
  PYKNOS_KERNEL void fill(RowBlock& block) const {
    using Wide = std::conditional_t<is_complex<From>, Complex<double>, double>;
    const Pattern& a = all->pattern;
    const Renumbering& how = all->how;
    const Renumbered::Column* const table = all->columns.data();
    const auto* const given = static_cast<const From*>(a.values);
    const std::int64_t end = block.first_row + block.rows();
    const auto user_row = [&](std::int64_t i) { return how.row_order.user(row_at(std::min(i, end - 1))); };
    const std::uint32_t first = first_column, count = column_count;
    block.columns.resize(block.size() + 1);  // An entry outside the range is written too, and then overwritten.
    block.own_values.resize((block.size() + 1) * sizeof(To));
    std::int64_t* const columns = block.columns.data();
    auto* const values = reinterpret_cast<To*>(block.own_values.data());
    std::int64_t next = 0;
    for (std::int64_t i = block.first_row; i < end; ++i) {
      prefetch(a.starts + user_row(i + 12));
      for (std::int64_t ahead = user_row(i + 4), entry = a.starts[ahead]; entry < a.starts[ahead + 1] + 7; entry += 8) {
        prefetch_element(given, entry);
        prefetch_element(a.columns, entry);
      }
      const double scale = how.row_scales[row_at(i)];
      for (std::int64_t entry = a.starts[user_row(i)], stop = a.starts[user_row(i) + 1]; entry < stop; ++entry) {
        const Renumbered::Column column = table[a.columns[entry]];
        columns[next] = column.place - first;
        values[next] = To(scale * column.scale * Wide(given[entry]));
        next += column.place - first < count ? 1 : 0;
      }
    }
    block.columns.pop_back();
  }
};

/// `lengths` has each row's length in the place after it.
CrsInput as_rows(Block block, std::vector<std::int64_t> lengths) {
  const auto kept = std::make_shared<const Block>(std::move(block));
  CrsInput rows = from_lengths(kept->column_count, kept->all->how.scalar, std::move(lengths));
  with_scalar(kept->all->pattern.scalar, [&](auto zero) {
    using From = decltype(zero);
    const auto fill = rows.scalar == scalar_kind<From> ? &Block::fill<From, From> : &Block::fill<From, Narrow<From>>;
    rows.produce = [kept, fill](RowBlock& some) { (*kept.*fill)(some); };
  });
  return rows;
}

/// How many entries of each of the user's rows are in the columns of ghosts.
std::vector<std::uint32_t> count_ghosts(const Renumbered& all) {
  const std::vector<std::uint32_t>& places = all.how.places;
  const auto is_ghost = [own = all.how.own_columns](std::uint32_t place) { return place >= own; };
  const auto first_ghost =
      static_cast<std::uint32_t>(std::find_if(places.begin(), places.end(), is_ghost) - places.begin());
  std::vector<std::uint32_t> counts(all.pattern.rows);
  for_each_index(renumber_label, all.pattern.rows, [&](std::int64_t row) {
    const std::uint32_t* const begin = all.pattern.begin(row);
    for (const std::uint32_t* end = all.pattern.end(row); end != begin && end[-1] >= first_ghost; --end)
      counts[row] += is_ghost(places[end[-1]]) ? 1 : 0;
  });
  return counts;
}

}  // namespace

LevelBlocks renumbered(const Pattern& a, Renumbering how, bool may_split) {
  const auto all = std::make_shared<const Renumbered>(a, std::move(how));
  const Permutation& order = all->how.row_order;
  const auto own = static_cast<std::uint32_t>(all->how.own_columns);
  const auto columns = static_cast<std::uint32_t>(all->how.column_scales.size());
  std::vector<std::int64_t> lengths(a.rows + 1), edge_lengths{0}, edge_rows;
  for_each_index(renumber_label, a.rows, [&](std::int64_t i) { lengths[i + 1] = a.length(order.user(i)); });

  const std::vector<std::uint32_t> ghosts = may_split ? count_ghosts(*all) : std::vector<std::uint32_t>();
  const std::int64_t in_edge = std::accumulate(ghosts.begin(), ghosts.end(), std::int64_t{0});
  if (in_edge == 0 || 8 * in_edge > a.input.nnz()) return {as_rows({all, {}, 0, columns}, std::move(lengths))};
  for (std::int64_t i = 0; i < a.rows; ++i) {
    if (ghosts[order.user(i)] == 0) continue;
    edge_rows.push_back(i);
    lengths[i + 1] -= edge_lengths.emplace_back(ghosts[order.user(i)]);
  }
  return {as_rows({all, {}, 0, own}, std::move(lengths)),
          as_rows({all, edge_rows, own, columns - own}, std::move(edge_lengths)), edge_rows};
}

}  // namespace pyknos::detail
