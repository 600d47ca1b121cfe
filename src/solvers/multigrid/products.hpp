/// Products and transposes of block matrices. Each row is summed by one thread in a fixed order, so the results do not
/// depend on the threads.
#pragma once

#include "block_matrix.hpp"

#include <pyknos/graph/detail/sample.hpp>

namespace pyknos::detail::amg {

/// r a p, with the diagonal first. Each row of r a exists only while it is multiplied by p. `a` has square blocks.
template <class T>
BlockMatrix<T> galerkin_product(const BlockMatrix<T>& r, const BlockMatrix<T>& a, const BlockMatrix<T>& p) {
  BlockMatrix<T> c(r.rows, p.cols, r.height, p.width);
  with_sides<T>(a.height, a.height, p.width, [&](auto fine, auto /*inner*/, auto coarse) {
    c.fill("pyknos::amg::product", 64 * c.rows, [&](auto& writer, std::int64_t begin, std::int64_t end) PYKNOS_KERNEL {
      const auto area = area_of(coarse, coarse);
      Accumulator<T, decltype(area_of(coarse, fine))> ra(a.cols, area_of(coarse, fine));
      Accumulator<T, decltype(area)> rap(p.cols, area);
      for (std::int64_t node = begin; node < end; ++node) {
        const BlockRow<T> row = r[node];
        a.prefetch_rows(row.columns(), row.length);
        for (std::size_t i = 0; i < row.length; ++i)
          ra.add(row.values + i * coarse * fine, a[row.columns()[i]], coarse, fine, fine);
        p.prefetch_rows(ra.columns(), ra.size());
        rap[static_cast<std::uint32_t>(node)];
        ra.drain([&](std::uint32_t column, const T* sum) { rap.add(sum, p[column], coarse, fine, coarse); });
        const BlockRow<T> result = writer.add(node, rap.size());
        rap.drain([&, i = std::size_t{0}](std::uint32_t column, const T* sum) mutable {
          for (int k = 0; k < area; ++k) result.values[i * area + k] = sum[k];
          result.columns()[i++] = column;
        });
      }
    });
  });
  return c;
}

/// The entries of r a p, from the patterns of a few of its rows.
template <class T>
double estimate_product_entries(const BlockMatrix<T>& r, const BlockMatrix<T>& a, const BlockMatrix<T>& p) {
  const std::vector<std::int64_t> nodes = sample_places(std::min<std::int64_t>(r.rows / 64 + 1, 32), r.rows);
  Accumulator<T, Constant<0>> ra(a.cols, {}), rap(p.cols, {});
  const auto touch = [](auto& sums, const BlockRow<T>& row) {
    for (std::size_t i = 0; i < row.length; ++i) sums[row.columns()[i]];
  };
  double blocks = 0;
  for (const std::int64_t node : nodes) {
    for (std::size_t i = 0; i < r[node].length; ++i) touch(ra, a[r[node].columns()[i]]);
    ra.drain([&](std::uint32_t column, const T* /*sum*/) { touch(rap, p[column]); });
    rap.drain([&](std::uint32_t /*column*/, const T* /*sum*/) { ++blocks; });
  }
  return blocks * static_cast<double>(r.rows * r.height * p.width) / static_cast<double>(nodes.size());
}

/// The conjugate transpose, with sorted rows.
template <class T>
BlockMatrix<T> adjoint(const BlockMatrix<T>& a) {
  constexpr const char* label = "pyknos::amg::transpose";
  std::vector<std::vector<std::uint32_t>> next(host_threads());
  for_ranges(label, a.rows, [&](int part, std::int64_t begin, std::int64_t end) {
    next[part].resize(a.cols);
    for (std::int64_t node = begin; node < end; ++node)
      std::for_each_n(a[node].columns(), a[node].length, [&](std::uint32_t column) { ++next[part][column]; });
  });
  BlockMatrix<T> result(a.cols, a.rows, a.width, a.height);
  result.fill(label, a.blocks(), [&](auto& writer, std::int64_t begin, std::int64_t end) {
    for (std::int64_t node = begin; node < end; ++node) {
      std::uint32_t length = 0;
      for (auto& counts : next) counts[node] = std::exchange(length, length + counts[node]);
      writer.add(node, length);
    }
  });
  with_sides<T>(a.height, a.height, a.width, [&](auto height, auto /*inner*/, auto width) {
    for_ranges(label, a.rows, [&](int part, std::int64_t begin, std::int64_t end) {
      std::uint32_t* const places = next[part].data();
      for (std::int64_t node = begin; node < end; ++node) {
        const BlockRow<T> row = a[node];
        for (std::size_t i = 0; i < row.length; ++i) {
          const BlockRow<T> to = result[row.columns()[i]];
          const std::size_t place = places[row.columns()[i]]++;
          to.columns()[place] = static_cast<std::uint32_t>(node);
          adjoin(to.values + place * height * width, row.values + i * height * width, height, width);
        }
      }
    });
  });
  return result;
}

/// a x, for a vector.
template <class T>
HostArray<T> product(const BlockMatrix<T>& a, const HostArray<T>& x) {
  HostArray<T> y(a.rows * a.height);
  with_sides<T>(a.height, a.height, a.width, [&](auto height, auto /*inner*/, auto width) {
    for_each_index("pyknos::amg::multiply", a.rows, [&](std::int64_t node) {
      const BlockRow<T> row = a[node];
      T* const sum = &y[node * height];
      std::fill_n(sum, int{height}, T(0));
      for (std::size_t i = 0; i < row.length; ++i)
        multiply_add(sum, row.values + i * height * width, &x[std::int64_t{row.columns()[i]} * width], height, width,
                     Constant<1>());
    });
  });
  return y;
}

/// The sum of the magnitudes in each row.
template <class T>
HostArray<double> row_sums(const BlockMatrix<T>& a) {
  HostArray<double> sums(a.rows * a.height);
  with_sides<T>(a.height, a.height, a.width, [&](auto height, auto /*inner*/, auto width) {
    for_each_index("pyknos::amg::row_sums", a.rows, [&](std::int64_t node) {
      for (int k = 0; k < height; ++k) {
        double sum = 0;
        for (std::size_t at = k * width; at < a[node].count; at += height * width) {
          for (int j = 0; j < width; ++j) sum += magnitude(a[node].values[at + j]);
        }
        sums[node * height + k] = std::min(sum, std::numeric_limits<double>::max());
      }
    });
  });
  return sums;
}

/// Multiplies each block by a square block for its row on the left, and by one for its column on the right. Either
/// array may be null.
template <class T>
void transform(const BlockMatrix<T>& a, const T* left, const T* right) {
  with_sides<T>(a.height, a.height, a.width, [&](auto height, auto /*inner*/, auto width) {
    for_each_index("pyknos::amg::transform", a.rows, [&](std::int64_t node) PYKNOS_KERNEL {
      const BlockRow<T> row = a[node];
      for (std::size_t i = 0; i < row.length; ++i) {
        T* const block = row.values + i * height * width;
        if (left != nullptr) multiply(block, left + node * height * height, block, height, height, width);
        if (right != nullptr)
          multiply(block, block, right + std::size_t{row.columns()[i]} * width * width, height, width, width);
      }
    });
  });
}

}  // namespace pyknos::detail::amg
