#pragma once

#include <pyknos/core/detail/input/produced_rows.hpp>
#include <pyknos/matrix/detail/encoding/build.hpp>

namespace pyknos {
namespace detail {

struct RowSinkAccess {
  template <class Sink>
  static Sink make(std::vector<std::int64_t>& columns, std::vector<std::uint8_t>& values) {
    return Sink(columns, values);
  }
};

}  // namespace detail

/// Takes the entries of one row, in any order. Duplicates are summed.
template <class Scalar>
class RowSink {
 public:
  /// Adds an entry to the row.
  /// @param column Its column, counted from 0.
  /// @param value Its value.
  void add(std::int64_t column, const Scalar& value) {
    columns_.push_back(column);
    const auto* bytes = reinterpret_cast<const std::uint8_t*>(&value);
    values_.insert(values_.end(), bytes, bytes + sizeof(Scalar));
  }

 private:
  friend struct detail::RowSinkAccess;
  RowSink(std::vector<std::int64_t>& columns, std::vector<std::uint8_t>& values) : columns_(columns), values_(values) {}

  std::vector<std::int64_t>& columns_;
  std::vector<std::uint8_t>& values_;
};

/// Compresses a matrix that never exists as a whole, as in `compress_rows<pyknos::Matrix<double>>(rows, cols,
/// generate)`.
///
/// Beyond the result this needs up to 17 bytes per row, and 4 per entry for a format with one dictionary for the whole
/// matrix. Format::domains needs a copy of all rows, so it is used only if the options name it.
/// @param rows,cols The size of the matrix.
/// @param generate generate(row, sink) gives a RowSink the entries of a row. It runs on the host, on several threads at
/// once and more than once per row, and must give the same row each time.
/// @param options As for `compress`.
/// @return The matrix.
/// @throws Error If a size, a column or an option is out of range, or if a row changes from call to call.
template <class Compressed, class Generator>
Compressed compress_rows(std::int64_t rows, std::int64_t cols, const Generator& generate, const Options& options = {}) {
  using Scalar = typename Compressed::value_type;
  constexpr auto most = std::numeric_limits<typename Compressed::ordinal_type>::max();
  if (std::max(rows, cols) > 0 && static_cast<std::uint64_t>(std::max(rows, cols)) > most) {
    detail::fail("pyknos::compress_rows: ", rows, " x ", cols, " is too large for ordinals that count to ", most);
  }
  const auto fill = [&](std::int64_t row, std::vector<std::int64_t>& columns, std::vector<std::uint8_t>& values) {
    auto sink = detail::RowSinkAccess::make<RowSink<Scalar>>(columns, values);
    generate(row, sink);
  };
  const detail::Region region("pyknos::compress");
  auto input = detail::generated_rows(rows, cols, detail::scalar_kind<Scalar>, fill, "pyknos::compress_rows");
  input.may_be_copied = false;
  return detail::build<Compressed>(input, options);
}

}  // namespace pyknos
