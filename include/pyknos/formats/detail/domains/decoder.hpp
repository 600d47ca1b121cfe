/// The decoder of the domains format. bytes.hpp has the layout.
#pragma once

#include <pyknos/formats/detail/domains/bytes.hpp>
#include <pyknos/formats/detail/layout.hpp>

namespace pyknos::detail::domains {

/// The tables that connect the domains with the vectors.
struct Wiring {
  /// Vectors that are in the inner order already need none of the user's numbers.
  PYKNOS_INLINE explicit Wiring(const Encoding& matrix, bool is_in_inner_order = false)
      : rows(matrix.rows),
        totals(*matrix.at<Totals>(matrix.index_table)),
        joins(matrix.at<Join>(matrix.index_table, sizeof(Totals))),
        first_join(reinterpret_cast<const std::uint32_t*>(joins + totals.joins)),
        halo(first_join + join_blocks(matrix) + 1),
        user_halo(matrix.is_reordered() && !is_in_inner_order ? halo + totals.halos : halo),
        user_rows(matrix.is_reordered() && !is_in_inner_order ? matrix.at<std::uint32_t>(matrix.order) : nullptr),
        inner_rows(user_rows != nullptr ? user_rows + rows : nullptr) {}

  PYKNOS_INLINE static std::int64_t join_blocks(const Layout& matrix) {
    return ((matrix.rows > matrix.cols ? matrix.rows : matrix.cols) + join_block - 1) / join_block;
  }

  static std::int64_t table_bytes(const Layout& matrix, const Totals& sizes) {
    const std::int64_t halo_words = std::int64_t{sizes.halos} * (matrix.order.bytes != 0 ? 2 : 1);
    return static_cast<std::int64_t>(sizeof(Totals) + sizes.joins * sizeof(Join)) +
           4 * (join_blocks(matrix) + 1 + halo_words);
  }

  /// The user's number for a row or a column of the inner order, and the reverse.
  PYKNOS_INLINE std::int64_t user(std::int64_t i) const { return user_rows != nullptr && i < rows ? user_rows[i] : i; }
  PYKNOS_INLINE std::int64_t inner(std::int64_t i) const {
    return inner_rows != nullptr && i < rows ? inner_rows[i] : i;
  }

  std::int64_t rows;
  Totals totals;
  const Join* joins;
  const std::uint32_t *first_join, *halo, *user_halo;
  const std::uint32_t *user_rows, *inner_rows;  ///< Null if the two orders are the same.
};

/// A value and its mirror image.
template <class Scalar>
struct Pair {
  Scalar value, mirror;
};

template <class Scalar>
struct Run : RunHeader {
  const std::uint16_t* slots;
  const Scalar* values;
  const std::int8_t* deltas;  ///< Null if there are none.
  const Pair<Scalar>* exceptions;

  PYKNOS_INLINE int slots_per_slice() const { return (1 + steps) * slice_lanes; }
  PYKNOS_INLINE int values_per_slice() const { return (has_diagonal + steps) * height * height * slice_lanes; }
  PYKNOS_INLINE const std::uint16_t* rows(std::int64_t slice) const { return slots + slice * slots_per_slice(); }

  /// Where the four lanes have the entry in row i and column j of their blocks, counted from the step's first value.
  PYKNOS_INLINE static int place(int i, int j, int block_height) { return (j * block_height + i) * slice_lanes; }

  /// Calls diagonal(first value) if the run has one, and then step(column slots, first value) for each of the others.
  /// `block_height` is the run's, which a kernel may know as a Constant.
  template <class Height, class Diagonal, class Step>
  PYKNOS_INLINE void for_each_step(std::int64_t slice, Height block_height, const Diagonal& diagonal,
                                   const Step& step) const {
    const int step_values = block_height * block_height * slice_lanes;
    std::int64_t at = slice * values_per_slice();
    if (has_diagonal != 0) {
      diagonal(at);
      at += step_values;
    }
    const std::uint16_t* const end = rows(slice + 1);
    for (const std::uint16_t* columns = rows(slice) + slice_lanes; columns != end; columns += slice_lanes) {
      step(columns, at);
      at += step_values;
    }
  }

  /// Calls f(row slot, column slot, place of the value, whether it is a pair) for what some lanes of a slice store.
  template <class Height, class F>
  PYKNOS_INLINE void for_each_stored(std::int64_t slice, Height block_height, int first_lane, int end_lane,
                                     const F& f) const {
    const std::uint16_t* const first_rows = rows(slice);
    const auto blocks = [&](const std::uint16_t* columns, std::int64_t at, bool are_pairs) PYKNOS_INLINED {
      for (int j = 0; j < block_height; ++j) {
        for (int i = 0; i < block_height; ++i) {
          for (int lane = first_lane; lane < end_lane; ++lane) {
            if (columns[lane] != 0)
              f(first_rows[lane] / 2 + i, columns[lane] / 2 + j, at + place(i, j, block_height) + lane, are_pairs);
          }
        }
      }
    };
    for_each_step(
        slice, block_height, [&](std::int64_t at) PYKNOS_INLINED { blocks(first_rows, at, false); },
        [&](const std::uint16_t* columns, std::int64_t at) PYKNOS_INLINED { blocks(columns, at, is_paired != 0); });
  }

