/// Making a matrix's work list (see work_list.hpp), on the host.
#pragma once

#include <pyknos/codecs/detail/deltas.hpp>
#include <pyknos/formats/detail/work_list.hpp>

namespace pyknos::detail {

/// Takes the entries of one chunk after another, and deals them into stretches and teams. Rows count from the chunk's
/// first, and may come in any order. Values count from the first of their section.
class WorkWriter {
 public:
  explicit WorkWriter(const Encoding& matrix) : matrix_(matrix) {}

  /// The number of a chunk's first value.
  std::int64_t first_value(std::int64_t chunk) const;

  void add_listed(int row, const std::uint32_t* columns, std::int64_t count, std::int64_t value);
  void add_strided(int row, std::int64_t column, std::int64_t stride, int count, std::int64_t value);
  /// Returns the last column.
  std::uint64_t add_deltas(int row, std::uint64_t column, const DeltaBody& deltas, std::int64_t value);

  /// With `covers_rows`, each row that has no entries gets a lane too.
  void finish_chunk(std::int64_t chunk, bool covers_rows);

  ByteWriter records;
  bool first_pass_shares_rows = false;
  std::vector<TeamOfStretches> teams;
  std::vector<Stretch> stretches;

 private:
  struct Pending {
    Stretch stretch;
    std::int64_t indices, value;  ///< In the whole matrix. A strided stretch has no indices.
  };

  struct Row {
    const Pending *begin, *end;
    int steps;
  };

  /// The least and the greatest of some places, which a team must be able to count from the least in 32 bits.
  struct Span {
    std::int64_t least = INT64_MAX, greatest = 0;

    bool takes(std::int64_t place);
  };

  void add(int row, int kind, std::int64_t indices, std::uint64_t column, std::int64_t count, std::int64_t value);
  bool try_to_join(const Pending* begin, const Pending* end);
  void close_team(std::int64_t first_row, bool is_piece);

  const Encoding& matrix_;
  std::vector<Pending> pending_, team_;
  std::vector<Row> rows_;
  Span indices_, values_;  ///< Of the open team.
};

using ListChunk = void (*)(const Encoding& matrix, std::int64_t chunk, WorkWriter& work);

/// A work list in host memory.
struct HostWorkList : WorkList {
  std::shared_ptr<std::uint8_t[]> owner{};
};

/// A user's codecs have no passes, whatever the matrix's format says.
HostWorkList list_work(const Encoding& matrix, bool has_users_codecs);

}  // namespace pyknos::detail
