/// What the numbers of a PETSc file suggest about the things that the file does not record.
#pragma once

#include "assembly.hpp"
#include "binary.hpp"

namespace pyknos::detail {

/// Takes values that were read as real or complex doubles. The result is a notice if they may well be of the other
/// type of that size, and otherwise empty.
std::string doubt_about(const Numbers& values);

/// Finds whether a square matrix stores one triangle. SBAIJ stores the upper one, with whole blocks on the diagonal.
class StoredTriangle {
 public:
  /// Calls its argument with the position of each entry.
  using Positions = std::function<void(const std::function<void(Position)>&)>;

  explicit StoredTriangle(const Positions& for_each_position);

  /// Whether there are entries on both sides of the diagonal, outside its blocks.
  bool has_both() const { return above_ > 0 && below_ > 0; }
  bool has_one() const { return (above_ > 0) != (below_ > 0); }
  const char* name() const { return above_ > 0 ? "upper" : "lower"; }

  /// Whether an entry is outside the diagonal blocks, and so stands for its mirror image too.
  bool is_mirrored(Position position) const { return position.row / block_size_ != position.column / block_size_; }

 private:
  std::int64_t block_size_ = 1;
  std::int64_t above_ = 0;
  std::int64_t below_ = 0;
};

}  // namespace pyknos::detail
