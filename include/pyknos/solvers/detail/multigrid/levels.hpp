/// The set-up of a multigrid, which runs on the host's threads and is compiled once. cycle.hpp takes its result to a
/// device.
///
/// Each level is put in an order with good locality, and in a basis in which the diagonal blocks of its matrix are the
/// identity: left A right = I + N. Only N is stored, and the transfers take in the changes of basis. So every number is
/// near 1 whatever the scale of the problem, and a smoother by blocks costs no more than a pointwise one.
#pragma once

#include <pyknos/core/detail/host/arrays.hpp>
#include <pyknos/core/detail/input/crs_input.hpp>
#include <pyknos/formats/detail/layout.hpp>
#include <pyknos/solvers/amg_options.hpp>

namespace pyknos::detail {

/// A matrix in the sliced format, in host memory that it shares with its copies.
struct SlicedMatrix : Encoding {
  std::shared_ptr<const void> owner{};
};

/// Encodes unsorted rows, with their values as they are or as halves. Each of `first_rows` will begin a chunk.
SlicedMatrix in_slices(const CrsInput& rows, bool in_halves, const std::vector<std::int64_t>& first_rows = {});

/// A narrow cycle gets its matrices sliced. Any other gets their unsorted rows in the user's scalar type, to compress.
struct LevelMatrix {
  SlicedMatrix sliced{};
  CrsInput rows{};
  Options options{};
  bool is_named = false;  ///< Whether the user gave those. If not, their format is meant for a CPU.
};

struct HostLevel {
  LevelInfo info{};             ///< Without its bytes.
  LevelMatrix a{};              ///< N, or the inverse of I + N if the level is solved directly.
  LevelMatrix p{}, r{};         ///< From and to the next level, if there is one.
  std::vector<double> steps{};  ///< Each of the smoother's is x += step W (b - x - N x).
  HostArray<double> weights{};  ///< W, or empty for the identity.
  int visits = 1;               ///< How often a visit goes on to the next level.
};

struct HostLevels {
  std::vector<HostLevel> levels;
  bool is_narrow = false;
  /// The user's row for each row of the finest level, or empty if they are the same.
  HostArray<std::uint32_t> user_rows;
  /// The finest level's change of basis, with a block per node, as doubles or pairs of them. If `right` is empty, its
  /// blocks are those of `left`, conjugated, transposed and multiplied by `sign`.
  HostArray<double> left, right;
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

/// What an Amg keeps for its next set-up: the order, the near-null vectors and the aggregates.
struct AmgPlan;

/// Is given the matrix with its rows and columns in the order of the finest level. Its rows are not sorted.
using TakeOrdered = std::function<void(const CrsInput& ordered)>;

/// All matrices that these functions take are canonical.
std::shared_ptr<const AmgPlan> plan_amg(const CrsInput& a, const NearNullInput& near_null, const AmgOptions& options,
                                        HostLevels& result, const TakeOrdered& take = nullptr);

/// Throws unless `a` has the pattern that the plan was made for.
HostLevels repeat_amg(const CrsInput& a, const AmgPlan& plan, const TakeOrdered& take = nullptr);

/// Only hands the matrix over, with the same checks.
void put_in_order(const CrsInput& a, const AmgPlan& plan, const TakeOrdered& take);

/// An `r` without rows stands for the conjugate transpose of `p`.
struct GivenLevel {
  CrsInput a, p{}, r{};
};

/// What follows a last level that is too large to be solved directly.
enum class Below { nothing, aggregate };

HostLevels adopt_levels(const std::vector<GivenLevel>& levels, const HierarchyOptions& options, Below below,
                        const char* caller);

/// Makes the rows that the set-up hands out canonical. Every format but `sliced` needs that.
CrsInput sorted_rows(const CrsInput& unsorted);

}  // namespace pyknos::detail
