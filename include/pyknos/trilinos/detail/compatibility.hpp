/// All that differs among the versions of Trilinos from 13.2 on.
///
/// Later versions rename getNode* to getLocal*, drop the overloads that take an ArrayView, and add getBlockSize.
/// Nothing here says `override`, since which functions the base classes have depends on the version.
#pragma once

#include <pyknos/trilinos/detail/checks.hpp>

#include <Tpetra_CrsMatrix.hpp>
#include <Tpetra_RowGraph.hpp>
#include <Tpetra_RowMatrix.hpp>
#include <Trilinos_version.h>

namespace pyknos::detail {

#if TRILINOS_MAJOR_MINOR_VERSION <= 130200
template <class Map>
std::size_t local_size(const Map& map) {
  return map.getNodeNumElements();
}
#else
template <class Map>
std::size_t local_size(const Map& map) {
  return map.getLocalNumElements();
}
#endif

// NOLINTBEGIN(modernize-use-override)

template <class Interface>
class LocalCounts : public Interface {
 public:
  virtual std::size_t getLocalNumRows() const = 0;
  virtual std::size_t getLocalNumCols() const = 0;
  virtual std::size_t getLocalNumEntries() const = 0;
  virtual std::size_t getLocalMaxNumRowEntries() const = 0;

#if TRILINOS_MAJOR_VERSION < 14
  std::size_t getNodeNumRows() const { return getLocalNumRows(); }
  std::size_t getNodeNumCols() const { return getLocalNumCols(); }
  std::size_t getNodeNumEntries() const { return getLocalNumEntries(); }
  std::size_t getNodeMaxNumRowEntries() const { return getLocalMaxNumRowEntries(); }
#endif
};

/// Tpetra::RowGraph as later versions have it.
template <class LO, class GO, class Node>
class GraphInterface : public LocalCounts<Tpetra::RowGraph<LO, GO, Node>> {
#if TRILINOS_MAJOR_VERSION < 14
  using Base = Tpetra::RowGraph<LO, GO, Node>;

 public:
  using Base::getGlobalRowCopy;
  using Base::getLocalRowCopy;

  void getLocalRowCopy(LO row, const Teuchos::ArrayView<LO>& columns, std::size_t& count) const {
    typename Base::nonconst_local_inds_host_view_type view(columns.getRawPtr(), columns.size());
    getLocalRowCopy(row, view, count);
  }

  void getGlobalRowCopy(GO row, const Teuchos::ArrayView<GO>& columns, std::size_t& count) const {
    typename Base::nonconst_global_inds_host_view_type view(columns.getRawPtr(), columns.size());
    getGlobalRowCopy(row, view, count);
  }
#endif
};

/// Tpetra::RowMatrix as later versions have it.
template <class Scalar, class LO, class GO, class Node>
class MatrixInterface : public LocalCounts<Tpetra::RowMatrix<Scalar, LO, GO, Node>> {
 public:
  LO getBlockSize() const { return 1; }

#if TRILINOS_MAJOR_VERSION < 14
 private:
  using Base = Tpetra::RowMatrix<Scalar, LO, GO, Node>;

  static typename Base::nonconst_values_host_view_type view_of(const Teuchos::ArrayView<Scalar>& values) {
    return typename Base::nonconst_values_host_view_type(
        reinterpret_cast<typename Base::impl_scalar_type*>(values.getRawPtr()), values.size());
  }

 public:
  using Base::getGlobalRowCopy;
  using Base::getGlobalRowView;
  using Base::getLocalRowCopy;
  using Base::getLocalRowView;

  void getLocalRowCopy(LO row, const Teuchos::ArrayView<LO>& columns, const Teuchos::ArrayView<Scalar>& values,
                       std::size_t& count) const {
    typename Base::nonconst_local_inds_host_view_type column_view(columns.getRawPtr(), columns.size());
    auto value_view = view_of(values);
    getLocalRowCopy(row, column_view, value_view, count);
  }

  void getGlobalRowCopy(GO row, const Teuchos::ArrayView<GO>& columns, const Teuchos::ArrayView<Scalar>& values,
                        std::size_t& count) const {
    typename Base::nonconst_global_inds_host_view_type column_view(columns.getRawPtr(), columns.size());
    auto value_view = view_of(values);
    getGlobalRowCopy(row, column_view, value_view, count);
  }

  void getLocalRowView(LO, Teuchos::ArrayView<const LO>&, Teuchos::ArrayView<const Scalar>&) const {
    refuse_row_view();
  }
  void getGlobalRowView(GO, Teuchos::ArrayView<const GO>&, Teuchos::ArrayView<const Scalar>&) const {
    refuse_row_view();
  }
#endif
};

// NOLINTEND(modernize-use-override)

}  // namespace pyknos::detail
