#pragma once

#include <pyknos/codecs/detail/codec.hpp>
#include <pyknos/core/detail/bytes/dictionary.hpp>

#include <tuple>

namespace pyknos::detail {

/// The values of one chunk as codes of 8 or 16 bits, and the table of the distinct ones.
class ValueCodes {
 public:
  /// Codes the values of entry_of(0) ... entry_of(count - 1). Returns false as soon as gives_up(i, table size) holds.
  template <class Bits, class EntryOf, class GivesUp>
  bool assign(const RowBlock& rows, std::int64_t count, std::int64_t expected_size, EntryOf entry_of,
              GivesUp gives_up) {
    auto& dictionary = std::get<Dictionary<Bits>>(dictionaries_);
    const std::uint8_t* const values = rows.values;
    dictionary.clear(expected_size);
    codes_.resize(count);
    for (std::int64_t i = 0; i < count; ++i) {
      codes_[i] = static_cast<std::uint16_t>(dictionary.insert(read_as<Bits>(values, entry_of(i))));
      if (gives_up(i, dictionary.size())) return false;
    }
    table_size_ = dictionary.size();
    return true;
  }

  std::int64_t table_size() const { return table_size_; }

  template <class Bits>
  void write_table(ByteWriter& table) const {
    table.append(std::get<Dictionary<Bits>>(dictionaries_).values().data(), table_size_);
  }

  /// Returns the form in which it has written them.
  ValueKind write_codes(ByteWriter& codes) const {
    const auto count = static_cast<std::int64_t>(codes_.size());
    table_size_ > 256 ? codes.append(codes_.data(), count)
                      : void(std::copy_n(codes_.data(), count, codes.extend<std::uint8_t>(count)));
    return table_size_ > 256 ? ValueKind::codes16 : ValueKind::codes8;
  }

 private:
  std::tuple<Dictionary<std::uint32_t>, Dictionary<std::uint64_t>, Dictionary<Bits128>> dictionaries_;
  std::vector<std::uint16_t> codes_;
  std::int64_t table_size_ = 0;
};

}  // namespace pyknos::detail
