#pragma once

#include <pyknos/formats/detail/decode.hpp>
#include <pyknos/matrix/detail/host/sum_rows.hpp>

#include <bitset>

namespace pyknos::detail {

/// A sum that wrapped around to zero would pass for the first column here, and be the last possible one on a GPU.
class CheckedWords : public PortableWords {
 public:
  using PortableWords::PortableWords;

  SomeLanes add(const BitFields& fields) {
    for (int i = 0; i < pack_size; ++i) expect((totals_[i] += fields[i]) <= UINT32_MAX, "a column is out of range");
    return PortableWords::add(fields);
  }

 private:
  std::uint64_t totals_[pack_size] = {};
};

/// The consumer that checks all that a kernel would touch.
struct CheckPacks : ConsumerDefaults {
  using Stream = ChunkStream<true>;
  using Words = CheckedWords;
  const Encoding& matrix;
  int rows;
  bool values_are_stored;  ///< If not, a cursor has decoded them.
  std::int64_t& entries_left;

  template <class Strip>
  void operator()(const Strip& strip, int /*key*/) const {
    unsigned real_rows[Strip::max_packs] = {};
    for (int p = 0; p < strip.packs; ++p) real_rows[p] = check_rows(strip.rows(p));
    strip.for_each_pack([&](int p, const auto& columns, const auto& values, auto mask) {
      const unsigned lanes = lane_bits(mask);
      expect((lanes & ~real_rows[p]) == 0, "an entry lies outside its chunk");
      entries_left -= lanes == 0xFFU ? pack_size : static_cast<int>(std::bitset<pack_size>(lanes).count());
      expect(entries_left >= 0, "a chunk has more entries than its directory says");
      check_columns(columns, lanes);
      if (values_are_stored) check_values(values, lanes);
    });
  }

 private:
  /// Returns the lanes whose rows the chunk has.
  template <class Rows>
  unsigned check_rows(const Rows& lane_rows) const {
    unsigned real = 0;
    for (int i = 0; i < pack_size; ++i) {
      expect(lane_rows[i] >= 0 && lane_rows[i] < chunk_sums - (i == 0 ? pack_size - 1 : 0),
             "a row lies outside its chunk");
      real |= (lane_rows[i] < rows ? 1U : 0U) << i;
    }
    return real;
  }

  bool is_column(std::int64_t column) const {
    return static_cast<std::uint64_t>(column) < static_cast<std::uint64_t>(matrix.cols);
  }

  template <class Columns>
  void check_columns(const Columns& columns, unsigned /*lanes*/) const {
    bool all = true;
    for (int i = 0; i < pack_size; ++i) all &= is_column(columns[i]);
    expect(all, "a column is out of range");
  }

  void check_columns(Consecutive columns, unsigned lanes) const {
    expect(lanes == 0 || (columns.first < INT64_MAX - pack_size && is_column(columns[__builtin_ctz(lanes)]) &&
                          is_column(columns[bit_width(lanes) - 1])),
           "a column is out of range");
  }

  template <class T>
  void check_stored(const T* array, std::uint64_t count) const {
    const std::uint64_t offset =
        reinterpret_cast<std::uintptr_t>(array) - reinterpret_cast<std::uintptr_t>(matrix.data);
    const auto end = static_cast<std::uint64_t>(matrix.values.offset + matrix.values.bytes);
    expect(count == 0 || (offset <= end && count <= (end - offset) / sizeof(T)), "a value lies outside the matrix");
  }

  template <class T>
  void check_values(const Uniform<T>& /*values*/, unsigned /*lanes*/) const {}  // The slack holds one.

  template <class T, class Stored>
  void check_values(const Plain<T, Stored>& values, unsigned lanes) const {
    check_stored(values.values, bit_width(lanes));
  }

  template <class T, class Code>
  void check_values(const Coded<T, Code>& values, unsigned /*lanes*/) const {
    check_stored(values.codes, pack_size);
    check_stored(values.table, std::uint64_t{*std::max_element(values.codes, values.codes + pack_size)} + 1);
  }

  template <class T, class Kinds>
  void check_values(const AnyValues<T, Kinds>& values, unsigned lanes) const {
    resolve(values, [&](const auto& resolved) { check_values(resolved, lanes); });
  }

  template <class Values>
  void check_values(const FirstOf<Values>& first, unsigned /*lanes*/) const {
    check_values(first.values, 1);
  }
};

}  // namespace pyknos::detail
