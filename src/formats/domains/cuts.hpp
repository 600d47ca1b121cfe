#pragma once

#include <pyknos/graph/detail/orderings.hpp>

namespace pyknos::detail::domains {

/// About how many rows a domain has. Its slots should stay near the first-level cache, and yet far outnumber its halo.
std::int64_t preferred_rows(const CrsInput& input, int height);

/// A place in the inner order, and the work of all rows before it.
struct Cut {
  std::int64_t row;
  std::int64_t work;
};

/// Where each domain begins, and where the last one ends. Without any cells, the rows keep the user's order.
std::vector<Cut> cut_into_domains(const Pattern& pattern, const Nodes& nodes, const Cells& cells, bool has_pairs,
                                  std::int64_t domain_rows);

}  // namespace pyknos::detail::domains
