/// Gauss-Seidel in exact row order, straight from the compressed bytes of any format.
///
/// A row depends on its own chunk only through the triangle of entries that point to earlier rows of that chunk. So
/// the chunk is first multiplied by x as it stands, with the vector kernels. Then the triangle is decoded, and corrects
/// each row's residual by the changes to those before it. Diagonals that reach back a whole pack do that a pack at a
/// time.
#pragma once

#include <pyknos/matrix/detail/host_kernels.hpp>

namespace pyknos::detail {

template <class T>
struct Sweep {
  SumKernel<T, T> sum_rows;
  const T* inverse_diagonal;
  const T* b;
  T* x;
  bool backward;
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
    std::fill_n(next_door_, chunk_sums, T(0));
  }

  /// Whether a diagonal that has this column in this row, and goes on for `length` rows, meets the triangle.
  bool meets(std::int64_t row, std::int64_t column, int length) const {
    const std::int64_t source = column - first_row_;
    return direction_ * (row - source) > 0 && source > -length && source < rows_;
  }

  /// The range of columns for which that is so.
  std::pair<std::int64_t, std::int64_t> columns_that_meet(std::int64_t row, int length) const {
    if (direction_ > 0) return {first_row_ - length + 1, first_row_ + row};
    return {first_row_ + row + 1, first_row_ + std::max<std::int64_t>(rows_, row + 1)};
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
      entries_[row].push_back({source, value});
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

  /// Updates the chunk's part of x, given its products with the x before, and leaves the triangle empty.
  void solve(const Sweep<T>& sweep, T* sums) {
    const int padded = round_up(rows_, pack_size);
    T room[max_chunk_rows + 2 * pack_size];
    T* change = room + pack_size;
    std::fill_n(room, pack_size, T(0));
    std::fill_n(change + padded, pack_size, T(0));
    direction_ > 0 ? substitute<1>(sweep, sums, change) : substitute<-1>(sweep, sums, change);
    for (int i = 0; i < rows_; ++i) sweep.x[first_row_ + i] += change[i];
  }

 private:
  struct Entry {
    int source;
    T value;
  };
  struct Pack {
    explicit Pack(int first_source) : source(first_source) {}
    int source;
    T values[pack_size];
  };
  struct Group {
    std::vector<Pack> packs;
    bool has_entries = false;
  };

  [[gnu::noinline]] Pack& new_pack(int row, int source) { return groups_[row / pack_size].packs.emplace_back(source); }

  template <int Direction>
  void substitute(const Sweep<T>& sweep, const T* sums, T* change) {
    const int groups = round_up(rows_, pack_size) / pack_size;
    T last(0);
    for (int n = 0; n < groups; ++n) {
      const int first = (Direction > 0 ? n : groups - 1 - n) * pack_size;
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
  T next_door_[chunk_sums];  ///< The entry that couples a row to the one just before it.
  Group groups_[chunk_sums / pack_size];
  std::vector<Entry> entries_[max_chunk_rows];
};

template <class T>
struct CollectTriangle : ConsumerDefaults {
  Triangle<T>& triangle;

  static bool is_full(AllLanes /*mask*/) { return true; }
  static bool is_full(SomeLanes mask) { return mask.bits == 0xFFU; }

  template <class Strip>
  void operator()(const Strip& strip, int /*key*/) const {
    strip.for_each_pack([&](int p, const auto& columns, const auto& values, auto mask) PYKNOS_INLINED {
      const auto rows = strip.rows(p);
      unsigned lanes = 0;
      for (int i = 0; i < (is_leading<std::decay_t<decltype(rows)>> ? pack_size / 2 : pack_size); ++i)
        lanes |= (mask.has(i) & triangle.meets(rows[i], columns[i], 1) ? 1U : 0U) << i;
      for (; lanes != 0; lanes &= lanes - 1) {
        const int i = __builtin_ctz(lanes);
        triangle.add(static_cast<int>(rows[i]), columns[i], to_host_type(values[i]));
      }
    });
  }

  template <class Scalar, class Values, class Packs>
  void operator()(const tiled::DiagonalsStrip<Scalar, Values, Packs>& strip, int /*key*/) const {
    const auto add = [&](int p, Consecutive columns, const auto& values, auto mask) PYKNOS_INLINED {
      const auto row = static_cast<int>(strip.rows(p).first);
      if (mask.end() == 0 || !triangle.meets(row, columns.first, pack_size)) return;
      resolve(values, [&](const auto& resolved) PYKNOS_INLINED {
        if (is_full(mask)) return triangle.add_diagonal(row, columns.first, [&](int i) { return T(resolved[i]); });
        triangle.add_diagonal(row, columns.first, [&](int i) { return mask.has(i) ? T(resolved[i]) : T(0); });
      });
    };
    const bool is_first = strip.rows(0).first == 0;
    const auto [begin, end] = triangle.columns_that_meet(strip.rows(0).first, tiled::diagonal_rows);
    strip.for_each_pack(
        add, [&, begin = begin, count = static_cast<std::uint64_t>(end - begin)](std::int64_t column) PYKNOS_INLINED {
          if (is_first) triangle.note_diagonal(column);
          return static_cast<std::uint64_t>(column - begin) < count;
        });
  }
};

/// Sweeps through a range of chunks, which must hold all pieces of its rows.
template <class Codecs, class Scalar>
void sweep_chunks(const Encoding& matrix, const Sweep<OnHost<Scalar>>& sweep, std::int64_t begin, std::int64_t end) {
  using T = OnHost<Scalar>;
  static thread_local const auto triangle = std::make_unique<Triangle<T>>();
  alignas(64) T sums[chunk_sums];
  T pieces(0);
  for (std::int64_t n = begin; n < end; ++n) {
    const std::int64_t chunk = sweep.backward ? begin + end - 1 - n : n;
    const std::int64_t first_row = matrix.first_row(chunk);
    const int rows = matrix.rows_in(chunk);
    if (sweep.backward && n + 1 < end && matrix.rows_per_chunk == 0) {  // The decoders look only forward.
      for (int bytes = 0; bytes < prefetch_distance; bytes += 64) {
        prefetch(matrix.indices_of(chunk - 1).begin, bytes);
        prefetch(matrix.values_of(chunk - 1).begin, bytes);
      }
    }
    sweep.sum_rows(matrix, chunk, {sweep.x, 1}, false, sums);
    pieces = sums[0] += pieces;
    if (sweep.backward ? matrix.continues(chunk) : matrix.is_continued(chunk)) continue;
    pieces = T(0);
    triangle->start(first_row, rows, sweep.backward);
    if (rows > 1) decode_chunk<Codecs, Scalar>(matrix, chunk, CollectTriangle<T>{{}, *triangle});
    triangle->solve(sweep, sums);
  }
}

#define PYKNOS_SWEEP(T) \
  template void sweep_chunks<void, T>(const Encoding&, const Sweep<T>&, std::int64_t, std::int64_t)

extern PYKNOS_SWEEP(float);
extern PYKNOS_SWEEP(double);
extern PYKNOS_SWEEP(Complex<float>);
extern PYKNOS_SWEEP(Complex<double>);

}  // namespace pyknos::detail
