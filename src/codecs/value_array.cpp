#include <pyknos/codecs/detail/value_array.hpp>
#include <pyknos/core/detail/bytes/dictionary.hpp>
#include <pyknos/core/detail/host/pages.hpp>
#include <pyknos/core/detail/host/parallel.hpp>
#include <pyknos/core/detail/numbers/complex.hpp>
#include <pyknos/core/error.hpp>

namespace pyknos::detail {
namespace {

template <class Bits>
void insert_all(Dictionary<Bits>& dictionary, const std::uint8_t* values, std::int64_t count, std::uint32_t* codes) {
  constexpr std::int64_t ahead = 16;
  if (dictionary.size() + count >= UINT32_MAX) fail("pyknos::compress: a dictionary holds fewer than 2^32 values");
  for (std::int64_t i = 0; i < count; ++i) {
    if (i + ahead < count) dictionary.prefetch(read_as<Bits>(values, i + ahead));
    codes[i] = dictionary.insert(read_as<Bits>(values, i));
  }
}

template <class Stored, class Read>
void write_as(std::int64_t count, const std::vector<std::int64_t>* order, ByteWriter& values, const Read& read) {
  if (order != nullptr) count = static_cast<std::int64_t>(order->size());
  auto* stored = values.extend<Stored>(count);
  for (std::int64_t i = 0; i < count; ++i) {
    const std::int64_t entry = order == nullptr ? i : (*order)[i];
    stored[i] = entry == ValueArrayEncoder::padding ? Stored() : static_cast<Stored>(read(entry));
  }
}

}  // namespace

ValueArrayEncoder::ValueArrayEncoder(const CrsInput& input, ValueCoding coding) {
  if (coding == ValueCoding::single) kind_ = ValueKind::narrow;
  if (coding == ValueCoding::dictionary)
    with_bits(input.scalar, [&](auto bits) { number_values<decltype(bits)>(input); });
}

/// Each thread numbers its own range, and the first thread's dictionary then takes in the others.
template <class Bits>
void ValueArrayEncoder::number_values(const CrsInput& input) {
  struct alignas(64) Part {
    Dictionary<Bits> dictionary;
    std::int64_t entries = 0;
    std::int64_t end = 0;
    std::vector<std::uint32_t> final_codes;
  };
  std::vector<Part> parts(host_threads());
  codes_.reset(new std::uint32_t[input.nnz()]);  // NOLINT(modernize-make-unique): left for the threads to touch
  prefer_huge_pages(codes_.get(), 4 * input.nnz());
  scan_rows("pyknos::number_values", input, [&](int i, const RowBlock& block) {
    Part& part = parts[i];
    insert_all(part.dictionary, block.values, block.size(), &codes_[block.first_entry]);
    part.entries += block.size();
    part.end = block.first_entry + block.size();
  });
  Dictionary<Bits>& all = parts.front().dictionary;
  for (auto part = parts.begin() + 1; part != parts.end(); ++part) {
    const auto* values = reinterpret_cast<const std::uint8_t*>(part->dictionary.values().data());
    part->final_codes.resize(part->dictionary.size());
    insert_all(all, values, part->dictionary.size(), part->final_codes.data());
  }
  host_parallel_for("pyknos::renumber_values", host_threads() - 1, [&](std::int64_t i) {
    const Part& part = parts[i + 1];
    for (std::int64_t entry = part.end - part.entries; entry < part.end; ++entry) {
      codes_[entry] = part.final_codes[codes_[entry]];
    }
  });
  table_ = bytes_of(all.values());
  kind_ = all.size() <= 1 << 8 ? ValueKind::codes8 : all.size() <= 1 << 16 ? ValueKind::codes16 : ValueKind::codes32;
}

void ValueArrayEncoder::write(const RowBlock& block, const std::vector<std::int64_t>* order, ByteWriter& values) const {
  const auto write_codes = [&](auto code) {
    write_as<decltype(code)>(block.size(), order, values,
                             [&](std::int64_t i) { return codes_[block.first_entry + i]; });
    values.put_zeros((pack_size - 1) * sizeof(code));
  };
  if (kind_ == ValueKind::codes8) return write_codes(std::uint8_t());
  if (kind_ == ValueKind::codes16) return write_codes(std::uint16_t());
  if (kind_ == ValueKind::codes32) return write_codes(std::uint32_t());
  with_scalar(block.scalar, [&](auto zero) {
    using Scalar = decltype(zero);
    const auto read = [source = block.values](std::int64_t i) { return read_as<Scalar>(source, i); };
    if (kind_ == ValueKind::narrow) return write_as<Narrow<Scalar>>(block.size(), order, values, read);
    write_as<Scalar>(block.size(), order, values, read);
  });
}

}  // namespace pyknos::detail
