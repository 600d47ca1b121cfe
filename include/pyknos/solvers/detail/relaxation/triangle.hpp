/// The part of a Gauss-Seidel sweep that must go in order. chunk_sweep.hpp has the whole.
#pragma once

#include <pyknos/formats/detail/descriptor.hpp>
#include <pyknos/matrix/detail/host/sum_rows.hpp>

#include <algorithm>
#include <utility>
#include <vector>

namespace pyknos::detail {

template <class T>
struct Sweep {
  SumKernel<T, T> sum_rows;
  const T* inverse_diagonal;
  const T* b;
  T* x;
  bool backward;
};

struct ColumnRange {
  std::int64_t first;
  std::uint64_t count;
  bool has(std::int64_t column) const { return static_cast<std::uint64_t>(column - first) < count; }
};

/// The entries of a chunk that couple its rows in the direction of a sweep. Each thread has one.
template <class T>
class Triangle {
 public:
  void start(std::int64_t first_row, int rows, bool backward) {
    first_row_ = first_row;
    rows_ = rows;
    direction_ = backward ? -1 : 1;
    reach_ = 0;
    stretch_ = max_chunk_rows;
    std::fill_n(next_door_, chunk_sums, T(0));
  }

  /// The columns in this row of the diagonals that meet the triangle, if they go on for `length` rows.
  ColumnRange columns_that_meet(std::int64_t row, int length) const {
    if (direction_ > 0) return {first_row_ - length + 1, static_cast<std::uint64_t>(row + length - 1)};
    return {first_row_ + row + 1, static_cast<std::uint64_t>(std::max<std::int64_t>(rows_ - row - 1, 0))};
  }

  bool meets(std::int64_t row, std::int64_t column, int length) const {
    return columns_that_meet(row, length).has(column);
  }

  /// Notes a diagonal of the first row. The one furthest ahead reads the part of x that the sweep has yet to bring into
  /// cache.
  void note_diagonal(std::int64_t column) {
    const std::int64_t offset = column - first_row_;
    if (direction_ * offset > direction_ * reach_) reach_ = offset;
  }

  [[gnu::noinline]] void add(int row, std::int64_t column, const T& value) {
    const auto source = static_cast<int>(column - first_row_);
    if (direction_ * (row - source) == 1) {
      next_door_[row] += value;
    } else {
      entries_[row].emplace_back(source, value);
      groups_[row / pack_size].has_entries = true;
    }
  }

  template <class Value>
  inline PYKNOS_INLINED void add_diagonal(int row, std::int64_t column, const Value& value_in) {
    const auto source = static_cast<int>(column - first_row_);
    if (const int distance = direction_ * (row - source); distance >= pack_size) {
      Pack& pack = new_pack(row, source);
      for (int i = 0; i < pack_size; ++i) pack.values[i] = value_in(i);
    } else if (distance == 1) {
      for (int i = 0; i < pack_size; ++i) next_door_[row + i] += value_in(i);
    } else {
      for (int i = 0; i < pack_size && row + i < rows_; ++i) {
        if (meets(row + i, column + i, 1)) add(row + i, column + i, value_in(i));
      }
    }
  }

  /// Takes a diagonal of the whole chunk. One that reaches back a pack or more is applied from this description.
  void add_constant(const ConstantDiagonal<T>& diagonal) {
    note_diagonal(diagonal.column);
    const std::int64_t distance = direction_ * (first_row_ - diagonal.column);
    if (distance <= 0 || distance >= rows_) return;
    if (distance < pack_size) return add_near(diagonal, distance);
    constants_.push_back(diagonal);
    stretch_ = std::min(stretch_, static_cast<int>(distance) / pack_size * pack_size);
  }

