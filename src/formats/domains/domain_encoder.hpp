#pragma once

#include "../staging.hpp"
#include "slicer.hpp"

#include <pyknos/core/detail/bytes/dictionary.hpp>
#include <pyknos/formats/detail/layout.hpp>
#include <pyknos/graph/detail/orderings.hpp>

namespace pyknos::detail::domains {

/// The domains that one thread has encoded. Their halos count from the first of these domains.
struct EncodedDomains : StagedChunks {
  std::vector<std::uint32_t> halo;
  std::vector<Join> joins;
  std::uint32_t first_halo = 0, first_join = 0;  ///< Where its halo and its joins go in those of the matrix.
  std::uint32_t most_slots = 0;
  bool halo_has_rows = false;
};

/// Decides how each entry of some rows is stored, and gives out the slots.
class DomainEncoder {
 public:
  DomainEncoder(const Pattern& pattern, const Nodes& nodes, const Permutation& order, bool has_pairs,
                EncodedDomains& output)
      : pattern_(pattern),
        nodes_(nodes),
        order_(order),
        has_pairs_(has_pairs),
        output_(output),
        slicer_(nodes.height()) {}

  /// Appends the domain of these inner rows. If their halo outgrows the slots, as that of a very long row does, the
  /// rest of their entries go to further domains, which have no rows of their own.
  void encode(std::int64_t first_row, std::int64_t end_row);

 private:
  /// A row or the rows of a node, on their way to the slicer.
  struct Pending {
    std::uint32_t row;
    bool are_blocks;
    BlockSource diagonal{};
  };

  /// The halo slots of one block's columns, or of a single one.
  struct HaloGroup {
    std::uint32_t first_inner;
    std::uint16_t first_slot, size;
  };

  void add_node(std::uint32_t row);
  void sort_in(Pending& pending, const std::uint32_t* column, bool may_pair);
  void add_lines(const Pending& pending);
  int slot_of(std::int64_t column, int size);
  std::int64_t slots() const { return padding_slots + end_row_ - first_row_ + halos_; }
  void write_halo();
  void finish_domain();

  const Pattern& pattern_;
  const Nodes& nodes_;
  const Permutation& order_;
  bool has_pairs_;
  EncodedDomains& output_;

  std::int64_t first_row_ = 0, end_row_ = 0;
  std::uint32_t halos_ = 0;
  std::int64_t entries_ = 0;
  Dictionary<std::uint32_t> halo_groups_;  ///< Numbers the groups.
  std::vector<HaloGroup> groups_;
  std::vector<std::uint16_t> new_slots_;
  std::vector<Link> pairs_, singles_;
  std::vector<std::uint32_t> loose_;  ///< The places in a node's rows that are in no block.
  Slicer slicer_;
  Sources sources_;
  ByteWriter indices_, values_;
};

}  // namespace pyknos::detail::domains
