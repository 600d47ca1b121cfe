/// Small distributed matrices. Expected values come from Tpetra and Ifpack2 on the uncompressed ones.
#pragma once

#include "solve.hpp"
#include "traffic.hpp"

#include <pyknos/trilinos/tpetra.hpp>

#include <Tpetra_Core.hpp>
#include <gmock/gmock.h>

#include <functional>
#include <limits>
#include <vector>

namespace pyknos::test {

using example::Crs;
using example::GlobalIndex;
using example::Map;
using example::MultiVector;
using example::Operator;
using Teuchos::ParameterList;
using Teuchos::RCP;
using Vector = Tpetra::Vector<>;

inline constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();

inline example::Comm world() { return Tpetra::getDefaultComm(); }
inline int rank() { return world()->getRank(); }
inline int ranks() { return world()->getSize(); }
inline bool is_last_rank() { return rank() == ranks() - 1; }

inline RCP<const Map> map_of(const std::vector<GlobalIndex>& mine) {
  return Teuchos::rcp(new Map(Teuchos::OrdinalTraits<Tpetra::global_size_t>::invalid(), mine.data(),
                              static_cast<int>(mine.size()), 0, world()));
}

/// The indices below `size` that pass a test, in descending order.
inline RCP<const Map> map_where(int size, const std::function<bool(int)>& is_mine) {
  std::vector<GlobalIndex> mine;
  for (int i = size - 1; i >= 0; --i) {
    if (is_mine(i)) mine.push_back(i);
  }
  return map_of(mine);
}

inline RCP<const Map> even(int size) { return example::even_map(world(), size); }
inline RCP<const Map> cyclic(int size) {
  return map_where(size, [](int i) { return i % ranks() == rank(); });
}
inline RCP<const Map> on_last_rank(int size) {
  return map_where(size, [](int) { return is_last_rank(); });
}
inline RCP<const Map> overlapping(int size) {
  return map_where(size, [](int i) { return i % ranks() == rank() || i % 5 == 0; });
}
inline RCP<const Map> replicated(int size) {
  return Teuchos::rcp(new Map(size, 0, world(), Tpetra::LocallyReplicated));
}

struct Shape {
  RCP<const Map> rows, domain, range;
  RCP<const Map> columns{};  ///< Null to let fillComplete choose.
};

inline Shape square(const RCP<const Map>& map) { return {map, map, map}; }

/// An unsymmetric matrix with a dominant diagonal and rows of several lengths. The seed changes only the values.
inline RCP<Crs> irregular(const Shape& shape, double seed = 0) {
  const auto cols = static_cast<GlobalIndex>(shape.domain->getGlobalNumElements());
  auto a = Teuchos::rcp(shape.columns.is_null() ? new Crs(shape.rows, 8) : new Crs(shape.rows, shape.columns, 8));
  for (int i = 0; shape.rows->isNodeLocalElement(i) && cols > 0; ++i) {
    const GlobalIndex row = shape.rows->getGlobalElement(i);
    for (GlobalIndex k = 0; k <= row * row % 7; ++k) {
      const GlobalIndex column = (row + k * k * (1 + row % 11)) % cols;
      const double value = (k == 0 ? 9 : 0) + std::sin(seed + static_cast<double>(3 * row + k));
      a->insertGlobalValues(row, 1, &value, &column);
    }
  }
  a->fillComplete(shape.domain, shape.range);
  return a;
}

/// The values follow from the global indices, so the copies of a replicated vector agree.
inline MultiVector filled(const RCP<const Map>& map, std::size_t vectors, double seed = 0) {
  MultiVector x(map, vectors);
  for (std::size_t j = 0; j < vectors; ++j) {
    const auto values = x.getDataNonConst(j);
    for (int i = 0; i < values.size(); ++i)
      values[i] = std::cos(seed + static_cast<double>(map->getGlobalElement(i) + 17 * j));
  }
  return x;
}

/// Compares this rank's entries, relative to the largest of them. NaN equals nothing.
inline testing::AssertionResult close(const MultiVector& actual, const MultiVector& expected,
                                      double tolerance = 1e-12) {
  for (std::size_t j = 0; j < expected.getNumVectors(); ++j) {
    const auto got = actual.getData(j);
    const auto wanted = expected.getData(j);
    double largest = 1;
    for (const double value : wanted) largest = std::max(largest, std::abs(value));
    for (int i = 0; i < wanted.size(); ++i) {
      if (std::abs(got[i] - wanted[i]) <= tolerance * largest) continue;
      return testing::AssertionFailure() << "rank " << rank() << ", row " << i << ", vector " << j << ": " << got[i]
                                         << " instead of " << wanted[i];
    }
  }
  return testing::AssertionSuccess();
}

inline void expect_same_product(const Operator& actual, const Operator& expected,
                                Teuchos::ETransp mode = Teuchos::NO_TRANS, double alpha = 1, double beta = 0,
                                std::size_t vectors = 1) {
  const bool plain = mode == Teuchos::NO_TRANS;
  const MultiVector x = filled(plain ? expected.getDomainMap() : expected.getRangeMap(), vectors);
  MultiVector wanted = filled(plain ? expected.getRangeMap() : expected.getDomainMap(), vectors, 1);
  MultiVector y(wanted, Teuchos::Copy);
  if (beta == 0) y.putScalar(not_a_number);
  expected.apply(x, wanted, mode, alpha, beta);
  actual.apply(x, y, mode, alpha, beta);
  EXPECT_TRUE(close(y, wanted)) << "mode " << mode << ", alpha " << alpha << ", beta " << beta;
}

/// Columns 3 and 0 of a multivector, whose stride is not constant.
inline RCP<MultiVector> scattered(MultiVector& four) { return four.subViewNonConst(Teuchos::tuple<std::size_t>(3, 0)); }

/// What this rank sends in one product, once the operator's buffers exist.
inline example::Traffic traffic_of_apply(const Operator& a) {
  const MultiVector x = filled(a.getDomainMap(), 1);
  MultiVector y(a.getRangeMap(), 1);
  a.apply(x, y);
  return example::traffic_of([&] { a.apply(x, y); });
}

/// Multiplies each value by a function of its global row and column.
inline void change_values(Crs& a, const std::function<double(GlobalIndex, GlobalIndex)>& factor) {
  a.resumeFill();
  {
    const auto local = a.getLocalMatrixHost();
    for (int i = 0; i < local.numRows(); ++i) {
      for (auto k = local.graph.row_map(i); k < local.graph.row_map(i + 1); ++k)
        local.values(k) *=
            factor(a.getRowMap()->getGlobalElement(i), a.getColMap()->getGlobalElement(local.graph.entries(k)));
    }
  }
  a.fillComplete();
}

inline void expect_error(const std::function<void()>& f, const std::string& text) {
  EXPECT_THAT(f, testing::ThrowsMessage<Error>(testing::HasSubstr(text))) << "on rank " << rank();
}

}  // namespace pyknos::test
