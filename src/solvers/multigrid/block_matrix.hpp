#pragma once

#include "dense.hpp"

#include <pyknos/core/detail/host/arrays.hpp>

#include <cstdlib>

namespace pyknos::detail::amg {

/// The blocks of one node's rows, in any order. In a level's own matrix the diagonal block comes first.
template <class T>
struct BlockRow {
  T* values;  ///< Block by block. The columns follow them.
  std::uint32_t length;
  std::uint32_t count;  ///< Of the values.

  std::uint32_t* columns() const { return reinterpret_cast<std::uint32_t*>(values + count); }
};

/// A sparse matrix of dense blocks of doubles or complex doubles, whose rows and columns count nodes. Each thread
/// keeps the rows that it makes in slabs of its own, so no algorithm needs a first pass to count them.
template <class T>
class BlockMatrix {
 public:
  /// Hands out one thread's rows.
  class Writer {
   public:
    /// The caller fills the row.
    const BlockRow<T>& add(std::int64_t node, std::int64_t length) {
      const std::int64_t count = length * area_;
      const std::int64_t size = count + (length + columns_per_value - 1) / columns_per_value;
      if (size > room_) {
        room_ = std::max(size, slab_size_);
        next_ = slabs_.emplace_back(room_).data();
      }
      rows_[node] = {next_, static_cast<std::uint32_t>(length), static_cast<std::uint32_t>(count)};
      next_ += size;
      room_ -= size;
      blocks_ += length;
      return rows_[node];
    }

   private:
    friend BlockMatrix;
    static constexpr std::int64_t columns_per_value = sizeof(T) / sizeof(std::uint32_t);

    BlockRow<T>* rows_ = nullptr;
    std::int64_t area_ = 0, slab_size_ = 0, room_ = 0, blocks_ = 0;
    T* next_ = nullptr;
    std::vector<HostArray<T>> slabs_;
  };

  BlockMatrix() = default;
  BlockMatrix(std::int64_t row_nodes, std::int64_t column_nodes, int block_height, int block_width)
      : rows(row_nodes), cols(column_nodes), height(block_height), width(block_width), rows_(row_nodes) {}

  /// Calls f(writer, begin, end) on each thread, which must add the rows from begin to end.
  template <class F>
  void fill(const char* label, std::int64_t expected_blocks, const F& f) {
    writers_.resize(host_threads());
    for_ranges(label, rows, [&](int part, std::int64_t begin, std::int64_t end) {
      Writer writer;
      writer.rows_ = rows_.data();
      writer.area_ = area();
      writer.slab_size_ = expected_blocks * (area() + 1) / host_threads() + 1024;  // What is not touched costs nothing.
      f(writer, begin, end);
      writers_[part] = std::move(writer);
    });
  }

  const BlockRow<T>& operator[](std::int64_t node) const { return rows_[node]; }

  /// A loop of its own lets the misses overlap, which the mispredicted ends of short rows would prevent.
  void prefetch_rows(const std::uint32_t* nodes, std::size_t count) const {
    for (std::size_t i = 0; i < count; ++i) {
      const BlockRow<T> row = rows_[nodes[i]];
      prefetch_element(row.values, 0);
      prefetch_element(row.columns(), row.length);
    }
  }

  int area() const { return height * width; }

  std::int64_t blocks() const {
    std::int64_t sum = 0;
    for (const Writer& writer : writers_) sum += writer.blocks_;
    return sum;
  }

  std::int64_t rows = 0, cols = 0;
  int height = 1, width = 1;

 private:
  HostArray<BlockRow<T>> rows_;
  std::vector<Writer> writers_;
};

template <class T>
using Shared = std::shared_ptr<const BlockMatrix<T>>;

template <class T>
Shared<T> share(BlockMatrix<T> matrix) {
  return std::make_shared<const BlockMatrix<T>>(std::move(matrix));
}

/// An array of zeros whose pages cost nothing until they are touched.
template <class T>
auto lazy_zeros(std::int64_t count) {
  std::unique_ptr<T[], void (*)(void*)> zeros(static_cast<T*>(std::calloc(count + 1, sizeof(T))), std::free);
  if (zeros == nullptr) throw std::bad_alloc();
  return zeros;
}

/// Sums blocks by their column, for one row after another. Each thread has one, and touches only the columns near its
/// own rows.
template <class T, class Area>
class Accumulator {
 public:
  Accumulator(std::int64_t columns, Area area)
      : area_(area),
        sums_(lazy_zeros<T>(columns * area)),
        is_touched_(lazy_zeros<std::uint16_t>(columns)),
        touched_(lazy_zeros<std::uint32_t>(columns)) {}

  /// The sum of a column. It has no branch, since no predictor could guess whether the column is new.
  T* operator[](std::uint32_t column) {
    touched_[count_] = column;
    count_ += 1 - std::exchange(is_touched_[column], 1);
    return &sums_[std::size_t{column} * area_];
  }

  /// Adds a block times a row.
  template <class Height, class Inner, class Width>
  void add(const T* block, const BlockRow<T> row, Height height, Inner inner, Width width) {
    Block<T, Height, Inner> factor;  // A copy that the sums cannot alias.
    for (int k = 0; k < height * inner; ++k) factor[k] = block[k];
    for (std::size_t j = 0; j < row.length; ++j)
      multiply_add((*this)[row.columns()[j]], factor, row.values + j * inner * width, height, inner, width);
  }

  const std::uint32_t* columns() const { return touched_.get(); }
  std::size_t size() const { return count_; }

  /// Calls f(column, sum) in the order in which the columns first came, and starts a new row.
  template <class F>
  void drain(F f) {
    for (std::size_t i = 0, count = std::exchange(count_, 0); i < count; ++i) {
      const std::uint32_t column = touched_[i];
      T* const sum = &sums_[std::size_t{column} * area_];
      f(column, sum);
      for (int k = 0; k < area_; ++k) sum[k] = T(0);
      is_touched_[column] = 0;
    }
  }

 private:
  Area area_;
  decltype(lazy_zeros<T>(0)) sums_;
  decltype(lazy_zeros<std::uint16_t>(0)) is_touched_;
  decltype(lazy_zeros<std::uint32_t>(0)) touched_;
  std::size_t count_ = 0;
};

template <int Height, int Width>
Constant<Height * Width> area_of(Constant<Height> /*height*/, Constant<Width> /*width*/) {
  return {};
}
inline int area_of(int height, int width) { return height * width; }

}  // namespace pyknos::detail::amg
