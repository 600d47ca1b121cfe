/// The interface that Chebyshev, L1Jacobi, Hierarchy and Amg share.
#pragma once

#include <pyknos/solvers/detail/multigrid/multilevel.hpp>
#include <pyknos/solvers/detail/vectors/any_order.hpp>
#include <pyknos/solvers/detail/vectors/any_vectors.hpp>

namespace pyknos::detail {

/// The Matrix that `compress` makes of a Crs.
template <class Crs>
using CompressedOf =
    Matrix<typename Crs::non_const_value_type, typename Crs::non_const_ordinal_type, typename Crs::device_type>;

template <class Compressed, class Crs>
CrsInput input_for(const Crs& a, const char* caller) {
  static_assert(std::is_same_v<typename Compressed::value_type, typename Crs::non_const_value_type>,
                "pyknos: a preconditioner and its matrices must have the same scalar type");
  return canonical_input(a, caller);
}

/// to[i] = table[from[i]], or to[from[i]] = i without a table. A null `from` is the identity.
struct ComposeOrders {
  std::uint32_t* to;
  const std::uint32_t *from, *table;

  KOKKOS_FUNCTION void operator()(std::int64_t i) const {
    const auto place = from == nullptr ? static_cast<std::uint32_t>(i) : from[i];
    if (table == nullptr) {
      to[place] = static_cast<std::uint32_t>(i);
    } else {
      to[i] = table[place];
    }
  }
};

/// Copies share their levels, and serve one call at a time.
template <class Compressed>
class MultilevelPreconditioner : public TakesAnyOrder<Compressed> {
 public:
  using Vector = VectorOf<Compressed>;            ///< A View of rank 1 in the matrix's memory space.
  using ConstVector = ConstVectorOf<Compressed>;  ///< The same for reading only.

  /// Applies the preconditioner.
  /// @param r A View of rank 1 or 2 in any layout.
  /// @param z One of the same extents, which is set to an approximation of A^-1 r.
  /// @throws Error If the vectors do not have the length of the matrix, or overlap.
  void operator()(const InputOf<Compressed>& r, const OutputOf<Compressed>& z) const {
    columns_(caller_, levels()[0].rows, r, z, in_order(nullptr, levels()[0].rows));
  }

  /// @return What was made of each level, the finest first.
  const std::vector<LevelInfo>& levels() const { return (*cycle_)->levels; }

  /// @return The size of all levels, without the cycle's three vectors on each.
  std::size_t bytes() const {
    std::size_t sum = 0;
    for (const LevelInfo& level : levels()) sum += level.bytes;
    return sum;
  }

 protected:
  using Scalar = typename Compressed::value_type;
  using Device = typename Compressed::device_type;

  explicit MultilevelPreconditioner(const char* caller) : caller_(caller) {}

  /// If this throws, the levels are as they were.
  void set_levels(HostLevels host) { *cycle_ = make_multilevel<Scalar, Device>(std::move(host)); }

  void adopt(const std::vector<GivenLevel>& given, const HierarchyOptions& options, Below below) {
    const Region region((std::string(caller_) + "::setup").c_str());
    set_levels(adopt_levels(given, options, below, caller_));
  }

 private:
  using Cycle = std::shared_ptr<const Multilevel<Scalar, Device>>;

  typename TakesAnyOrder<Compressed>::Apply in_order(const std::uint32_t* user_rows, std::int64_t rows) const override {
    if (const std::int64_t own = levels()[0].rows; rows != own)
      fail(caller_, ": the matrix is ", own, " x ", own, ", but the vectors have ", rows, " elements");
    OrderView<Device> places = (*cycle_)->user_rows;
    if (user_rows != nullptr) {
      const OrderView<Device> inverse(uninitialised("pyknos::order"), rows),
          composed(uninitialised("pyknos::order"), rows);
      Kokkos::parallel_for("pyknos::order", over<Compressed>(rows), ComposeOrders{inverse.data(), user_rows, nullptr});
      Kokkos::parallel_for("pyknos::order", over<Compressed>(rows),
                           ComposeOrders{composed.data(), or_null(places), inverse.data()});
      places = composed;
    }
    return [cycle = *cycle_, places](const ConstVector& r, const Vector& z) {
      cycle->apply(r.data(), z.data(), or_null(places));
    };
  }

  const char* caller_;
  std::shared_ptr<Cycle> cycle_ = std::make_shared<Cycle>();
  ColumnByColumn<Compressed> columns_;
};

}  // namespace pyknos::detail
