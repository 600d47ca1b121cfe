/// The prolongator of smoothed aggregation, P = (I - damping A) T. The columns of T are the near-null vectors B, cut
/// off outside one aggregate and made orthonormal.
#pragma once

#include "aggregates.hpp"

namespace pyknos::detail::amg {

/// Some vectors, row by row.
template <class T>
struct NearNullVectors {
  HostArray<T> values;
  int count = 0;
};

template <class T>
class Prolongation {
 public:
  Prolongation(const BlockMatrix<T>& a, const Aggregates& aggregates, const NearNullVectors<T>& near_null)
      : coarse{HostArray<T>(aggregates.count * near_null.count * near_null.count), near_null.count},
        a_(a),
        aggregates_(aggregates),
        fine_(near_null.values),
        normalisers_(coarse.values.size()) {
    const HostArray<std::uint32_t> members(a.rows);
    const auto key_of = [&](std::int64_t node) {
      return std::min<std::int64_t>(aggregates.of_node[node], aggregates.count);
    };
    const std::vector<std::uint32_t> starts = sort_by_key(a.rows, aggregates.count + 1, key_of, members.data());
    with_sides<T>(a.height, a.height, coarse.count, [&](auto height, auto /*inner*/, auto width) {
      for_each_index(label, aggregates.count, [&](std::int64_t number) {
        Block<T, decltype(width)> gram, w;
        Block<T, decltype(width), decltype(height)> adjoint_rows;
        std::fill_n(gram, width * width, T(0));
        for (std::uint32_t i = starts[number]; i < starts[number + 1]; ++i) {
          const T* const rows = &fine_[std::int64_t{members[i]} * height * width];
          adjoin(adjoint_rows, rows, height, width);
          multiply_add(gram, adjoint_rows, rows, width, height, width);
        }
        // Two nodes cannot tell a rotation about their axis from no motion, so vectors may be dependent here.
        if (!orthonormalise(w, gram, width, 0, 1e-11)) std::fill_n(w, width * width, T(0));
        adjoin(&normalisers_[number * width * width], w, width, width);
        multiply(&coarse.values[number * width * width], w, gram, width, width, width);
      });
    });
  }

  /// A block that is smaller than `least` times the node's own rows of B is added to that of the node's own aggregate.
  /// That keeps P sparse and follows any anisotropy, and P still reproduces B wherever A takes B to zero.
  BlockMatrix<T> smoothed(double damping, double least) const {
    BlockMatrix<T> p(a_.rows, aggregates_.count, a_.height, coarse.count);
    with_sides<T>(p.height, p.height, p.width, [&](auto height, auto /*inner*/, auto width) {
      p.fill(label, a_.blocks() / 2, [&](auto& writer, std::int64_t begin, std::int64_t end) PYKNOS_KERNEL {
        const auto area = area_of(height, width);
        const auto spare = static_cast<std::uint32_t>(p.cols);  // Stands for no aggregate.
        const auto aggregate_of = [&](std::int64_t node) { return std::min(aggregates_.of_node[node], spare); };
        Accumulator<T, decltype(area)> sums(p.cols + 1, area);
        std::vector<std::uint32_t> columns;
        std::vector<T> blocks;
        for (std::int64_t node = begin; node < end; ++node) {
          const BlockRow<T> row = a_[node];
          const std::uint32_t own = aggregate_of(node);
          const T* const own_rows = &fine_[node * area];
          sums[own];
          for (std::size_t i = 1; i < row.length && damping != 0; ++i) {
            const std::int64_t other = row.columns()[i];
            multiply_add(sums[aggregate_of(other)], row.values + i * height * height, &fine_[other * area], height,
                         height, width);
          }
          if (columns.size() <= sums.size()) {
            columns.resize(2 * sums.size());
            blocks.resize(columns.size() * area);
          }
          columns[0] = own;
          for (int k = 0; k < area; ++k) blocks[k] = (1 - damping) * own_rows[k];
          std::size_t count = 1;
          const double small = least * least * sum_of_squares(own_rows, area);
          sums.drain([&](std::uint32_t column, const T* sum) {
            const bool stays =
                (column != own) & (column != spare) & (damping * damping * sum_of_squares(sum, area) > small);
            const double to_own = (!stays & (column != spare)) * damping;
            for (int k = 0; k < area; ++k) {
              blocks[count * area + k] = -damping * sum[k];
              blocks[k] -= to_own * sum[k];
            }
            columns[count] = column;
            count += stays ? 1 : 0;
          });
          for (const bool is_too_long = count > most_blocks; is_too_long && count > 1; --count) {
            for (int k = 0; k < area; ++k) blocks[k] += blocks[(count - 1) * area + k];
          }
          const BlockRow<T> result = writer.add(node, own == spare ? 0 : count);
          for (std::size_t i = 0; i < result.length; ++i) {
            const T* const normaliser = &normalisers_[std::int64_t{columns[i]} * width * width];
            multiply(result.values + i * area, &blocks[i * area], normaliser, height, width, width);
            result.columns()[i] = columns[i];
          }
        }
      });
    });
    return p;
  }

  /// The coarse level's B, which T takes to the fine one.
  NearNullVectors<T> coarse;

 private:
  static constexpr const char* label = "pyknos::amg::prolongator";
  /// A longer row, such as that of a constraint on all nodes, would make the next matrix dense. It is added up whole.
  static constexpr std::size_t most_blocks = 32;

  const BlockMatrix<T>& a_;
  const Aggregates& aggregates_;
  const HostArray<T>& fine_;
  HostArray<T> normalisers_;  ///< For each aggregate, the block that makes its rows of B orthonormal.
};

}  // namespace pyknos::detail::amg
