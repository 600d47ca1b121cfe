/// CSR of dense R x C blocks. With blocks of 1 x 1 it is CSR itself.
#pragma once

#include "common.hpp"

namespace pyknos::bench {

/// The blocks that hold an entry, by block row.
struct BlockPattern {
  BlockPattern(const HostRows& a, int height, int width) {
    std::vector<int> last_seen(a.cols / width + 1, -1);
    for (int row = 0; row < a.rows; row += height) {
      for (int i = a.starts(row); i < a.starts(std::min(row + height, a.rows)); ++i) {
        if (std::exchange(last_seen[a.columns(i) / width], row) != row) columns.push_back(a.columns(i) / width);
      }
      std::sort(columns.begin() + starts.back(), columns.end());
      starts.push_back(static_cast<int>(columns.size()));
    }
  }

  std::vector<int> starts{0}, columns;
};

template <class Space, class Index, int R, int C>
struct Bcsr {
  using Team = typename Kokkos::TeamPolicy<Space>::member_type;

  /// The matrix must be at least a block wide: a block that would reach past x is moved left.
  explicit Bcsr(const HostRows& a) : rows(a.rows) {
    const BlockPattern pattern(a, R, C);
    std::vector<Index> first_columns(pattern.columns.size());
    std::vector<double> blocks(pattern.columns.size() * R * C);
    std::vector<std::size_t> block_of(a.cols / C + 1);
    for (int row = 0; row < rows; ++row) {
      for (int b = pattern.starts[row / R]; row % R == 0 && b < pattern.starts[row / R + 1]; ++b) {
        block_of[pattern.columns[b]] = b;
        first_columns[b] = std::min(pattern.columns[b] * C, a.cols - C);
      }
      for (int i = a.starts(row); i < a.starts(row + 1); ++i) {
        const std::size_t b = block_of[a.columns(i) / C];
        blocks[(b * R + row % R) * C + a.columns(i) - first_columns[b]] += a.values(i);
      }
    }
    starts = upload<Space>(std::vector<Index>(pattern.starts.begin(), pattern.starts.end()));
    columns = upload<Space>(first_columns);
    values = upload<Space>(blocks);
    parts = balance<Space>((rows + R - 1) / R, [&](std::int64_t i) { return pattern.starts[i] + 2 * i; });
  }

  std::size_t bytes() const { return bytes_in(starts, columns, values); }

  void launch() const {
    if constexpr (detail::runs_on_host<Space>) {
      Kokkos::parallel_for("bcsr", Kokkos::RangePolicy<Space>(0, parts.size() - 1), *this);
    } else {
      int lanes = 2;
      while (lanes < 32 && 2 * lanes * starts.size() < columns.size()) lanes *= 2;
      const int team = 256 / lanes;
      Kokkos::parallel_for("bcsr", Kokkos::TeamPolicy<Space>((rows + team - 1) / team, team, lanes), *this);
    }
  }

  /// A CPU thread's block rows. Small blocks go several at a time, so that the additions do not wait for each other.
  KOKKOS_FUNCTION void operator()(int part) const {
    constexpr int unroll = R * C < 4 ? 4 / (R * C) : 1;
    const Index* column = columns.data();
    const double* value = values.data();
    for (int block_row = parts(part), last = parts(part + 1); block_row < last; ++block_row) {
      double sums[unroll][R] = {};
      const auto add = [&](std::int64_t b, int u) {
        for (int r = 0; r < R; ++r) {
          double sum = value[(b * R + r) * C] * x[column[b]];
          for (int c = 1; c < C; ++c) sum += value[(b * R + r) * C + c] * x[column[b] + c];
          sums[u][r] += sum;
        }
      };
      const auto look_ahead = [&](std::int64_t b) {
        detail::prefetch(column + b, detail::prefetch_distance);
        for (int i = 0; i < R * C; i += 8) detail::prefetch(value + b * R * C + i, detail::prefetch_distance);
      };
      std::int64_t b = starts(block_row);
      const std::int64_t end = starts(block_row + 1);
      for (look_ahead(b); b + unroll <= end; b += unroll) {
        look_ahead(b + unroll);
        for (int u = 0; u < unroll; ++u) add(b + u, u);
      }
      for (; b < end; ++b) add(b, 0);
      for (int r = 0; r < R; ++r) {
        for (int u = 1; u < unroll; ++u) sums[0][r] += sums[u][r];
        if (block_row * R + r < rows) y[block_row * R + r] = sums[0][r];
      }
    }
  }

  /// A GPU gives each row some lanes, which take its blocks in turn.
  KOKKOS_FUNCTION void operator()(const Team& team) const {
    const int row = team.league_rank() * team.team_size() + team.team_rank();
    if (row >= rows) return;
    const auto add = [&](std::int64_t b, double& sum) {
      for (int c = 0; c < C; ++c) sum += values((b * R + row % R) * C + c) * x[columns(b) + c];
    };
    double total = 0;
    Kokkos::parallel_reduce(Kokkos::ThreadVectorRange(team, starts(row / R), starts(row / R + 1)), add, total);
    Kokkos::single(Kokkos::PerThread(team), [&] { y[row] = total; });
  }

  int rows;
  Array<Index, Space> starts, columns;
  Array<double, Space> values;
  Array<int, Space> parts;
  const double* x = nullptr;
  double* y = nullptr;
};

template <class Space>
Prepared<double, Space> csr64(const HostRows& a) {
  return in_turn<Space>("csr64", Bcsr<Space, std::int64_t, 1, 1>(a));
}

template <class Space, int R, int C>
Prepared<double, Space> bcsr_of(const HostRows& a) {
  return in_turn<Space>("bcsr " + std::to_string(R) + 'x' + std::to_string(C), Bcsr<Space, int, R, C>(a));
}

/// With the shape that gives the fewest bytes, which set the time of a matrix that comes from memory.
template <class Space>
Prepared<double, Space> bcsr(const HostRows& a) {
  struct Shape {
    int height, width;
    Prepared<double, Space> (*build)(const HostRows&);
  };
  const Shape shapes[] = {{2, 1, bcsr_of<Space, 2, 1>},
                          {1, 2, bcsr_of<Space, 1, 2>},
                          {2, 2, bcsr_of<Space, 2, 2>},
                          {3, 3, bcsr_of<Space, 3, 3>},
                          {4, 4, bcsr_of<Space, 4, 4>}};
  const Shape* best = shapes;
  std::size_t least = std::numeric_limits<std::size_t>::max();
  for (const Shape& shape : shapes) {
    if (shape.width > a.cols) continue;
    const BlockPattern pattern(a, shape.height, shape.width);
    const std::size_t bytes = 4 * pattern.starts.size() + (4 + 8 * shape.height * shape.width) * pattern.columns.size();
    if (bytes < least) {
      least = bytes;
      best = &shape;
    }
  }
  return best->build(a);
}

}  // namespace pyknos::bench
