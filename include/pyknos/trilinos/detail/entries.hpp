/// What Tpetra::RowMatrix asks of a matrix's values, other than the product.
#pragma once

#include <pyknos/matrix/decompress.hpp>
#include <pyknos/solvers/diagonal.hpp>
#include <pyknos/trilinos/detail/distributed.hpp>

#include <Tpetra_Vector.hpp>

#include <cmath>

namespace pyknos::detail {

template <class Matrix, class Vector>
void copy_global_diagonal(const Matrix& a, Vector& result) {
  const auto rows = a.local.numRows();
  if (result.getLocalLength() != static_cast<std::size_t>(rows)) {
    fail("pyknos::tpetra::Matrix::getLocalDiagCopy: this rank has ", rows, " rows, but the vector has ",
         result.getLocalLength());
  }
  if (a.columns_begin_with_rows()) {
    const auto view = result.getLocalViewDevice(Tpetra::Access::ReadWrite);
    return Kokkos::deep_copy(Kokkos::subview(view, Kokkos::ALL, 0), pyknos::diagonal(a.local));
  }
  const auto view = result.getLocalViewHost(Tpetra::Access::ReadWrite);
  for (typename Vector::local_ordinal_type row = 0; row < rows; ++row) {
    const std::int64_t column = a.column_map->getLocalElement(a.row_map->getGlobalElement(row));
    view(row, 0) = a.read_row(row, [&](std::size_t size, const std::int64_t* columns, const auto* values) {
      const std::int64_t* found = std::find(columns, columns + size, column);
      return found == columns + size ? typename Matrix::Value(0) : values[found - columns];
    });
  }
}

template <class Matrix>
auto frobenius_norm(const Matrix& a) {
  using std::abs;
  Real<typename Matrix::Value> squares = 0;
  for (typename Matrix::Local::ordinal_type row = 0; row < a.local.numRows(); ++row) {
    a.read_row(row, [&](std::size_t size, auto, const auto* values) {
      for (std::size_t i = 0; i < size; ++i) squares += abs(values[i]) * abs(values[i]);
    });
  }
  return std::sqrt(reduce(a.comm(), Teuchos::REDUCE_SUM, squares));
}

template <class Crs, class Factors>
struct ScaleEntries {
  Crs crs;
  Factors factors;
  bool by_row;

  KOKKOS_FUNCTION void operator()(std::int64_t row) const {
    for (auto i = crs.graph.row_map(row); i < crs.graph.row_map(row + 1); ++i) {
      crs.values(i) *= factors(by_row ? row : crs.graph.entries(i), 0);
    }
  }
};

/// Scales the rows by a vector on the row or range map, or the columns by one on the column or domain map.
template <class Matrix, class Vector>
void scale_entries(Matrix& a, const Vector& x, bool by_row) {
  const auto& inner = by_row ? a.row_map : a.column_map;
  Vector factors(inner);
  if (x.getMap()->isSameAs(*inner)) {
    Tpetra::deep_copy(factors, x);
  } else if (!x.getMap()->isSameAs(by_row ? *a.range_map : *a.domain_map)) {
    fail("pyknos::tpetra::Matrix::", by_row ? "leftScale" : "rightScale", ": the vector must be on the ",
         by_row ? "row or range" : "column or domain", " map");
  } else if (by_row) {
    factors.doImport(x, *a.exporter, Tpetra::INSERT);
  } else {
    factors.doImport(x, *a.importer, Tpetra::INSERT);
  }
  constexpr const char* caller = "pyknos::tpetra::Matrix";
  a.replace_values(caller, [&] {
    using Crs = typename Matrix::Crs::local_matrix_device_type;
    auto crs = pyknos::decompress<Crs>(a.local);
    auto view = factors.getLocalViewDevice(Tpetra::Access::ReadOnly);
    Kokkos::parallel_for("pyknos::scale_entries", over<typename Matrix::Local>(crs.numRows()),
                         ScaleEntries<Crs, decltype(view)>{crs, view, by_row});
    return given_input(crs, caller);
  });
}

}  // namespace pyknos::detail
