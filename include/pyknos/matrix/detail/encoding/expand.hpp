/// Turning a compressed matrix back into rows, on the host.
#pragma once

#include <pyknos/matrix/detail/host/kernels.hpp>
#include <pyknos/matrix/detail/update/value_place.hpp>

namespace pyknos::detail {

/// Room for the entries of a chunk.
struct Entries {
  std::uint8_t* rows;
  std::int64_t* columns;
  void* values;
  std::vector<Label>* labels = nullptr;  ///< Null unless the labels are wanted.
  ValuePlace* places = nullptr;          ///< Null unless the places are wanted.
};

void append_label(std::vector<Label>& labels, const Label& label);

/// Lists the entries of a chunk, in no particular order.
using Collector = void (*)(const Encoding&, std::int64_t chunk, Entries);

struct ListEntries : ConsumerDefaults {
  Entries entries;
  std::int64_t& count;

  template <class Strip>
  PYKNOS_INLINE void operator()(const Strip& strip, int /*key*/) const {
    for_each_lane(strip, 0, pack_size, [&](int row, std::int64_t column, const auto& values, int lane) PYKNOS_INLINED {
      const std::int64_t i = count++;
      entries.rows[i] = static_cast<std::uint8_t>(row);
      entries.columns[i] = column;
      static_cast<std::decay_t<decltype(values[lane])>*>(entries.values)[i] = values[lane];
      if (entries.places != nullptr) entries.places[i] = place_of(values, lane);
    });
  }

  PYKNOS_INLINE void label([[maybe_unused]] const char* encoding, [[maybe_unused]] int number = 0) const {
#ifndef PYKNOS_ON_DEVICE
    if (entries.labels != nullptr) append_label(*entries.labels, {encoding, number, count});
#endif
  }
};

/// A consumer that shares no function with those of other scalar types, which may have been compiled without
/// optimisation. The linker would keep either copy.
template <class Consumer, class Scalar>
struct ForScalar : Consumer {
  using Tag = ForScalar;
};

template <class Codecs, class Scalar>
void collect_entries(const Encoding& matrix, std::int64_t chunk, Entries entries) {
  std::int64_t count = 0;
  decode_chunk<Codecs, Scalar>(matrix, chunk, ForScalar<ListEntries, Scalar>{{{}, entries, count}});
}

/// The collector of the formats that the library names.
Collector library_collector(ScalarKind scalar);

/// Calls f with sorted rows in the user's numbering, on several threads at once. A very long row comes in pieces, of
/// which only the last ends it.
void for_each_block(const Encoding& matrix, Collector collect,
                    const std::function<void(const RowBlock&, bool ends_row)>& f);

/// Fills CRS arrays in host memory, apart from row_map[0].
template <class Offset, class Ordinal>
void write_crs(const Encoding& matrix, Collector collect, Offset* row_map, Ordinal* columns, void* values) {
  const std::int64_t size = size_of(matrix.scalar);
  for_each_block(matrix, collect, [&](const RowBlock& block, bool ends_row) {
    for (int row = 1; row <= block.rows() && ends_row; ++row)
      row_map[block.first_row + row] = static_cast<Offset>(block.first_entry + block.starts[row]);
    std::transform(block.columns.begin(), block.columns.end(), columns + block.first_entry,
                   [](std::int64_t column) { return static_cast<Ordinal>(column); });
    std::copy_n(block.values, block.size() * size, static_cast<std::uint8_t*>(values) + block.first_entry * size);
  });
}

/// The matrix as arrays.
CrsInput expanded(const Encoding& matrix, Collector collect);

/// Throws unless a canonical matrix has its entries where the compressed one has.
void check_same_pattern(const Encoding& matrix, Collector collect, const CrsInput& input);

/// Writes the entries of the main diagonal to their places in an array, and leaves the other places alone.
void copy_diagonal(const Encoding& matrix, Collector collect, void* diagonal);

/// A lossless copy whose chunks are ranges of rows, or nothing if those of the matrix are already.
std::optional<Draft> with_row_chunks(const Encoding& matrix, Collector collect);

/// Decodes one chunk after another.
class Expander {
 public:
  Expander(const Encoding& matrix, Collector collect) : matrix_(matrix), collect_(collect) {}

  /// Lists a chunk of any format. The result of any of these functions lasts until the next call.
  const EntryList& entries(std::int64_t chunk);

  /// Gives sorted rows, in the stored order. Like `list`, this needs chunks that are ranges of rows.
  const RowBlock& expand(std::int64_t chunk);

  struct Unsorted {
    std::vector<std::uint8_t> rows;
    std::vector<std::int64_t> columns;
    std::vector<std::uint8_t> values;
  };
  const Unsorted& list(std::int64_t chunk, std::vector<Label>* labels = nullptr, ValuePlace* places = nullptr);

 private:
  const Encoding& matrix_;
  Collector collect_;
  EntryList entries_;
  Unsorted unsorted_;
  std::vector<std::int64_t> order_;
  RowBlock block_;
};

/// Calls f(expander, chunk) for each chunk, on several threads at once.
void for_each_chunk(const Encoding& matrix, Collector collect, const std::function<void(Expander&, std::int64_t)>& f);

}  // namespace pyknos::detail
