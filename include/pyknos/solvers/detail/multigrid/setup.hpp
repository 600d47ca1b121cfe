/// The set-up of a multigrid, which runs on the host's threads and is compiled once. cycle_preconditioner.hpp takes its
/// result to a device.
///
/// Each level is put in an order with good locality, and in a basis in which the diagonal blocks of its matrix are the
/// identity: left A right = I + N. Only N is stored, and the transfers take in the changes of basis. So every number is
/// near 1 whatever the scale of the problem, and a smoother by blocks costs no more than a pointwise one.
#pragma once

#include <pyknos/graph/detail/permutation.hpp>
#include <pyknos/solvers/detail/multigrid/level_matrix.hpp>

namespace pyknos::detail {

struct HostLevel {
  LevelInfo info{};             ///< Without its bytes.
  LevelMatrix a{};              ///< N, or the inverse of I + N if the level is solved directly.
  LevelMatrix p{}, r{};         ///< From and to the next level, if there is one.
  std::vector<double> steps{};  ///< The smoother takes x += step W (b - x - N x) for each.
  HostArray<double> weights{};  ///< W, or empty for the identity.
  int cycle_index = 1;          ///< How often the next level is visited: 1 in a V-cycle, and 2 in a W-cycle.
};

struct HostLevels {
  std::vector<HostLevel> levels;
  bool is_narrow = false;  ///< Whether the cycle's vectors are floats.
  Permutation order;       ///< Of the finest level's rows.
  /// The finest level's change of basis, with a block of real or complex doubles per node. If `right` is null, its
  /// blocks are the adjoints of those of `left`, multiplied by `sign`.
  std::shared_ptr<const void> left, right;
  int sign = 1;
};

/// Vectors that the matrix takes nearly to zero, or the coordinates of its nodes. They are in the user's order, row
/// by row, as doubles or pairs of them.
struct NearNullInput {
  std::int64_t rows = 0, count = 0;
  bool are_coordinates = false;
  bool is_complex = false;
  std::vector<double> numbers{};
};

/// What an Amg keeps for its next set-up: the order and the near-null vectors.
struct AmgPlan;

/// Receives the matrix with its rows and columns in the order of the finest level, and with unsorted rows. A set-up
/// that is given such a function leaves the permutation to its caller.
using TakeReordered = std::function<void(const CrsInput& reordered, bool is_hermitian)>;

/// The first set-up, for a canonical matrix.
std::shared_ptr<const AmgPlan> plan_amg(const CrsInput& a, const NearNullInput& near_null, const AmgOptions& options,
                                        HostLevels& result, const TakeReordered& take);

/// A set-up in the recorded order. Throws unless `a` has the pattern that the plan was made for.
HostLevels repeat_amg(const CrsInput& a, const AmgPlan& plan, const TakeReordered& take);

/// Checks a matrix as `repeat_amg` does and hands it over, but makes no levels.
void reorder_matrix(const CrsInput& a, const AmgPlan& plan, const TakeReordered& take);

Permutation planned_order(const AmgPlan& plan);

/// The canonical matrices of a level that the user has made. An `r` without rows stands for the adjoint of `p`.
struct GivenLevel {
  CrsInput a, p{}, r{};
};

/// What follows a last level that is too large to be solved directly.
enum class Below { nothing, aggregate };

HostLevels adopt_levels(const std::vector<GivenLevel>& levels, const HierarchyOptions& options, Below below,
                        const char* caller);

}  // namespace pyknos::detail
