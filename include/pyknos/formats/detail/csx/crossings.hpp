/// A GPU's pass (see work_list.hpp) for the runs of CSX that cross rows. Each row has a thread, which goes through the
/// runs that cross its band of 32 rows. The units that lie along rows are left to stretches.
///
///   records := Bands  Crossing...        for each chunk
#pragma once

#include <pyknos/core/detail/lanes/thread.hpp>
#include <pyknos/formats/detail/work_list.hpp>

namespace pyknos::detail::csx {

inline constexpr int band_rows = 32;

struct alignas(16) Bands {
  std::uint32_t starts[max_chunk_rows / band_rows + 1];  ///< The crossings before each band's.
};

/// The part of a run that lies in one band.
struct alignas(16) Crossing {
  std::uint32_t rows;    ///< A bit for each of the band's that it has.
  std::uint32_t column;  ///< In the first of those.
  std::uint32_t right;   ///< From each column to the next, modulo 2^32.
  std::uint32_t value;   ///< The number of its first, counted from the chunk's.
};

template <class Scalar>
class CrossingPass {
 public:
  CrossingPass(const Encoding& matrix, const WorkList& list)
      : teams(matrix.chunks),
        directory_(matrix.at<ChunkStart>(matrix.directory)),
        values_(matrix.at(matrix.values)),
        records_(list.at<std::uint8_t>(list.records)),
        record_starts_(list.at<std::int64_t>(list.record_starts)) {}

  struct Team {
    const Bands* bands;
    const Scalar* values;
    std::int64_t first_row;
    int lanes;
    static constexpr bool shares_rows = false, is_piece = false;

    PYKNOS_INLINE std::int64_t row(int lane) const { return first_row + lane; }
    PYKNOS_INLINE static int followers(int /*lane*/) { return 0; }

    template <bool Specialised, class F>
    PYKNOS_INLINE void for_each_entry(int lane, const F& f) const {
      const auto* crossings = reinterpret_cast<const Crossing*>(bands + 1);
      const std::uint32_t own = 1U << lane % band_rows;
      for (std::uint32_t i = bands->starts[lane / band_rows], end = bands->starts[lane / band_rows + 1]; i < end; ++i) {
        const Crossing crossing = crossings[i];
        if ((crossing.rows & own) == 0) continue;
        const std::uint32_t before = count_ones(crossing.rows & (own - 1));
        f(crossing.column + before * crossing.right, values[crossing.value + before]);
      }
    }
  };

  /// Of the pieces of a row, only the last has a lane.
  PYKNOS_INLINE Team team(std::int64_t chunk) const {
    const ChunkStart& start = directory_[chunk];
    return {reinterpret_cast<const Bands*>(records_ + record_starts_[chunk]),
            reinterpret_cast<const Scalar*>(values_ + start.values), start.row,
            static_cast<int>(directory_[chunk + 1].row - start.row)};
  }

  std::int64_t teams;

 private:
  const ChunkStart* directory_;
  const std::uint8_t* values_;
  const std::uint8_t* records_;
  const std::int64_t* record_starts_;
};

}  // namespace pyknos::detail::csx
