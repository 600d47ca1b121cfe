#include "nodes.hpp"

#include "../places_in_nodes.hpp"

#include <algorithm>

namespace pyknos::detail::domains {

Nodes::Nodes(const Pattern& pattern, int height)
    : height_(height), end_of_ghosts_(pattern.cols - (pattern.cols - pattern.rows) % height) {
  if (height == 1) return;
  places_ = places_in_nodes(pattern.rows, height, [&](std::int64_t row) {
    return pattern.length(row) > 0 &&
           std::equal(pattern.begin(row), pattern.end(row), pattern.begin(row - 1), pattern.end(row - 1));
  });
}

}  // namespace pyknos::detail::domains
