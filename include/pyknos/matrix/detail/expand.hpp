/// Turning a compressed matrix back into rows, on the host.
#pragma once

#include <pyknos/matrix/detail/host_kernels.hpp>

namespace pyknos::detail {

/// The encoding of the entries from `first` on, as a decoder names it (see consumer.hpp).
struct Label {
  const char* encoding;
  int number;
  std::int64_t first;
};

/// Room for the entries of a chunk.
struct Entries {
  std::uint8_t* rows;
  std::int64_t* columns;
  void* values;
  std::vector<Label>* labels = nullptr;  ///< If they are wanted.
};

void append_label(std::vector<Label>& labels, const Label& label);

/// Lists the entries of a chunk, in no particular order.
using Collector = void (*)(const Encoding&, std::int64_t chunk, Entries);

struct AppendEntry {
  Entries entries;
  std::int64_t& count;

  template <class Scalar>
  PYKNOS_INLINE void operator()(int row, std::int64_t column, const Scalar& value) const {
    const std::int64_t i = count++;
    entries.rows[i] = static_cast<std::uint8_t>(row);
    entries.columns[i] = column;
    static_cast<Scalar*>(entries.values)[i] = value;
  }
};

struct ListEntries : VisitEntries<AppendEntry> {
  PYKNOS_INLINE void label([[maybe_unused]] const char* encoding, [[maybe_unused]] int number = 0) const {
#ifndef PYKNOS_ON_DEVICE
    if (f.entries.labels != nullptr) append_label(*f.entries.labels, {encoding, number, f.count});
#endif
  }
};

template <class Codecs, class Scalar>
void collect_entries(const Encoding& matrix, std::int64_t chunk, Entries entries) {
  std::int64_t count = 0;
  decode_chunk<Codecs, Scalar>(matrix, chunk, ListEntries{{{}, {entries, count}}});
}

/// That of the formats that the library names.
Collector library_collector(ScalarKind scalar);

/// Calls f with sorted rows in the user's numbering, on several threads at once. A very long row comes in pieces, of
/// which only the last ends it.
void for_each_block(const Encoding& matrix, Collector collect,
                    const std::function<void(const RowBlock&, bool ends_row)>& f);

/// The matrix as arrays.
CrsInput expanded(const Encoding& matrix, Collector collect);

/// Throws unless a canonical matrix has its entries where the compressed one has.
void check_same_pattern(const Encoding& matrix, Collector collect, const CrsInput& input);

/// Writes the entries of the main diagonal to their places in an array, and leaves the other places alone.
void copy_diagonal(const Encoding& matrix, Collector collect, void* diagonal);

/// Decodes one chunk after another into sorted rows, in the stored order.
class Expander {
 public:
  Expander(const Encoding& matrix, Collector collect) : matrix_(matrix), collect_(collect) {}

  /// The result lasts until the next call.
  const RowBlock& expand(std::int64_t chunk);

  struct Unsorted {
    std::vector<std::uint8_t> rows;
    std::vector<std::int64_t> columns;
    std::vector<std::uint8_t> values;
  };
  const Unsorted& list(std::int64_t chunk, std::vector<Label>* labels = nullptr);

 private:
  const Encoding& matrix_;
  Collector collect_;
  Unsorted unsorted_;
  std::vector<std::int64_t> order_;
  RowBlock block_;
};

}  // namespace pyknos::detail
