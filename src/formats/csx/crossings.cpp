#include <pyknos/formats/detail/csx/csx.hpp>

namespace pyknos::detail {

void Descriptor<Format::csx>::list_chunk(const Encoding& matrix, std::int64_t chunk, WorkWriter& work) {
  using csx::band_rows;
  std::array<std::vector<csx::Crossing>, max_chunk_rows / band_rows> crossings;
  const std::int64_t first_value = work.first_value(chunk);
  const auto list_run = [&](const csx::Head& head, csx::Direction direction, int stride) {
    if (direction == csx::horizontal || head.size == 1)
      return work.add_strided(head.row, head.column, stride, head.size, first_value + head.value);
    const auto right = static_cast<std::uint32_t>(csx::step_to_the_right(direction, stride));
    for (int i = 0, last_band = -1; i < head.size; ++i) {
      const int row = head.row + i * stride;
      std::vector<csx::Crossing>& band = crossings[row / band_rows];
      if (std::exchange(last_band, row / band_rows) != row / band_rows) {
        band.push_back({0, static_cast<std::uint32_t>(head.column) + i * right, right,
                        static_cast<std::uint32_t>(head.value + i)});
      }
      band.back().rows |= 1U << row % band_rows;
    }
  };
  const auto list_deltas = [&](const csx::Head& head, const DeltaBody& deltas) {
    work.add_deltas(head.row, head.column, deltas, first_value + head.value);
  };
  csx::for_each_unit<ChunkStream<false>>(matrix.indices_of(chunk), list_deltas, list_run);

  csx::Bands bands{};
  for (std::size_t i = 0; i < crossings.size(); ++i)
    bands.starts[i + 1] = bands.starts[i] + static_cast<std::uint32_t>(crossings[i].size());
  work.records.put(bands);
  for (const auto& band : crossings) work.records.append(band.data(), static_cast<std::int64_t>(band.size()));
}

}  // namespace pyknos::detail
