/// A user's CRS arrays in host memory, with their types erased so that the encoders are compiled once.
#pragma once

#include <pyknos/core/detail/numbers/scalars.hpp>

#include <cstddef>
#include <functional>
#include <memory>
#include <vector>

namespace pyknos::detail {

/// An array of 32 or 64-bit integers.
class IndexArray {
 public:
  IndexArray() = default;

  template <class Integer>
  IndexArray(const Integer* data, std::size_t size)
      : data_(data),
        size_(static_cast<std::int64_t>(size)),
        width_(sizeof(Integer)),
        signed_(std::is_signed_v<Integer>) {
    static_assert(std::is_integral_v<Integer> && (sizeof(Integer) == 4 || sizeof(Integer) == 8),
                  "Pyknos needs ordinals and offsets of 32 or 64 bits");
  }

  std::int64_t size() const { return size_; }
  int width() const { return width_; }

  /// Calls f with a typed pointer, for loops that should not test the width each time.
  template <class F>
  decltype(auto) visit(const F& f) const {
    if (width_ == 8) return f(static_cast<const Wide*>(data_));
    if (signed_) return f(static_cast<const std::int32_t*>(data_));
    return f(static_cast<const std::uint32_t*>(data_));
  }

  std::int64_t operator[](std::int64_t i) const {
    return visit([i](const auto* data) -> std::int64_t { return data[i]; });
  }

 private:
  using Wide [[gnu::may_alias]] = std::int64_t;  // The user's type may be long or long long.
  const void* data_ = nullptr;
  std::int64_t size_ = 0;
  int width_ = 4;
  bool signed_ = true;
};

struct RowBlock;

struct CrsInput {
  std::int64_t rows = 0;
  std::int64_t cols = 0;
  IndexArray row_map{};
  IndexArray columns{};
  ScalarKind scalar = ScalarKind::real64;
  const void* values = nullptr;
  std::int64_t num_values = 0;
  std::shared_ptr<const void> owner{};  ///< Keeps the arrays alive if they are copies.
  /// If this is set there are no arrays of columns and values. It fills those of a block, on any thread.
  std::function<void(RowBlock&)> produce{};
  /// Whether the automatic choice may take a format that needs the produced rows in memory all at once.
  bool may_be_copied = true;

  std::int64_t nnz() const { return rows == 0 ? 0 : row_map[rows]; }
  const std::uint8_t* value(std::int64_t entry) const {
    return static_cast<const std::uint8_t*>(values) + entry * size_of(scalar);
  }
};

/// Checks the arrays and returns them with each row sorted and its duplicates summed. They are copied only if that
/// changes something. Messages start with the name of the caller.
CrsInput canonical(const CrsInput& given, const char* caller);

/// The first step of that: checks the row map against the arrays, and returns them with a row map that starts at 0.
CrsInput checked_graph(const CrsInput& input, const char* caller, std::int64_t values_per_entry);

/// Longer rows are cut into pieces, each a chunk of its own, so that threads can share them.
inline constexpr std::int64_t max_chunk_entries = 32768;

/// Calls f(begin, end) for each piece of the row that has these entries.
template <class F>
void for_each_piece(std::int64_t begin, std::int64_t end, const F& f) {
  const std::int64_t pieces = end == begin ? 1 : (end - begin + max_chunk_entries - 1) / max_chunk_entries;
  for (std::int64_t i = 0; i < pieces; ++i)
    f(begin + (end - begin) * i / pieces, begin + (end - begin) * (i + 1) / pieces);
}

/// Some consecutive rows of a canonical matrix, or a piece of one very long row: what an encoder is given.
struct RowBlock {
  std::int64_t first_row = 0;
  std::int64_t first_entry = 0;
  std::vector<std::int64_t> starts{};  ///< One more than the rows, counted from the block's first entry.
  std::vector<std::int64_t> columns{};
  ScalarKind scalar = ScalarKind::real64;
  const std::uint8_t* values = nullptr;
  std::vector<std::uint8_t> own_values{};  ///< Where `values` points if they were produced.
  /// A produced row that is handed out in pieces, so that it need not be made anew for each.
  std::shared_ptr<const RowBlock> whole_row{};

  int rows() const { return static_cast<int>(starts.size()) - 1; }
  std::int64_t size() const { return starts.back(); }
  std::int64_t length(int row) const { return starts[row + 1] - starts[row]; }
  const std::int64_t* row(int row) const { return columns.data() + starts[row]; }

  /// Takes the entries [entry_begin, entry_end), which lie in `count` rows from `row_begin`.
  void assign(const CrsInput& input, std::int64_t row_begin, int count, std::int64_t entry_begin,
              std::int64_t entry_end);
  void assign(const CrsInput& input, std::int64_t row_begin, int count) {
    assign(input, row_begin, count, input.row_map[row_begin], input.row_map[row_begin + count]);
  }
};

/// Calls f(part, first_row, end_row) on each of host_threads() parts, with equal shares of the entries.
using RangeTask = std::function<void(int part, std::int64_t first_row, std::int64_t end_row)>;
void for_row_ranges(const char* label, const CrsInput& a, const RangeTask& f);

/// Reads a canonical matrix in parallel. Each of host_threads() parts gets one contiguous range, block by block, with
/// long rows in the pieces that the encoders will see.
void scan_rows(const char* label, const CrsInput& input, const std::function<void(int part, const RowBlock&)>& f);

}  // namespace pyknos::detail
