#include "commands.hpp"
#include "encoded.hpp"
#include "race.hpp"
#include "report.hpp"

#include <pyknos/core/detail/host/instruction_set.hpp>
#include <pyknos/io/detail/from_source.hpp>
#include <pyknos/matrix/detail/encoding/choice.hpp>

#include <array>
#include <utility>

namespace pyknos::cli {
namespace {

using Space = Kokkos::DefaultExecutionSpace;

/// One format on one matrix.
struct Outcome {
  std::string matrix;
  detail::Shape shape;
  const NamedFormat* requested;
  bench::Race race;
  bench::Result result;
  bool lossy = false;

  double per_entry() const { return static_cast<double>(result.bytes) / static_cast<double>(shape.nnz); }
  double of_crs() const { return static_cast<double>(result.bytes) / static_cast<double>(race.baseline.bytes); }
};

bench::Method method_of(const Bench& request) {
  bench::Method method;
  if (request.warm) method.cold_bytes = 0;
  method.rounds = request.rounds.value_or(method.rounds);
  return method;
}

/// A race is all or nothing, so formats that refuse the matrix are found beforehand, and reported.
bool accepts(Input& input, const NamedFormat& format) {
  if (format.options.format == Format::automatic && !is_lossy(format.options)) return true;
  const detail::CrsInput rows = input.rows();
  try {
    detail::choose_and_encode(rows, request_for(format.options));
  } catch (const Error& error) {
    print_error(Error(input.name() + ": " + format.name + ": " + error.what()));
    return false;
  }
  return true;
}

template <class Scalar>
std::vector<Outcome> race_formats(const Bench& request, const std::string& matrix, Input& input) {
  std::vector<const NamedFormat*> lossless, lossy;
  for (const NamedFormat& format : request.contenders) {
    if (accepts(input, format)) (is_lossy(format.options) ? lossy : lossless).push_back(&format);
  }
  const Progress progress("Timing " + matrix + " ...");
  const auto a = detail::to_crs<bench::Crs<Scalar>>(*input.source());
  if (lossy.empty()) input.release();
  std::vector<Outcome> outcomes;
  const auto race = [&](const bench::Crs<Scalar>& reference, const std::vector<bench::Contender<Scalar>>& contenders,
                        const std::vector<const NamedFormat*>& formats) {
    bench::Race all;
    detail::naming_errors(input.name(), [&] { all = bench::race(reference, contenders, method_of(request)); });
    for (std::size_t i = 0; i < formats.size(); ++i)
      outcomes.push_back({matrix, input.shape(), formats[i], all, all.contenders[i]});
  };

  std::vector<bench::Contender<Scalar>> contenders(lossless.size());
  std::transform(lossless.begin(), lossless.end(), contenders.begin(),
                 [](const NamedFormat* format) { return bench::compressed<Scalar>(format->options); });
  if (!contenders.empty()) race(a, contenders, lossless);

  // A lossy format is checked against the values that it stores, so each has a race of its own.
  for (const NamedFormat* format : lossy) {
    const auto encoding = encoded(input, format->options);
    const auto stored = detail::to_crs<bench::Crs<Scalar>>(*as_source(expand(*encoding), input.name()));
    const bench::Contender<Scalar> inner = bench::compressed<Scalar>(format->options);
    bench::Contender<Scalar> from_exact = inner;
    from_exact.prepare = [&](const bench::Crs<Scalar>& /*stored*/) { return inner.prepare(a); };
    race(stored, {from_exact}, {format});
    outcomes.back().lossy = is_lossy(*encoding, format->options);
  }
  return outcomes;
}

std::vector<Outcome> measure(const Bench& request, const std::string& matrix) {
  Input input(matrix, request, detail::index_range<bench::Crs<double>>());
  return (input.shape().complex ? race_formats<Kokkos::complex<double>> : race_formats<double>)(request, matrix, input);
}

std::string kernels() {
  if (!detail::runs_on_host<Space>) return "device";
  const std::string usual = name(detail::instruction_set());
  const std::string light = name(detail::instruction_set_for_light_work());
  return usual == light ? usual : light + "+" + usual;
}

Record as_record(const Outcome& outcome) {
  const bench::Result& result = outcome.result;
  return {{"matrix", outcome.matrix},
          {"rows", outcome.shape.rows},
          {"cols", outcome.shape.cols},
          {"nnz", outcome.shape.nnz},
          {"requested", outcome.requested->name},
          {"format", result.format},
          {"lossy", outcome.lossy},
          {"bytes", result.bytes},
          {"bytes_per_nnz", outcome.per_entry()},
          {"of_crs", outcome.of_crs()},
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

  void add(const std::vector<Outcome>& outcomes) {
    if (outcomes.empty()) return;
    if (matrices_++ == 0) start();
    const Outcome& first = outcomes.front();
    const bool cached = !request_.warm && !first.race.cold;
    any_cached_ = any_cached_ || cached;
    std::string matrix = short_name(first.matrix) + (cached ? " *" : "");
    std::string nnz = std::to_string(first.shape.nnz);
    for (const Outcome& outcome : outcomes) {
      print_row(std::exchange(matrix, ""), std::exchange(nnz, ""),
                title(*outcome.requested, outcome.result.format, outcome.lossy), figures(outcome));
    }
  }

  void finish(const std::vector<Outcome>& outcomes) const {
    if (matrices_ > 1) {
      print_means(outcomes, false);
      print_means(outcomes, true);
    }
    if (any_cached_) print_line("* Too small to be kept out of the cache.");
  }

 private:
  using Figures = std::array<double, 5>;
  static constexpr const char* mean_title = "geometric mean";

  static std::string short_name(const std::string& matrix) { return matrix.substr(matrix.rfind('/') + 1); }

  static std::string title(const NamedFormat& requested, const std::string& used, bool lossy) {
    const bool open = requested.options.format == Format::automatic && !used.empty();
    return requested.name + (open ? ": " + used : "") + (lossy ? " (lossy)" : "");
  }

  static Figures figures(const Outcome& outcome) {
    const bench::Result& result = outcome.result;
    return {outcome.per_entry(), outcome.of_crs(), result.speedup, result.of_limit, result.setup_spmvs};
  }

  /// Each format's, over the matrices that it took.
  void print_means(const std::vector<Outcome>& outcomes, bool lossy) const {
    std::string heading = mean_title;
    for (const NamedFormat& format : request_.contenders) {
      std::array<std::vector<double>, std::tuple_size_v<Figures>> columns;
      for (const Outcome& outcome : outcomes) {
        for (std::size_t k = 0; outcome.requested == &format && k < columns.size(); ++k)
          columns[k].push_back(figures(outcome)[k]);
      }
      const std::size_t taken = columns.front().size();
      if (taken == 0 || is_lossy(format.options) != lossy) continue;
      Figures means{};
      std::transform(columns.begin(), columns.end(), means.begin(), bench::geometric_mean);
      if (!heading.empty()) print_line("");
      const std::string part = taken == matrices_ ? "" : std::to_string(taken) + " of " + std::to_string(matrices_);
      print_row(std::exchange(heading, ""), part, title(format, "", lossy), means);
    }
  }

  void start() {
    const int threads = Space().concurrency();
    print_line("Pyknos against Kokkos Kernels on " + std::to_string(threads) + ' ' + Space::name() +
               (threads == 1 ? " thread, " : " threads, ") + kernels() + " kernels, " +
               (request_.warm ? "warm" : "cold") + " cache, median of " + std::to_string(method_of(request_).rounds));
    print_line("");
    std::size_t width = std::string(mean_title).size();
    for (const std::string& matrix : request_.matrices) width = std::max(width, short_name(matrix).size() + 2);
    std::size_t format_width = 0;
    for (const NamedFormat& format : request_.contenders)
      format_width = std::max(format_width, title(format, "bro-hyb+vi", is_lossy(format.options)).size());
    table_.emplace(std::vector<Table::Column>{{"matrix", Table::left, width},
                                              {"nonzeros", Table::right, 10},
                                              {"format", Table::left, format_width},
                                              {"bytes/nnz"},
                                              {"of CRS"},
                                              {"speed-up"},
                                              {"of limit"},
                                              {"set-up (spmvs)"}});
  }

  void print_row(const std::string& matrix, const std::string& nnz, const std::string& format,
                 const Figures& row) const {
    const auto [per_entry, of_crs, speedup, of_limit, setup] = row;
    table_->print({matrix, nnz, format, fixed(per_entry, 2), percent(of_crs), fixed(speedup, 2) + 'x',
                   fixed(100 * of_limit, 0) + '%', fixed(setup, 1)});
  }

  const Bench& request_;
  std::optional<Table> table_;
  std::size_t matrices_ = 0;
  bool any_cached_ = false;
};

}  // namespace

void run(const Bench& request) {
  Scoreboard scoreboard(request);
  std::vector<Outcome> all;
  std::size_t failed = 0;
  for (const std::string& matrix : request.matrices) {
    std::vector<Outcome> outcomes;
    try {
      outcomes = measure(request, matrix);
    } catch (const Error& error) {
      if (request.matrices.size() == 1) throw;
      print_error(error);  // One bad file should not cost a long run its other results.
    }
    if (outcomes.size() < request.contenders.size()) ++failed;
    if (!request.json) scoreboard.add(outcomes);
    all.insert(all.end(), outcomes.begin(), outcomes.end());
  }
  if (request.json) {
    std::vector<Record> records(all.size());
    std::transform(all.begin(), all.end(), records.begin(), as_record);
    print_json_list(records);
  } else {
    scoreboard.finish(all);
  }
  if (failed > 0) detail::fail(failed, " of ", request.matrices.size(), " matrices failed in at least one format");
}

}  // namespace pyknos::cli