  /// Calls f(row slot, column slot, value) for the entries in some lanes of a slice, mirror images included.
  template <class Height, class F>
  PYKNOS_INLINE void for_each_entry(std::int64_t slice, Height block_height, int first_lane, int end_lane,
                                    const F& f) const {
    for_each_stored(slice, block_height, first_lane, end_lane,
                    [&](int row, int column, std::int64_t at, bool is_pair) PYKNOS_INLINED {
                      if (!is_pair) return f(row, column, values[at]);
                      const Pair<Scalar> both = pair(at);
                      f(row, column, both.value);
                      f(column, row, both.mirror);
                    });
  }

  /// Calls f(row slot, column slot, value) for all entries of the run.
  template <class F>
  PYKNOS_INLINE void for_each_entry(const F& f) const {
    const auto all_slices = [&](auto block_height) PYKNOS_INLINED {
      for (std::int64_t slice = 0; slice < slices; ++slice) for_each_entry(slice, block_height, 0, slice_lanes, f);
    };
    height == 1 ? all_slices(Constant<1>()) : all_slices(int{height});
  }

  PYKNOS_INLINE const std::int8_t* deltas_at(std::int64_t at) const { return deltas + at * parts_of<Scalar>; }
  PYKNOS_INLINE std::uint32_t exception_at(std::int64_t at) const { return load_unaligned<std::uint32_t>(values + at); }

  PYKNOS_INLINE Pair<Scalar> pair(std::int64_t at) const {
    if (deltas == nullptr) return {values[at], values[at]};
    if (*deltas_at(at) == escape) return exceptions[exception_at(at)];
    return {values[at], nudged(values[at], deltas_at(at))};
  }
};

/// One chunk. With a checked Stream it throws unless its runs lie within its bytes.
template <class Scalar, class Stream = ChunkStream<false>>
class Domain {
 public:
  PYKNOS_INLINE Domain(const Encoding& matrix, std::int64_t chunk)
      : first_row(matrix.start(chunk).row),
        rows(static_cast<int>(matrix.start(chunk + 1).row - first_row)),
        indices_(matrix.indices_of(chunk).begin, matrix.indices_of(chunk).end) {
    header = *indices_.template take<DomainHeader>();
    Stream stream(matrix.values_of(chunk).begin, matrix.values_of(chunk).end);
    values = stream.template take<Scalar>(header.values);
    exceptions = stream.template take<Pair<Scalar>>(header.exceptions);
    deltas = stream.template take<std::int8_t>(std::int64_t{header.deltas} * parts_of<Scalar>);
  }

  PYKNOS_INLINE int first_halo_slot() const { return padding_slots + rows; }
  PYKNOS_INLINE std::int64_t slots() const { return std::int64_t{first_halo_slot()} + header.halos; }

  /// The user's number for a slot that is not padding.
  PYKNOS_INLINE std::int64_t user(const Wiring& wiring, int slot) const {
    if (slot < first_halo_slot()) return wiring.user(first_row + slot - padding_slots);
    return wiring.user_halo[std::int64_t{header.first_halo} + slot - first_halo_slot()];
  }

  template <class F>
  PYKNOS_INLINE void for_each_run(const F& f) const {
    Stream indices = indices_;
    std::int64_t at = 0;
    for (std::uint32_t number = 0; number < header.runs; ++number) {
      Run<Scalar> run{*indices.template take<RunHeader>(), nullptr, values + at, nullptr, exceptions};
      Stream::expect(run.height >= 1 && run.height <= max_height && run.steps <= max_steps && run.has_diagonal <= 1,
                     "a run has an impossible shape");
      run.slots = indices.template take<std::uint16_t>(std::int64_t{run.slices} * run.slots_per_slice());
      const std::int64_t end = at + std::int64_t{run.slices} * run.values_per_slice();
      const bool has_deltas = run.is_paired != 0 && header.deltas != 0;
      Stream::expect(end <= header.values && (!has_deltas || end <= header.deltas), "a run has too many values");
      if (has_deltas) run.deltas = deltas + at * parts_of<Scalar>;
      f(run);
      at = end;
    }
  }

  std::int64_t first_row;
  int rows;
  DomainHeader header{};
  const Scalar* values = nullptr;
  const Pair<Scalar>* exceptions = nullptr;
  const std::int8_t* deltas = nullptr;

 private:
  Stream indices_;
};

/// `Width` vectors' elements of x, and their sums. They are neighbours, so that one load gets both.
template <class Factor, class Sum, int Width = 1>
struct Slot {
  Factor x[Width];
  Sum sum[Width];
};

}  // namespace pyknos::detail::domains
