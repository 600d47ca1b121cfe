/// The typed end of reading and generating: copies a MatrixSource into the user's Views.
#pragma once

#include <pyknos/core/detail/host/pages.hpp>
#include <pyknos/core/detail/input/matrix_kinds.hpp>
#include <pyknos/core/detail/kokkos_compatibility.hpp>
#include <pyknos/io/detail/matrix_source.hpp>

#include <algorithm>

namespace pyknos::detail {

template <class Integer>
inline constexpr auto largest = static_cast<std::int64_t>(
    std::min<std::uint64_t>(std::numeric_limits<Integer>::max(), std::numeric_limits<std::int64_t>::max()));

template <class Crs>
IndexRange index_range() {
  return {largest<typename Crs::non_const_ordinal_type>, largest<typename Crs::non_const_size_type>};
}

template <class Scalar>
Scalar value_at(const SourceRow& row, std::int64_t i, [[maybe_unused]] bool complex) {
  using T = Real<Scalar>;
  if constexpr (is_complex<Scalar>) {
    if (complex) return Scalar(narrow<T>(row.values[2 * i]), narrow<T>(row.values[2 * i + 1]));
  }
  return Scalar(narrow<T>(row.values[i]));
}

/// A new View, and host memory to fill it through, which is the View's own where possible.
template <class View>
struct Staged {
  typename View::non_const_type view;
  decltype(Kokkos::create_mirror_view(view)) host;

  Staged(const char* label, std::int64_t size)
      : view(uninitialised(label), size), host(Kokkos::create_mirror_view(view)) {
    prefer_huge_pages(host.data(), size * static_cast<std::int64_t>(sizeof(typename View::value_type)));
  }

  auto finish() const {
    Kokkos::deep_copy(view, host);
    return view;
  }
};

template <class Crs>
Crs to_crs(const MatrixSource& source) {
  static_assert(has_rows<Crs> && !has_blocks<Crs>, "Pyknos reads and generates only a KokkosSparse::CrsMatrix");
  using Scalar = typename Crs::non_const_value_type;
  using Ordinal = typename Crs::non_const_ordinal_type;
  using Offset = typename Crs::non_const_size_type;
  Crs result;
  naming_errors(source.name, [&] {
    const Shape shape = source.shape();
    check_scalar<Scalar>(shape);
    index_range<Crs>().check(shape);
    require_memory(static_cast<double>(shape.rows) * sizeof(Offset) +
                   static_cast<double>(shape.nnz) * (sizeof(Ordinal) + sizeof(Scalar)));

    const Staged<typename Crs::row_map_type> row_map("pyknos::row_map", shape.rows + 1);
    const Staged<typename Crs::index_type> columns("pyknos::columns", shape.nnz);
    const Staged<typename Crs::values_type> values("pyknos::values", shape.nnz);
    row_map.host(0) = 0;
    for_each_row(source, [&](const SourceRow& row) {
      row_map.host(row.index + 1) = static_cast<Offset>(row.first_entry + row.length);
      for (std::int64_t i = 0; i < row.length; ++i) {
        columns.host(row.first_entry + i) = static_cast<Ordinal>(row.columns[i]);
        values.host(row.first_entry + i) = value_at<Scalar>(row, i, shape.complex);
      }
    });
    result = Crs("pyknos::crs", static_cast<Ordinal>(shape.rows), static_cast<Ordinal>(shape.cols),
                 static_cast<Offset>(shape.nnz), values.finish(), row_map.finish(), columns.finish());
  });
  return result;
}

template <class View>
View to_array(const MatrixSource& source) {
  using Scalar = typename View::non_const_value_type;
  static_assert(rank_of<View> == 1 || rank_of<View> == 2, "pyknos::read_array: the View must have rank 1 or 2");
  typename View::non_const_type result;
  naming_errors(source.name, [&] {
    const Shape shape = source.shape();
    check_scalar<Scalar>(shape);
    require_memory(static_cast<double>(shape.rows) * static_cast<double>(shape.cols) * sizeof(Scalar));
    if constexpr (rank_of<View> == 1) {
      if (shape.rows != 1 && shape.cols != 1) fail("it is ", shape.rows, " x ", shape.cols, ", which is not a vector");
      result = decltype(result)("pyknos::array", shape.rows * shape.cols);
    } else {
      result = decltype(result)("pyknos::array", shape.rows, shape.cols);
    }
    const auto host = Kokkos::create_mirror_view(result);
    for_each_row(source, [&](const SourceRow& row) {
      for (std::int64_t i = 0; i < row.length; ++i) {
        if constexpr (rank_of<View> == 1) {
          host(row.index + row.columns[i]) = value_at<Scalar>(row, i, shape.complex);
        } else {
          host(row.index, row.columns[i]) = value_at<Scalar>(row, i, shape.complex);
        }
      }
    });
    Kokkos::deep_copy(result, host);
  });
  return result;
}

}  // namespace pyknos::detail
