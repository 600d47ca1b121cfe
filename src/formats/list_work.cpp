#include <pyknos/core/detail/host/arrays.hpp>
#include <pyknos/formats/detail/list.hpp>

namespace pyknos::detail {
namespace {

/// The whole matrix's arrays.
struct Lists {
  std::vector<CutRow> cut_rows;
  std::vector<TeamOfStretches> teams;
  std::vector<Stretch> stretches;
  ByteWriter records;
  std::vector<std::int64_t> record_starts;

  void add_piece(std::int64_t row, std::int64_t piece) {
    if (cut_rows.empty() || cut_rows.back().row != row) cut_rows.push_back({row, piece, 0});
    ++cut_rows.back().pieces;
  }
};

Lists list_chunks(const Encoding& matrix, ListChunk list_chunk, bool covers_rows, WorkList& list) {
  Lists all;
  all.record_starts.resize(matrix.chunks + 1);
  std::vector<WorkWriter> writers(host_threads(), WorkWriter(matrix));
  for_ranges("pyknos::list_work", matrix.chunks, [&](int part, std::int64_t begin, std::int64_t end) {
    WorkWriter& writer = writers[part];
    for (std::int64_t chunk = begin; chunk < end; ++chunk) {
      const std::int64_t before = writer.records.size();
      list_chunk(matrix, chunk, writer);
      writer.finish_chunk(chunk, covers_rows);
      all.record_starts[chunk + 1] = writer.records.size() - before;
    }
  });
  std::partial_sum(all.record_starts.begin(), all.record_starts.end(), all.record_starts.begin());
  for (const WorkWriter& writer : writers) {
    for (TeamOfStretches team : writer.teams) {
      const std::int64_t first_row = team.first_row + writer.stretches[team.first_stretch].row;
      if (team.is_piece) all.add_piece(first_row, static_cast<std::int64_t>(all.teams.size()));
      team.first_stretch += static_cast<std::int64_t>(all.stretches.size());
      all.teams.push_back(team);
    }
    all.stretches.insert(all.stretches.end(), writer.stretches.begin(), writer.stretches.end());
    all.records.append(writer.records.data(), writer.records.size());
    list.first_pass_shares_rows |= writer.first_pass_shares_rows;
  }
  if (all.records.size() == 0) all.record_starts.clear();
  return all;
}

Lists list_cut_chunks(const Encoding& matrix) {
  Lists all;
  for (std::int64_t chunk = 0; chunk < matrix.chunks; ++chunk) {
    if (matrix.is_piece(chunk)) all.add_piece(matrix.first_row(chunk), chunk);
  }
  return all;
}

}  // namespace

HostWorkList list_work(const Encoding& matrix, bool has_users_codecs) {
  HostWorkList list;
  Lists all = with_format(matrix.format, [&](auto described) {
    using Described = decltype(described);
    list.has_passes = !has_users_codecs && (described.always_has_passes || described.has_passes(matrix));
    if (!list.has_passes || !has_stretches<Described>) return list_cut_chunks(matrix);
    return list_chunks(matrix, described.list_chunk, /*covers_rows=*/!has_first_pass<Described>, list);
  });
  for (CutRow& cut : all.cut_rows) cut.row = matrix.user_row(cut.row);

  const auto array_of = [](const auto& objects) {
    return std::pair(static_cast<const void*>(objects.data()),
                     static_cast<std::int64_t>(objects.size() * sizeof(*objects.data())));
  };
  const std::array arrays{array_of(all.cut_rows), array_of(all.teams), array_of(all.stretches), array_of(all.records),
                          array_of(all.record_starts)};
  for (std::size_t i = 0; i < arrays.size(); ++i) list.sections()[i]->bytes = arrays[i].second;
  place_in_turn(list.sections());
  list.owner = std::make_unique<std::uint8_t[]>(list.bytes());
  list.data = list.owner.get();
  for (std::size_t i = 0; i < arrays.size(); ++i) {
    std::copy_n(static_cast<const std::uint8_t*>(arrays[i].first), arrays[i].second,
                list.owner.get() + list.sections()[i]->offset);
  }
  return list;
}

}  // namespace pyknos::detail
