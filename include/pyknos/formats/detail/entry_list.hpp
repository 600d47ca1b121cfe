#pragma once

#include <cstdint>
#include <vector>

namespace pyknos::detail {

/// The encoding of the entries from `first` on, as a decoder names it (see consumer.hpp).
struct Label {
  const char* encoding;
  int number;
  std::int64_t first;
};

/// The entries of a chunk in the user's numbering, in no particular order.
struct EntryList {
  std::vector<std::int64_t> rows, columns;
  std::vector<std::uint8_t> values;
  std::vector<Label> labels;
};

}  // namespace pyknos::detail
