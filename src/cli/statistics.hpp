#pragma once

#include <pyknos/io/detail/matrix_source.hpp>

namespace pyknos::cli {

struct Statistics {
  std::int64_t shortest = std::numeric_limits<std::int64_t>::max();  ///< Of the rows.
  std::int64_t longest = 0;
  std::int64_t empty_rows = 0;
  std::int64_t zeros = 0;
  std::int64_t bandwidth = 0;
  std::int64_t distinct_values = 0;
};

Statistics statistics_of(const detail::MatrixSource& source);

}  // namespace pyknos::cli
