#pragma once

#include <pyknos/core/detail/host/arrays.hpp>
#include <pyknos/core/detail/input/crs_input.hpp>

namespace pyknos::detail {

/// CRS arrays that the library owns. They start uninitialised, apart from row_map[0]. Values may be counted in bytes.
template <class Offset, class Index, class Value = std::uint8_t>
struct CrsArrays {
  CrsArrays(std::int64_t rows, std::int64_t entries, ScalarKind kind)
      : row_map(rows + 1),
        columns(entries),
        values(entries * size_of(kind) / std::int64_t{sizeof(Value)}),
        scalar(kind) {
    row_map[0] = 0;
  }

  /// Hands the arrays over to the result.
  CrsInput release(std::int64_t cols) {
    const auto own = std::make_shared<CrsArrays>(std::move(*this));
    const IndexArray map(own->row_map.data(), own->row_map.size()), entries(own->columns.data(), own->columns.size());
    return {map.size() - 1, cols, map, entries, own->scalar, own->values.data(), entries.size(), own, nullptr};
  }

  HostArray<Offset> row_map;
  HostArray<Index> columns;
  HostArray<Value> values;
  ScalarKind scalar;
};

}  // namespace pyknos::detail