  /// Takes a square block whole, if it meets the triangle. The changes of its other columns are still zero when they
  /// are read. A node's blocks must come together.
  [[gnu::noinline]] void add_block(int row, std::int64_t column, int height, const T* values, bool transposed) {
    if (!meets(direction_ > 0 ? row + height - 1 : row, direction_ > 0 ? column : column + height - 1, 1)) return;
    if (blocks_.empty() || blocks_.back().row != row) {
      for (int i = row; i < std::min(row + height, rows_); ++i) {
        first_block_[i] = static_cast<int>(blocks_.size());
        groups_[i / pack_size].has_entries = true;
      }
    }
    Block& block = blocks_.emplace_back();
    block.row = row;
    block.source = static_cast<int>(column - first_row_);
    block.height = height;
    block.transposed = transposed;
    block.values = values;
  }

  /// Updates the chunk's part of x, given its products with the x before, and leaves the triangle empty.
  void solve(const Sweep<T>& sweep, T* sums) {
    const int padded = round_up(rows_, pack_size);
    T room[max_chunk_rows + 2 * pack_size];
    T* change = room + pack_size;
    std::fill_n(room, pack_size + (blocks_.empty() ? 0 : padded), T(0));
    std::fill_n(change + padded, pack_size, T(0));
    direction_ > 0 ? substitute<1>(sweep, sums, change) : substitute<-1>(sweep, sums, change);
    for (int i = 0; i < rows_; ++i) sweep.x[first_row_ + i] += change[i];
    blocks_.clear();
    constants_.clear();
  }

 private:
  struct Entry {
    Entry(int from, const T& coupling) : source(from), value(coupling) {}
    int source;
    T value;
  };
  struct Pack {
    explicit Pack(int first_source) : source(first_source) {}
    int source;
    T values[pack_size];
  };
  struct Block {
    int row, source, height;
    bool transposed;
    const T* values;
  };
  struct Group {
    std::vector<Pack> packs;
    bool has_entries = false;
  };

  [[gnu::noinline]] Pack& new_pack(int row, int source) { return groups_[row / pack_size].packs.emplace_back(source); }

  /// Calls f(first, last + 1) for each run of rows between begin and end that have an entry in a diagonal.
  template <class F>
  static inline PYKNOS_INLINED void for_each_run(const ConstantDiagonal<T>& diagonal, int begin, int end, const F& f) {
    for (int row = begin; row < end; ++row) {
      const int first = row;
      while (row < end && (diagonal.rows_from(row) & 1U) != 0)
        row += __builtin_ctzll(~std::uint64_t{diagonal.rows_from(row)});
      f(first, std::min(row, end));
    }
  }

  [[gnu::noinline]] void add_near(const ConstantDiagonal<T>& diagonal, std::int64_t distance) {
    for_each_run(diagonal, 0, rows_, [&, value = diagonal.value](int begin, int end) PYKNOS_INLINED {
      if (distance == 1) {
        for (int row = begin; row < end; ++row) next_door_[row] += value;
        return;
      }
      for (int row = begin; row < end; ++row) {
        if (meets(row, diagonal.column + row, 1)) add(row, diagonal.column + row, value);
      }
    });
  }

  /// Adds the constant diagonals times the changes so far to the sums of the stretch that a group begins.
  [[gnu::noinline]] void add_constants(int first, T* __restrict sums, const T* __restrict change) const {
    const int low = direction_ > 0 ? first : first + pack_size - stretch_;
    for (const ConstantDiagonal<T>& diagonal : constants_) {
      const auto offset = static_cast<int>(diagonal.column - first_row_);
      for_each_run(diagonal, std::max({low, 0, -offset}), std::min({low + stretch_, rows_, rows_ - offset}),
                   [&, value = diagonal.value](int begin, int end) PYKNOS_INLINED {
                     for (int row = begin; row < end; ++row) sums[row] += value * change[row + offset];
                   });
    }
  }

