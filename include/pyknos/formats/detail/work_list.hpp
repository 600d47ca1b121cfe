/// How a format hands its entries to a GPU's threads.
///
/// A product is one or two passes, and a pass is one launch. It has teams of up to 256 lanes. A lane is the work of one
/// thread: some entries of one row, whose sum stays in a register. The lanes that share a row are neighbours in one
/// team. A row that is too long for that is cut into pieces, each of which is a whole team. A pass has these members:
///
///   Pass(matrix, list)    runs on the host, and keeps no more than a kernel needs
///   teams                 how many it has
///   team(number)          an object with the members below
///
///   lanes                                 how many the team has
///   shares_rows                           whether any row may have several of them
///   is_piece                              whether the team is a piece of a row; `shares_rows` is then true
///   row(lane)                             the user's row, or `idle`
///   followers(lane)                       how many of the next lanes have the same row
///   for_each_entry<Specialised>(lane, f)  calls f(column, value); `Specialised` asks for a loop for each kind of value
///
/// Most formats can only be read from the start of a chunk. So that no thread has to walk through the headers of the
/// others, the host does that once, when the matrix goes to a GPU, and notes where each lane begins. That is the work
/// list. It depends on the indices alone, and is never saved.
#pragma once

#include <pyknos/formats/detail/layout.hpp>

namespace pyknos::detail {

inline constexpr int max_team_lanes = 256;

/// The row of a lane that has none.
inline constexpr std::int64_t idle = -1;

/// A lane's entries, as many as a thread should take of a row that it shares.
inline constexpr int preferred_lane_entries = 32;

/// Whether any team of a pass can be a piece of a row. A pass that has none makes `is_piece` a static constant.
template <class Pass>
inline constexpr bool has_pieces = std::is_member_object_pointer_v<decltype(&Pass::Team::is_piece)>;

/// The followers of a lane if every row has 2^shift lanes.
PYKNOS_INLINE int followers_in_group(int lane, int shift) { return ~lane & ((1 << shift) - 1); }

/// A lane whose values are equally spaced, and whose columns are in an array, a stride apart, or given by deltas.
struct alignas(16) Stretch {
  /// The kinds below these are the binary logarithms of a delta's bytes.
  enum Kind : std::uint8_t { strided = 4, listed };

  /// Where its deltas or its 32-bit columns begin, in bytes from the team's. A strided stretch has its stride here.
  std::uint32_t indices;
  /// The first column. A listed stretch takes every n-th entry, and has n here.
  std::uint32_t column;
  std::uint32_t value;  ///< The number of its first value, counted from the team's.
  std::uint8_t count;
  std::uint8_t kind;
  std::uint8_t row;  ///< Counted from the team's first.
  std::uint8_t followers;
};

struct TeamOfStretches {
  std::int64_t first_stretch, first_row;
  std::int64_t indices;  ///< Bytes into the matrix.
  std::int64_t value;    ///< Counted from the first of the section.
  std::uint16_t lanes;
  bool shares_rows, is_piece;
};

/// The pieces of a row are neighbouring teams, or neighbouring chunks if the matrix has no stretches.
struct CutRow {
  std::int64_t row, first_piece, pieces;
};

/// The arrays of a work list lie in one block of bytes. `records` is for a format's first pass, and has whatever that
/// wants.
struct WorkList {
  const std::uint8_t* data = nullptr;
  Section cut_rows, teams, stretches, records;
  Section record_starts;    ///< The bytes of the records before each chunk's, in 64 bits. It is empty if they are.
  bool has_passes = false;  ///< Whether the matrix may use the passes that its format has.
  bool first_pass_shares_rows = false;  ///< For a pass whose teams cannot tell.

  std::array<Section*, 5> sections() { return {&cut_rows, &teams, &stretches, &records, &record_starts}; }
  std::int64_t bytes() const { return record_starts.offset + record_starts.bytes; }

  template <class T>
  const T* at(const Section& section) const {
    return reinterpret_cast<const T*>(data + section.offset);
  }

  template <class T>
  static std::int64_t count(const Section& section) {
    return section.bytes / static_cast<std::int64_t>(sizeof(T));
  }
};

}  // namespace pyknos::detail
