#pragma once

#include <pyknos/matrix/detail/encoding/expand.hpp>

namespace pyknos::detail {

/// Gives the rows of a compressed matrix one at a time. It keeps the neighbours that it had to decode with the last
/// one, so reading in order decodes the matrix once.
class RowReader {
 public:
  struct Row {
    std::size_t size = 0;
    const std::int64_t* columns = nullptr;  ///< Ascending.
    const void* values = nullptr;
  };

  RowReader(const Encoding& matrix, Collector collect) : matrix_(matrix), expander_(matrix, collect) {}

  /// The row must exist. The result lasts until the next call.
  Row read(std::int64_t row);

 private:
  void decode_around(std::int64_t row);

  const Encoding& matrix_;
  Expander expander_;
  std::int64_t first_row_ = 0;
  std::vector<std::int64_t> places_;  ///< For each row from the first, its index into the starts.
  std::vector<std::int64_t> starts_, columns_;
  std::vector<std::uint8_t> values_;
};

}  // namespace pyknos::detail
