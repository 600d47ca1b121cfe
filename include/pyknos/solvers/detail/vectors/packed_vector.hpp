#pragma once

#include <pyknos/codecs/coding.hpp>
#include <pyknos/core/detail/numbers/scalars.hpp>

#include <vector>

namespace pyknos::detail {

/// A vector in host memory, in blocks that are each rounded to single precision or compressed by SZ or ZFP.
/// Threads may work on different blocks at once.
class PackedVector {
 public:
  static constexpr int block_size = 512;

  /// All elements start as zeros.
  PackedVector(ScalarKind scalar, std::int64_t size, ValueCoding coding, const LossOptions& loss);

  void load(std::int64_t block, void* values) const;
  void store(std::int64_t block, const void* values);

 private:
  int size_of_block(std::int64_t block) const;

  ScalarKind scalar_;
  std::int64_t size_;
  ValueCoding coding_;
  LossOptions loss_;
  std::vector<std::vector<std::uint8_t>> blocks_;
};

}  // namespace pyknos::detail
