/// A multigrid as another library has set it up. Each part comes as a function, and also as data if Pyknos knows its
/// kind.
#pragma once

#include <pyknos/trilinos/detail/multigrid/smoother_kind.hpp>
#include <pyknos/trilinos/detail/source.hpp>

namespace pyknos::detail {

template <class Crs>
using MultiVectorOf = Tpetra::MultiVector<typename Crs::scalar_type, typename Crs::local_ordinal_type,
                                          typename Crs::global_ordinal_type, typename Crs::node_type>;

template <class Crs>
struct PlainOperator {
  Teuchos::RCP<const typename Crs::map_type> from{}, to{};
  std::function<void(const MultiVectorOf<Crs>& x, MultiVectorOf<Crs>& y)> apply{};  ///< Empty if there is no operator.
  Teuchos::RCP<const Crs> matrix{};                                                 ///< Null if it is of another kind.
  bool is_stored = true;  ///< False for a transpose that was made only to be compressed.
};

template <class Crs>
struct PlainSmoother : SmootherKind {
  /// Empty if there is no smoother.
  std::function<void(const MultiVectorOf<Crs>& b, MultiVectorOf<Crs>& x, bool from_zero)> apply{};
};

/// A rank that takes no part in a level has that as its last one, without a matrix.
template <class Crs>
struct PlainLevel {
  PlainOperator<Crs> a{};
  PlainOperator<Crs> p{}, r{};  ///< From and to the next level.
  /// Takes the results of r's matrix to their owners on the next level, if those are others. `apply` includes it.
  Teuchos::RCP<const typename Crs::import_type> rebalance{};
  PlainSmoother<Crs> before{}, after{};
  int cycle_index = 1;  ///< How often the next level is visited.
  double p_factor = 1;  ///< Multiplies the results of p.
};

}  // namespace pyknos::detail
