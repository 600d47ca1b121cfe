#pragma once

#include <pyknos/io/detail/matrix_source.hpp>

#include <array>
#include <memory>

namespace pyknos::detail {

/// Points along x, y and z. Rows are numbered with x running fastest.
using Grid = std::array<std::int64_t, 3>;

/// More rows than any memory holds, and few enough that no count of entries can overflow.
inline constexpr int max_rows_log2 = 48;

std::unique_ptr<MatrixSource> hpcg(const Grid& grid);
std::unique_ptr<MatrixSource> laplace7(const Grid& grid);
std::unique_ptr<MatrixSource> diffusion7(const Grid& grid);

// The next generators check the index range before they start. A mesh has 1 or 3 unknowns per node.
std::unique_ptr<MatrixSource> mesh(std::int64_t nodes, int unknowns, const IndexRange& range);
std::unique_ptr<MatrixSource> rmat(std::int64_t scale, const IndexRange& range);
std::unique_ptr<MatrixSource> dense(std::int64_t order, const IndexRange& range);

enum class MeshValues { exact, rounded, complex };

/// A mesh with this many unknowns per node, whose nodes are numbered at random.
std::unique_ptr<MatrixSource> scattered(std::unique_ptr<MatrixSource> mesh, int unknowns, MeshValues values);

}  // namespace pyknos::detail
