/// Between the set-up's block matrices and the rows that the rest of the library knows.
#pragma once

#include "products.hpp"

#include <pyknos/core/detail/input/produced_rows.hpp>
#include <pyknos/graph/detail/orderings.hpp>
#include <pyknos/solvers/detail/multigrid/level_matrix.hpp>

namespace pyknos::detail::amg {

enum class Diagonal { anywhere, first };

/// Calls f with a zero of the scalar type, which is real or complex as T is.
template <class T, class F>
void with_precision(ScalarKind scalar, const F& f) {
  scalar == scalar_kind<T> ? f(T()) : f(Narrow<T>());
}

/// Sets `nodes` to the column nodes of a node's rows, in the user's numbering and order.
inline void list_nodes(const Pattern& a, std::int64_t first_row, int height, std::uint32_t width,
                       std::vector<std::uint32_t>& nodes) {
  nodes.clear();
  for (std::int64_t row = first_row; row < first_row + height; ++row) {
    if (row > first_row && std::equal(a.begin(row), a.end(row), a.begin(row - 1), a.end(row - 1))) continue;
    std::uint32_t end_of_last = 0;
    for (const std::uint32_t* column = a.begin(row); column != a.end(row); ++column) {
      if (*column >= end_of_last) end_of_last = (nodes.emplace_back(*column / width) + 1) * width;
    }
    if (row == first_row) continue;
    std::sort(nodes.begin(), nodes.end());
    nodes.erase(std::unique(nodes.begin(), nodes.end()), nodes.end());
  }
}

/// A canonical matrix in blocks, with its rows and columns in these orders. A diagonal block that is to come first is
/// zero if it is missing.
template <class T>
BlockMatrix<T> to_blocks(const Pattern& a, const NodeOrder& rows, const NodeOrder& columns, Diagonal diagonal) {
  const int height = rows.block_size, width = columns.block_size, area = height * width;
  BlockMatrix<T> result(a.rows / height, a.cols / width, height, width);
  const std::int64_t expected = a.rows == 0 ? 0 : a.starts[a.rows] / area + result.rows;
  with_precision<T>(a.scalar, [&](auto zero) {
    const auto* values = static_cast<const decltype(zero)*>(a.values);
    result.fill("pyknos::amg::order", expected, [&](auto& writer, std::int64_t begin, std::int64_t end) PYKNOS_KERNEL {
      std::vector<std::uint32_t> listed;
      const auto row_at = [&](std::int64_t node) {
        return std::int64_t{rows.nodes.user(std::min(node, end - 1))} * height;
      };
      for (std::int64_t node = begin; node < end; ++node) {
        if (!rows.nodes.is_identity()) {
          prefetch(a.starts + row_at(node + 12));
          const std::int64_t ahead = row_at(node + 4), stop = a.starts[ahead + height] + 7;
          for (std::int64_t i = a.starts[ahead]; i < stop; i += 8) {
            prefetch_element(values, i);
            prefetch_element(a.columns, i);
          }
        }
        const std::int64_t first_row = row_at(node);
        if (area > 1) list_nodes(a, first_row, height, width, listed);
        const std::uint32_t* nodes = area > 1 ? listed.data() : a.begin(first_row);
        const std::size_t count = area > 1 ? listed.size() : a.length(first_row);

        // The blocks before the diagonal move up by one, and so do the others if it is missing.
        const std::uint32_t own = rows.nodes.user(node);
        std::size_t before = 0, has_own = 0;
        for (std::size_t i = 0; i < count && diagonal == Diagonal::first; ++i) {
          before += nodes[i] < own ? 1 : 0;
          has_own += nodes[i] == own ? 1 : 0;
        }
        const bool lacks_own = diagonal == Diagonal::first && has_own == 0;
        if (lacks_own) before = count;
        const auto place_of = [&](std::size_t i) {
          return (i + (i < before ? 1 : 0)) * (i != before || has_own == 0 ? 1 : 0);
        };

        const BlockRow<T> row = writer.add(node, count + (lacks_own ? 1 : 0));
        if (area > 1 || lacks_own) std::fill_n(row.values, row.count, T(0));
        if (lacks_own) row.columns()[0] = static_cast<std::uint32_t>(node);
        for (std::size_t i = 0; i < count; ++i) {
          row.columns()[place_of(i)] = columns.nodes.inner(nodes[i]);
          if (area == 1) row.values[place_of(i)] = T(values[a.starts[first_row] + i]);
        }
        for (int k = 0; k < height && area > 1; ++k) {
          std::uint32_t entry = a.starts[first_row + k];
          for (std::size_t i = 0; i < count; ++i) {
            T* const block_row = row.values + place_of(i) * area + k * width;
            const std::uint32_t first = nodes[i] * width, stop = a.starts[first_row + k + 1];
            for (; entry < stop && a.columns[entry] < first + width; ++entry)
              block_row[a.columns[entry] - first] = T(values[entry]);
          }
        }
      }
    });
  });
  return result;
}

/// Which blocks of a matrix to take.
enum class Part { all, off_diagonal };

/// The matrix as unsorted rows of a scalar type, which are produced when an encoder asks for whole rows. They share the
/// matrix.
template <class T>
CrsInput to_rows(const Shared<T>& matrix, Part part, ScalarKind scalar) {
  const BlockMatrix<T>& a = *matrix;
  const std::uint32_t skipped = part == Part::off_diagonal ? 1 : 0;
  HostArray<std::int64_t> lengths(a.rows * a.height + 1);
  for_each_index("pyknos::amg::rows", a.rows, [&](std::int64_t node) {
    std::fill_n(&lengths[node * a.height + 1], a.height, std::int64_t{a[node].length - skipped} * a.width);
  });
  CrsInput rows = from_lengths(a.cols * a.width, scalar, std::move(lengths));
  with_precision<T>(scalar, [&](auto zero) {
    with_sides<T>(1, 1, a.area(), [&](auto /*height*/, auto /*inner*/, auto area) {
      using Scalar = decltype(zero);
      rows.produce = [matrix, skipped, area](RowBlock& block) {
        constexpr bool is_scalar = std::is_same_v<decltype(area), Constant<1>>;
        const int height = is_scalar ? 1 : matrix->height, width = is_scalar ? 1 : matrix->width;
        block.columns.resize(block.size());
        block.own_values.resize(block.size() * sizeof(Scalar));
        std::int64_t* columns = block.columns.data();
        auto* values = reinterpret_cast<Scalar*>(block.own_values.data());
        for (std::int64_t number = block.first_row, end = number + block.rows(); number < end; ++number) {
          const BlockRow<T> row = (*matrix)[number / height];
          const T* const from = row.values + number % height * width;
          for (std::size_t i = skipped; i < row.length; ++i) {
            for (int j = 0; j < width; ++j) {
              *columns++ = std::int64_t{row.columns()[i]} * width + j;
              *values++ = Scalar(from[i * area + j]);
            }
          }
        }
      };
    });
  });
  return rows;
}

}  // namespace pyknos::detail::amg