  /// A row's blocks times the changes so far. It forgets them.
  T blocks_times(int row, const T* change) {
    T sum(0);
    const int first = std::exchange(first_block_[row], none);
    if (first == none) return sum;
    const int node = blocks_[first].row;
    for (auto block = blocks_.begin() + first; block != blocks_.end() && block->row == node; ++block) {
      const int step = block->transposed ? block->height : 1;
      const T* values = block->values + (row - node) * (block->transposed ? 1 : block->height);
      T part(0);
      for (int j = 0; j < block->height; ++j) part += values[j * step] * change[block->source + j];
      sum += part;
    }
    return sum;
  }

  template <int Direction>
  void substitute(const Sweep<T>& sweep, T* sums, T* change) {
    const int groups = round_up(rows_, pack_size) / pack_size;
    T last(0);
    for (int n = 0, next_stretch = stretch_; n < groups; ++n) {
      const int first = (Direction > 0 ? n : groups - 1 - n) * pack_size;
      if (n * pack_size == next_stretch) {
        add_constants(first, sums, change);
        next_stretch += stretch_;
      }
      Group& group = groups_[first / pack_size];
      const T* b = sweep.b + first_row_ + first;
      const T* inverse = sweep.inverse_diagonal + first_row_ + first;
      // This loop waits on its own results, which leaves time to fetch for the next chunk.
      prefetch(b, Direction * max_chunk_rows * static_cast<int>(sizeof(T)));
      prefetch(inverse, Direction * max_chunk_rows * static_cast<int>(sizeof(T)));
      prefetch(sweep.x + first_row_ + first + reach_, Direction * max_chunk_rows * static_cast<int>(sizeof(T)));
      T own[pack_size] = {};
      T scale[pack_size] = {};
      const auto load = [&](auto count) {
        for (int i = 0; i < count; ++i) own[i] = b[i] - sums[first + i];
        for (int i = 0; i < count; ++i) scale[i] = inverse[i];
      };
      first + pack_size <= rows_ ? load(Constant<pack_size>()) : load(rows_ - first);
      for (const Pack& pack : group.packs) {
        for (int i = 0; i < pack_size; ++i) own[i] -= pack.values[i] * change[pack.source + i];
      }
      T coupling[pack_size];
      for (int i = 0; i < pack_size; ++i) coupling[i] = next_door_[first + i] * scale[i];
      if (group.has_entries) {
        for (int step = 0; step < pack_size; ++step) {
          const int i = Direction > 0 ? step : pack_size - 1 - step;
          for (const Entry& entry : entries_[first + i]) own[i] -= entry.value * change[entry.source];
          entries_[first + i].clear();
          own[i] -= blocks_times(first + i, change);
          change[first + i] = last = own[i] * scale[i] - coupling[i] * last;
        }
      } else {
        for (int i = 0; i < pack_size; ++i) own[i] = own[i] * scale[i];
        // Two rows at a time, which halves the chain of dependent operations.
        for (int step = 0; step < pack_size; step += 2) {
          const int i = Direction > 0 ? step : pack_size - 1 - step;
          const int j = i + Direction;
          change[first + i] = own[i] - coupling[i] * last;
          change[first + j] = last = (own[j] - coupling[j] * own[i]) + coupling[j] * coupling[i] * last;
        }
      }
      group.packs.clear();
      group.has_entries = false;
    }
  }

  std::int64_t first_row_ = 0;
  int rows_ = 0;
  int direction_ = 1;
  std::int64_t reach_ = 0;
  int stretch_ = max_chunk_rows;  ///< No diagonal in `constants_` couples two rows of a stretch this long.
  T next_door_[chunk_sums];       ///< The entry that couples a row to the one just before it.
  Group groups_[chunk_sums / pack_size];
  std::vector<Entry> entries_[max_chunk_rows];
  std::vector<Block> blocks_;
  std::vector<ConstantDiagonal<T>> constants_;
  static constexpr int none = -1;
  std::vector<int> first_block_ = std::vector<int>(max_chunk_rows, none);
};

}  // namespace pyknos::detail
