#include "scores.hpp"

#include <cstdio>

namespace pyknos::bench {
namespace {

struct Column {
  const char *counter, *title;
};

constexpr Column table_columns[] = {{"speedup", "vs KK"},       {"vs_fastest_peer", "vs peers"},
                                    {"gflops", "GFLOP/s"},      {"of_limit", "of limit"},
                                    {"bytes_per_nnz", "B/nnz"}, {"setup_spmvs", "set-up"}};

void print_titles(const std::string& heading) {
  std::fprintf(stderr, "\n%s\n  %-20s", heading.c_str(), "");
  for (const Column& column : table_columns) std::fprintf(stderr, "%10s", column.title);
  std::fputc('\n', stderr);
}

void print_row(const std::string& name, const Counters& counters, const std::string& note) {
  std::fprintf(stderr, "  %-20s", name.c_str());
  for (const Column& column : table_columns) std::fprintf(stderr, "%10.2f", counters.at(column.counter));
  std::fprintf(stderr, "  %s\n", note.c_str());
}

/// Kokkos Kernels counts as a peer.
double fastest_peer(const Heat& heat) {
  double least = heat.race.baseline.seconds;
  for (std::size_t i = 0; i < heat.kinds.size(); ++i) {
    const Result& result = heat.race.contenders[i];
    if (heat.kinds[i] == "peer" && result.refusal.empty()) least = std::min(least, result.seconds);
  }
  return least;
}

}  // namespace

void Scores::add(const Heat& heat) {
  const Race& race = heat.race;
  print_titles(heat.matrix + " on " + heat.space + ": " + std::to_string(race.copies) +
               (race.cold ? " cold" : " warm") + (race.copies == 1 ? " copy, " : " copies, ") +
               std::to_string(std::lround(race.bandwidth / 1e9)) + " GB/s");
  Result baseline = race.baseline;
  baseline.format = baseline.name;
  baseline.name = "kokkos-kernels";
  add_result(heat, baseline, "reference", std::nullopt);
  for (std::size_t i = 0; i < race.contenders.size(); ++i) {
    add_result(heat, race.contenders[i], heat.kinds[i], heat.peak_bytes[i]);
  }
}

void Scores::add_result(const Heat& heat, const Result& result, const std::string& kind,
                        std::optional<double> peak_bytes) {
  const std::string name = "spmv/" + heat.space + '/' + heat.matrix + '/' + result.name;
  if (!result.refusal.empty()) {
    std::fprintf(stderr, "  %-20s refused: %s\n", result.name.c_str(), result.refusal.c_str());
    return add_refusal(name, result.refusal);
  }
  const double flops = 2 * heat.nnz * operation_.vectors;
  const auto bytes = static_cast<double>(result.bytes);
  const auto traffic = static_cast<double>(result.traffic);
  Counters counters{{"speedup", result.speedup},
                    {"vs_fastest_peer", fastest_peer(heat) / result.seconds},
                    {"gflops", flops / result.seconds / 1e9},
                    {"gb_per_s", traffic / result.seconds / 1e9},
                    {"of_limit", result.of_limit},
                    {"bytes_per_nnz", bytes / heat.nnz},
                    {"space_savings", 1 - bytes / heat.crs_bytes},
                    {"flops_per_byte", flops / traffic},
                    {"setup_spmvs", result.setup_spmvs},
                    {"cold", heat.race.cold ? 1.0 : 0.0}};
  std::string note = result.format == result.name ? "" : result.format;
  const auto add_to_note = [&](const char* counter, const char* title, double value) {
    if (value == 0) return;
    char text[64];
    std::snprintf(text, sizeof(text), "%s%s %.2f", note.empty() ? "" : ", ", title, counters[counter] = value);
    note += text;
  };
  add_to_note("update_spmvs", "update", result.update_spmvs);
  add_to_note("busiest_of_64", "busiest of 64", result.busiest);
  if (peak_bytes) {
    const double share = counters["peak_of_crs"] = *peak_bytes / heat.crs_bytes;
    note += (note.empty() ? "peak " : ", peak ") + std::to_string(std::lround(100 * share)) + "% of CRS";
  }
  add_entry(name, result.seconds, counters, kind + ": " + result.format);
  print_row(result.name, counters, note);

  auto series = std::find_if(series_.begin(), series_.end(),
                             [&](const Series& s) { return s.space == heat.space && s.contender == result.name; });
  if (series == series_.end()) series = series_.insert(series, {heat.space, result.name});
  series->matrices.push_back(counters);
}

void Scores::print_means() const {
  std::string space;
  for (const Series& series : series_) {
    if (series.space != space) print_titles("Geometric means on " + series.space);
    space = series.space;
    Counters means;
    for (const Column& column : table_columns) {
      std::vector<double> values(series.matrices.size());
      std::transform(series.matrices.begin(), series.matrices.end(), values.begin(),
                     [&](const Counters& counters) { return counters.at(column.counter); });
      means[column.counter] = geometric_mean(values);
    }
    print_row(series.contender, means, "of " + std::to_string(series.matrices.size()));
  }
}

}  // namespace pyknos::bench
