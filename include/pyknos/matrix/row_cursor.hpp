#pragma once

#include <pyknos/matrix/detail/for_each_entry.hpp>
#include <pyknos/matrix/matrix.hpp>

namespace pyknos {

/// Reads the rows of a CodedRows matrix one after another, in a kernel of your own.
template <class Scalar, class Codecs>
class RowCursor {
 public:
  /// @return The row that `read` gives next.
  KOKKOS_FUNCTION std::int64_t row() const { return row_; }

  /// Reads a row, and moves on to the next one, if there is one.
  /// @param f Is called as f(column, value) for each entry, by ascending column.
  template <class F>
  KOKKOS_FUNCTION void read(const F& f) {
    do {
      if (rows_left_ == 0) open(chunk_ + 1);
      cursors_.row([&](const auto& columns, const auto& values, auto mask) {
        for (int i = 0; i < detail::pack_size && mask.has(i); ++i) f(columns[i], values[i]);
      });
      --rows_left_;
    } while (matrix_.is_continued(chunk_));
    ++row_;
  }

 private:
  template <class>
  friend class RowCursors;
  using Indices = typename detail::Rows<Codecs>::Index::template Cursor<detail::ConsumerDefaults>;
  using Values = typename detail::Rows<Codecs>::Value::template Cursor<Scalar, detail::ConsumerDefaults>;
  using Cursors = detail::CursorPair<Indices, Values>;

  KOKKOS_FUNCTION RowCursor(const detail::Encoding& matrix, std::int64_t chunk, std::int64_t row)
      : matrix_(matrix),
        chunk_(chunk),
        row_(row),
        rows_left_(matrix.rows_in(chunk)),
        cursors_(cursors_at(matrix, chunk)) {
    for (std::int64_t skipped = matrix.first_row(chunk); skipped < row; ++skipped, --rows_left_) cursors_.skip_row();
  }

  KOKKOS_FUNCTION static Cursors cursors_at(const detail::Encoding& matrix, std::int64_t chunk) {
    return {Indices(matrix.indices_of(chunk)), Values(matrix.values_of(chunk))};
  }

  KOKKOS_FUNCTION void open(std::int64_t chunk) {
    chunk_ = chunk;
    rows_left_ = matrix_.rows_in(chunk);
    cursors_ = cursors_at(matrix_, chunk);
  }

  detail::Encoding matrix_;
  std::int64_t chunk_;
  std::int64_t row_;
  int rows_left_;
  Cursors cursors_;
};

/// What a kernel captures in place of a CodedRows matrix. It keeps the matrix's present contents alive.
template <class Compressed>
class RowCursors {
  static_assert(!std::is_void_v<typename Compressed::codecs>,
                "pyknos::RowCursors needs a matrix from compress<CodedRows<IndexCodec, ValueCodec>>");

 public:
  /// @param matrix A result of `compress<CodedRows<IndexCodec, ValueCodec>>`.
  explicit RowCursors(const Compressed& matrix)
      : bytes_(detail::Access::storage(matrix).bytes), encoding_(detail::Access::storage(matrix).encoding) {}

  /// Finds a row. That decodes up to 255 others, so give each thread a range of rows.
  /// @param row One of the matrix's rows.
  /// @return A cursor whose next row it is.
  KOKKOS_FUNCTION RowCursor<typename Compressed::value_type, typename Compressed::codecs> at(std::int64_t row) const {
    return {encoding_, encoding_.first_chunk_of(row), row};
  }

 private:
  Kokkos::View<const std::uint8_t*, typename Compressed::memory_space> bytes_;
  detail::Encoding encoding_;
};

}  // namespace pyknos
