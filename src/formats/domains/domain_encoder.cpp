#include "domain_encoder.hpp"

#include <tuple>

namespace pyknos::detail::domains {

void DomainEncoder::encode(std::int64_t first_row, std::int64_t end_row) {
  first_row_ = first_row;
  end_row_ = end_row;
  // Mirror images are looked up all over the domain, so its columns are asked for before any is needed.
  for (std::int64_t inner = first_row; inner < end_row && !order_.is_identity(); ++inner) {
    prefetch(pattern_.begin(order_.user(inner)));
    prefetch(pattern_.end(order_.user(inner)));
  }
  for (std::int64_t inner = first_row; inner < end_row;) {
    const auto row = static_cast<std::uint32_t>(order_.user(inner));
    if (nodes_.is_in_node(row)) {
      add_node(row);
    } else {
      Pending pending{row, false};
      for (const std::uint32_t* column = pattern_.begin(row); column != pattern_.end(row); ++column)
        sort_in(pending, column, has_pairs_);
      add_lines(pending);
    }
    inner += nodes_.size_of(row);
  }
  finish_domain();
}

void DomainEncoder::add_node(std::uint32_t row) {
  Pending blocks{row, true};
  loose_.clear();
  for (const std::uint32_t* column = pattern_.begin(row); column != pattern_.end(row);) {
    if (nodes_.starts_block(column, pattern_.end(row))) {
      sort_in(blocks, column, has_pairs_);
      column += nodes_.height();
    } else {
      loose_.push_back(static_cast<std::uint32_t>(column++ - pattern_.begin(row)));
    }
  }
  add_lines(blocks);
  for (int i = 0; i < nodes_.height() && !loose_.empty(); ++i) {
    Pending entries{row + i, false};
    for (const std::uint32_t place : loose_) {
      const std::uint32_t* column = pattern_.begin(entries.row) + place;
      sort_in(entries, column, has_pairs_ && !nodes_.is_in_node(*column));  // Its mirror image might lie in a block.
    }
    add_lines(entries);
  }
}

/// Of a pair, only the half in the earlier inner row is kept.
void DomainEncoder::sort_in(Pending& pending, const std::uint32_t* column, bool may_pair) {
  const BlockSource value{static_cast<std::uint32_t>(column - pattern_.columns), pattern_.length(pending.row)};
  if (*column == pending.row) {
    pending.diagonal = value;
    return;
  }
  const std::uint32_t mirror = may_pair && *column < pattern_.rows ? pattern_.find(*column, pending.row) : no_entry;
  if (mirror == no_entry ||
      (pending.are_blocks && !nodes_.starts_block(pattern_.columns + mirror, pattern_.end(*column)))) {
    singles_.push_back({*column, value, {}});
  } else if (order_.inner(*column) > order_.inner(pending.row)) {
    pairs_.push_back({*column, value, {mirror, pattern_.length(*column)}});
  }
}

void DomainEncoder::add_lines(const Pending& pending) {
  const int size = pending.are_blocks ? nodes_.height() : 1;
  // A domain has few rows of large blocks, so those are cut short to fill the lanes.
  const std::size_t longest = std::max(max_steps / size, 4);
  for (const bool is_paired : {true, false}) {
    std::vector<Link>& links = is_paired ? pairs_ : singles_;
    BlockSource diagonal = is_paired == has_pairs_ ? pending.diagonal : BlockSource();
    for (std::size_t first = 0; first < links.size() || diagonal.entry != no_entry; first += longest) {
      const auto count = static_cast<int>(std::min<std::size_t>(links.size() - first, longest));
      if (slots() + std::int64_t{1 + count} * size > max_slots) finish_domain();
      Link* line = links.data() + first;
      for (int i = 0; i < count; ++i) line[i].column = slot_of(line[i].column, size);
      slicer_.add(is_paired, pending.are_blocks, slot_of(pending.row, size), diagonal, line, count);
      entries_ += std::int64_t{size} * size * ((is_paired ? 2 : 1) * count + (diagonal.entry != no_entry ? 1 : 0));
      diagonal = {};
    }
    links.clear();
  }
}

/// The first of `size` slots. Those of a block join the halo together, so that they are neighbours.
int DomainEncoder::slot_of(std::int64_t column, int size) {
  const std::int64_t inner = order_.inner(column);
  if (inner >= first_row_ && inner < end_row_) return static_cast<int>(padding_slots + inner - first_row_);
  const std::uint32_t number = halo_groups_.insert(static_cast<std::uint32_t>(2 * inner + (size > 1 ? 1 : 0)));
  if (number == groups_.size()) {
    groups_.push_back(
        {static_cast<std::uint32_t>(inner), static_cast<std::uint16_t>(slots()), static_cast<std::uint16_t>(size)});
    halos_ += size;
  }
  return groups_[number].first_slot;
}

/// In ascending order, the halo that goes to one block is one piece, which a join can stream.
void DomainEncoder::write_halo() {
  std::sort(groups_.begin(), groups_.end(), [](const HaloGroup& a, const HaloGroup& b) {
    return std::tie(a.first_inner, a.size) < std::tie(b.first_inner, b.size);
  });
  new_slots_.resize(slots());
  std::iota(new_slots_.begin(), new_slots_.end(), std::uint16_t{0});
  std::vector<std::uint32_t>& halo = output_.halo;
  const std::size_t first = halo.size();
  for (const HaloGroup& group : groups_) {
    new_slots_[group.first_slot] = static_cast<std::uint16_t>(slots() - halos_ + (halo.size() - first));
    for (std::uint32_t inner = group.first_inner; inner < group.first_inner + group.size; ++inner) {
      const auto place = static_cast<std::uint32_t>(halo.size());
      if (place == first || inner / join_block != halo.back() / join_block) output_.joins.push_back({place, place});
      ++output_.joins.back().end;
      halo.push_back(inner);
    }
  }
}

void DomainEncoder::finish_domain() {
  DomainHeader header{};
  header.first_halo = static_cast<std::uint32_t>(output_.halo.size());
  header.halos = halos_;
  write_halo();
  indices_.clear();
  indices_.put(header);
  header.runs = slicer_.write(new_slots_, indices_, sources_);
  header.values = static_cast<std::uint32_t>(sources_.values.size());
  if (const Needs needs = find_needs(sources_, pattern_.scalar, pattern_.values); needs.deltas) {
    header.deltas = static_cast<std::uint32_t>(sources_.mirrors.size());
    // Other values of the same problem will have about as many exceptions, in other places.
    header.exceptions = needs.exceptions + needs.exceptions / 2 + header.deltas / 1024 + 8;
  }
  indices_.overwrite(0, header);
  indices_.align(8);
  values_.clear();
  write_values(sources_, pattern_.scalar, pattern_.values, header,
               values_.extend<std::uint8_t>(value_bytes(header, pattern_.scalar)));
  values_.align(32);

  if (header.halos > 0 && (has_pairs_ || first_row_ == end_row_)) output_.halo_has_rows = true;
  output_.append(first_row_, std::exchange(entries_, 0), indices_, values_);
  output_.most_slots = std::max(output_.most_slots, static_cast<std::uint32_t>(slots()));
  first_row_ = end_row_;
  halos_ = 0;
  halo_groups_.clear(static_cast<std::int64_t>(groups_.size()));
  groups_.clear();
}

}  // namespace pyknos::detail::domains
