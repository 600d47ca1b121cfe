#pragma once

#include <pyknos/core/detail/host/arrays.hpp>

namespace pyknos::detail {

/// A node is `height` neighbouring rows with the same columns. This returns the place of each row in its node, counted
/// from 1, or 0 for a row that is in none. repeats(row) tells whether a row has the columns of the one before it.
template <class Repeats>
HostArray<std::uint8_t> places_in_nodes(std::int64_t rows, int height, const Repeats& repeats) {
  HostArray<std::uint8_t> places(rows);
  // Each thread takes the runs of equal rows that begin in its range, and cuts as many nodes from each as it can.
  for_ranges("pyknos::find_nodes", rows, [&](int /*part*/, std::int64_t first, std::int64_t end) {
    while (first > 0 && first < end && repeats(first)) ++first;
    while (first < end) {
      std::int64_t run = 1;
      while (first + run < rows && repeats(first + run)) ++run;
      for (std::int64_t i = 0; i < run; ++i)
        places[first + i] = static_cast<std::uint8_t>(i < run - run % height ? 1 + i % height : 0);
      first += run;
    }
  });
  return places;
}

}  // namespace pyknos::detail
