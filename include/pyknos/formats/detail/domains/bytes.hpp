/// The bytes of the domains format, which is made for the matrices of unstructured meshes.
///
/// The rows are put in an inner order, in which neighbours in the mesh are near each other, and that order is cut into
/// domains. A domain is a chunk. It is multiplied in a small array of slots, each of which holds an element of x and a
/// sum, so that an index has 16 bits and stays in cache. Its slots are the padding, then its own rows, then its halo:
/// the other rows and columns that its entries touch.
///
/// An entry and its mirror image are stored once, as a pair, which adds to the sums of both of its slots. So a domain
/// also computes sums for its halo. A second pass adds those to their rows in a fixed order. No two threads ever write
/// to one place, and the result does not depend on their number.
///
///   order       := user_row:u32[rows]  inner_row:u32[rows]       empty if the inner order is the user's
///   index_table := Totals  Join[joins]  first_join:u32[join_blocks + 1]  halo:u32[halos]  user_halo:u32[halos]
///   indices     := DomainHeader  run[runs]                       for each domain
///   run         := RunHeader  slice[slices]
///   slice       := row_slot:u16[4]  column_slot:u16[steps][4]    four rows of blocks, one per lane
///   values      := scalar[values]  scalar[exceptions][2]  delta:i8[deltas][parts]      for each domain
///
/// `halo` has the inner number of each halo slot of all domains. Columns beyond the last row
/// keep their own numbers. `user_halo` has the user's numbers, and is absent if those are the same. The joins list the
/// halo again, in pieces that are sorted by the block of 4096 inner numbers that they add to.
///
/// Each step of a slice has one block per lane, of `height` rows and columns, and names the first slot of its columns.
/// A height of 1 gives single entries. A step's values go column by column, then row by row, then lane by lane. If the
/// run has the diagonal, the values of a slice begin with one more step, whose columns are its rows. A lane that has
/// no block in a step names slot 0 and holds zeros. In a step of pairs, no two other lanes name the same slot.
///
/// A slot is stored as twice its number, which is where it begins in an array of x's and sums.
///
/// The runs of pairs come first. If the domain has deltas, each of their values has one for each real number in it. It
/// tells how far the bits of the mirror image lie from those of the value (see core/detail/bytes/nearby.hpp). If they
/// lie too far, the first delta is `escape`, and the value's first four bytes are the number of an exception, which
/// holds both. So the indices do not depend on the values, and new values fit for as long as the exceptions do.
#pragma once

#include <pyknos/core/detail/bytes/nearby.hpp>

namespace pyknos::detail::domains {

inline constexpr int slice_lanes = 4;
inline constexpr int max_height = 32;
inline constexpr int max_steps = 64;

/// The slots before a domain's first row. Their x is zero, and their sums are dropped.
inline constexpr int padding_slots = max_height;
inline constexpr int max_slots = 32768;

inline constexpr std::int64_t join_block = 4096;

/// Rows, columns, entries and halo slots are each counted in 32 bits.
inline constexpr std::int64_t max_extent = INT32_MAX;
inline constexpr std::int64_t max_entries = UINT32_MAX - 1;

struct Totals {
  std::uint32_t halos;
  std::uint32_t joins;
  std::uint32_t most_slots;     ///< Of any domain.
  std::uint32_t halo_has_rows;  ///< Whether any entry lies in a row of its domain's halo.
};

/// The places in `halo` from begin to end.
struct Join {
  std::uint32_t begin, end;
};

struct DomainHeader {
  std::uint32_t first_halo;
  std::uint32_t halos;
  std::uint32_t runs;
  std::uint32_t values;
  std::uint32_t deltas;      ///< The values of all pairs, or 0 if each mirror image has its value's bits.
  std::uint32_t exceptions;  ///< How many there is room for.
};

/// The slices of a run have the same shape.
struct RunHeader {
  std::uint8_t is_paired;
  std::uint8_t has_diagonal;
  std::uint8_t height;
  std::uint8_t steps;
  std::uint32_t slices;
};

}  // namespace pyknos::detail::domains
