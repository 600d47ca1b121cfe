#include "commands.hpp"
#include "input.hpp"
#include "race.hpp"
#include "report.hpp"

#include <pyknos/core/detail/instruction_set.hpp>
#include <pyknos/io/detail/from_source.hpp>

#include <array>
#include <utility>

namespace pyknos::cli {
namespace {

using Space = Kokkos::DefaultExecutionSpace;

struct Outcome {
  std::string matrix;
  detail::Shape shape;
  bench::Race race;

  double per_entry(const bench::Result& result) const {
    return static_cast<double>(result.bytes) / static_cast<double>(shape.nnz);
  }
  double of_crs(const bench::Result& result) const {
    return static_cast<double>(result.bytes) / static_cast<double>(race.baseline.bytes);
  }
};

bench::Method method_of(const Bench& request) {
  bench::Method method;
  if (request.warm) method.cold_bytes = 0;
  method.rounds = request.rounds.value_or(method.rounds);
  return method;
}

template <class Scalar>
bench::Race race(const Bench& request, Source source) {
  const auto a = detail::to_crs<bench::Crs<Scalar>>(*source);
  const std::string name = source->name;
  source.reset();
  std::vector<bench::Contender<Scalar>> contenders(request.contenders.size());
  std::transform(request.contenders.begin(), request.contenders.end(), contenders.begin(), bench::compressed<Scalar>);
  bench::Race result;
  detail::naming_errors(name, [&] { result = bench::race(a, contenders, method_of(request)); });
  return result;
}

Outcome measure(const Bench& request, const std::string& matrix) {
  const Progress progress("Timing " + matrix + " ...");
  Source source = open_matrix(matrix, request.limits, detail::index_range<bench::Crs<double>>());
  const detail::Shape shape = source->shape();
  return {matrix, shape, (shape.complex ? race<Kokkos::complex<double>> : race<double>)(request, std::move(source))};
}

const char* kernels() { return detail::runs_on_host<Space> ? detail::name(detail::instruction_set()) : "device"; }

Record as_record(const Outcome& outcome, const bench::Result& result) {
  return {{"matrix", outcome.matrix},
          {"rows", outcome.shape.rows},
          {"cols", outcome.shape.cols},
          {"nnz", outcome.shape.nnz},
          {"requested", result.name},
          {"format", result.format},
          {"bytes", result.bytes},
          {"bytes_per_nnz", outcome.per_entry(result)},
          {"of_crs", outcome.of_crs(result)},
          {"speedup", result.speedup},
          {"of_limit", result.of_limit},
          {"setup_spmvs", result.setup_spmvs},
          {"seconds", result.seconds},
          {"baseline", outcome.race.baseline.name},
          {"baseline_seconds", outcome.race.baseline.seconds},
          {"bytes_per_second", outcome.race.bandwidth},
          {"cold", outcome.race.cold},
          {"threads", Space().concurrency()},
          {"kernels", kernels()}};
}

/// The results for a reader, a matrix at a time.
class Scoreboard {
 public:
  explicit Scoreboard(const Bench& request) : request_(request) {}

  void add(const Outcome& outcome) {
    if (!table_) start();
    const bool cached = !request_.warm && !outcome.race.cold;
    any_cached_ = any_cached_ || cached;
    std::string matrix = short_name(outcome.matrix) + (cached ? " *" : "");
    std::string nnz = std::to_string(outcome.shape.nnz);
    for (const bench::Result& result : outcome.race.contenders) {
      print_row(std::exchange(matrix, ""), std::exchange(nnz, ""),
                result.name == result.format ? result.name : result.name + ": " + result.format,
                figures(outcome, result));
    }
  }

  void finish(const std::vector<Outcome>& outcomes) {
    for (std::size_t i = 0; outcomes.size() > 1 && i < request_.contenders.size(); ++i) {
      Figures means{};
      for (std::size_t k = 0; k < means.size(); ++k) {
        std::vector<double> column(outcomes.size());
        std::transform(outcomes.begin(), outcomes.end(), column.begin(),
                       [&](const Outcome& outcome) { return figures(outcome, outcome.race.contenders[i])[k]; });
        means[k] = bench::geometric_mean(column);
      }
      if (i == 0) print_line("");
      print_row(i == 0 ? mean_title : "", "", outcomes.front().race.contenders[i].name, means);
    }
    if (any_cached_) print_line("* Too small to be kept out of the cache.");
  }

 private:
  using Figures = std::array<double, 5>;
  static constexpr const char* mean_title = "geometric mean";

  static std::string short_name(const std::string& matrix) { return matrix.substr(matrix.rfind('/') + 1); }

  static Figures figures(const Outcome& outcome, const bench::Result& result) {
    return {outcome.per_entry(result), outcome.of_crs(result), result.speedup, result.of_limit, result.setup_spmvs};
  }

  void start() {
    const int threads = Space().concurrency();
    print_line("Pyknos against Kokkos Kernels on " + std::to_string(threads) + ' ' + Space::name() +
               (threads == 1 ? " thread, " : " threads, ") + kernels() + " kernels, " +
               (request_.warm ? "warm" : "cold") + " cache, median of " + std::to_string(method_of(request_).rounds));
    print_line("");
    std::size_t width = std::string(mean_title).size();
    for (const std::string& matrix : request_.matrices) width = std::max(width, short_name(matrix).size() + 2);
    table_.emplace(std::vector<Table::Column>{{"matrix", Table::left, width},
                                              {"nonzeros", Table::right, 10},
                                              {"format", Table::left, 14},
                                              {"bytes/nnz"},
                                              {"of CRS"},
                                              {"speed-up"},
                                              {"of limit"},
                                              {"set-up (spmvs)"}});
  }

  void print_row(const std::string& matrix, const std::string& nnz, const std::string& format,
                 const Figures& row) const {
    const auto [per_entry, of_crs, speedup, of_limit, setup] = row;
    table_->print({matrix, nnz, format, fixed(per_entry, 2), fixed(100 * of_crs, 1) + '%', fixed(speedup, 2) + 'x',
                   fixed(100 * of_limit, 0) + '%', fixed(setup, 1)});
  }

  const Bench& request_;
  std::optional<Table> table_;
  bool any_cached_ = false;
};

}  // namespace

void run(const Bench& request) {
  Scoreboard scoreboard(request);
  std::vector<Outcome> outcomes;
  std::vector<Record> records;
  for (const std::string& matrix : request.matrices) {
    try {
      outcomes.push_back(measure(request, matrix));
    } catch (const Error& error) {
      if (request.matrices.size() == 1) throw;
      print_error(error);  // One bad file should not cost a long run its other results.
      continue;
    }
    for (const auto& result : outcomes.back().race.contenders) records.push_back(as_record(outcomes.back(), result));
    if (!request.json) scoreboard.add(outcomes.back());
  }
  if (request.json) {
    print_json_list(records);
  } else {
    scoreboard.finish(outcomes);
  }
  const std::size_t failed = request.matrices.size() - outcomes.size();
  if (failed > 0) detail::fail(failed, " of ", request.matrices.size(), " matrices failed");
}

}  // namespace pyknos::cli
