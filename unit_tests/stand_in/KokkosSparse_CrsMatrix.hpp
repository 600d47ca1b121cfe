/// The members of Kokkos Kernels' CrsMatrix that Pyknos and its tests use, for a Kokkos that has no Kokkos Kernels.
#pragma once

#include <Kokkos_Core.hpp>

namespace KokkosSparse {

template <class Scalar, class Ordinal, class Device, class Traits = void, class Offset = int>
class CrsMatrix {
  template <class T>
  using Array = std::conditional_t<std::is_void_v<Traits>, Kokkos::View<T*, Device>, Kokkos::View<T*, Device, Traits>>;

 public:
  using value_type = Scalar;
  using ordinal_type = Ordinal;
  using size_type = Offset;
  using non_const_value_type = std::remove_const_t<Scalar>;
  using non_const_ordinal_type = std::remove_const_t<Ordinal>;
  using non_const_size_type = std::remove_const_t<Offset>;
  using execution_space = typename Device::execution_space;
  using memory_space = typename Device::memory_space;
  using device_type = Kokkos::Device<execution_space, memory_space>;
  using row_map_type = Array<const Offset>;
  using index_type = Array<Ordinal>;
  using values_type = Array<Scalar>;

  CrsMatrix() = default;
  CrsMatrix(const std::string& /*label*/, Ordinal /*rows*/, Ordinal cols, Offset /*nnz*/, const values_type& all_values,
            const row_map_type& row_map, const index_type& entries)
      : graph{row_map, entries}, values(all_values), cols_(cols) {}

  non_const_ordinal_type numRows() const { return graph.row_map.size() == 0 ? 0 : graph.row_map.size() - 1; }
  non_const_ordinal_type numCols() const { return cols_; }
  non_const_size_type nnz() const { return graph.entries.size(); }

  struct {
    row_map_type row_map;
    index_type entries;
  } graph;
  values_type values;

 private:
  non_const_ordinal_type cols_ = 0;
};

}  // namespace KokkosSparse
