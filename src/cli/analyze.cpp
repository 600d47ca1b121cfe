#include "commands.hpp"
#include "encoded.hpp"
#include "findings.hpp"
#include "plots.hpp"
#include "report.hpp"
#include "statistics.hpp"

#include <pyknos/core/error.hpp>
#include <pyknos/formats/detail/chunk_shares.hpp>
#include <pyknos/formats/detail/list.hpp>
#include <pyknos/matrix/detail/encoding/choice.hpp>

#include <algorithm>

namespace pyknos::cli {
namespace {

/// A format's layout, or why it refuses the matrix.
struct Candidate {
  std::string name;
  std::optional<detail::Layout> layout{};
  std::string refusal{};
  bool lossy = false;
};

double ratio(std::int64_t part, std::int64_t whole) {
  return static_cast<double>(part) / static_cast<double>(std::max<std::int64_t>(whole, 1));
}

std::string reason_for_choice(const detail::CrsInput& rows, const Options& options, Format chosen) {
  if (options.goal == Goal::measured_speed)
    return "it was the fastest of the cost model's best few, each built and timed";
  const detail::Choice choice = detail::choose_format(rows, request_for(options));
  const Format expected = choice.ranking.front().request.format;
  if (expected == chosen) return choice.reason;
  return "a sample of the rows favoured " + to_string(expected) +
         ", which on the whole matrix is too large or beyond its limits";
}

class Analysis {
 public:
  Analysis(const Analyze& request, Input& input)
      : request_(request), input_(input), statistics_(statistics_of(*input.source())) {
    const Progress progress("Analyzing " + input.name() + " ...");
    const detail::CrsInput rows = input.rows();
    {
      const auto matrix = encoded(input, request.tuning);
      breakdowns_.push_back(break_down(*matrix));
      findings_ = findings_of(rows, breakdowns_.front());
      findings_.emplace_back("busiest_of_64_threads", detail::busiest_share(*matrix, 64));
    }
    chosen_ = breakdowns_.front().layout;
    reason_ = reason_for_choice(rows, request.tuning, chosen_.format);
    if (request.format) {
      add(rows, *request.format, true);
      if (candidates_.front().layout) breakdowns_.erase(breakdowns_.begin());
      return;
    }
    for (const std::string& name : detail::format_names()) {
      const Options options = parse_format(name, request.tuning);
      if (name == chosen_.name()) {
        candidates_.push_back({name, chosen_});
      } else if (options.format != Format::automatic) {
        add(rows, options, detail::with_format(options.format, [](auto format) { return format.finds_substructures; }));
      }
    }
    const auto is_choice = [&](const Candidate& candidate) { return is_chosen(candidate); };
    if (std::none_of(candidates_.begin(), candidates_.end(), is_choice))
      candidates_.push_back({chosen_.name(), chosen_});
  }

  void print_json() const {
    std::vector<Record> formats, encodings;
    formats.reserve(candidates_.size());
    for (const Candidate& candidate : candidates_) formats.push_back(record_of(candidate));
    for (const Breakdown& breakdown : breakdowns_) {
      for (const Breakdown::Share& share : breakdown.shares) {
        for (const auto& [parameter, entries] : share.by_parameter) {
          encodings.push_back({{"format", breakdown.layout.name()},
                               {"encoding", share.encoding},
                               {"parameter", parameter},
                               {"entries", entries}});
        }
      }
    }
    Record all = summary();
    all.insert(all.end(), {{"formats", formats}, {"encodings", encodings}});
    print_record(all, true);
  }

  void print_text() const {
    print_record(summary(), false);
    print_line("");
    print_sizes();
    for (const Breakdown& breakdown : breakdowns_) print_breakdown(breakdown);
  }

  void plot() const {
    std::vector<SizeBar> bars;
    for (const Candidate& candidate : candidates_) {
      SizeBar& bar = bars.emplace_back(SizeBar{candidate.name, std::nullopt, 0, is_chosen(candidate)});
      if (!candidate.layout) continue;
      bar.index_share = of_crs(candidate.layout->index_bytes());
      bar.value_share = of_crs(candidate.layout->value_bytes());
    }
    plot_analysis(request_.plot, input_.name(), breakdowns_.front(), bars);
  }

 private:
  /// A format is written out only if its entries are to be broken down.
  void add(const detail::CrsInput& rows, const Options& options, bool decode) {
    Candidate candidate{detail::format_name(options.format, options.indices, options.values)};
    candidate.lossy = is_lossy(options);
    try {
      candidate.layout = decode ? breakdowns_.emplace_back(break_down(*encoded(input_, options))).layout
                                : detail::encode(rows, request_for(options)).layout;
      candidate.name = candidate.layout->name();
      candidate.lossy = is_lossy(*candidate.layout, options);
    } catch (const Error& error) {
      candidate.refusal = error.what();
    }
    candidates_.push_back(candidate);
  }

  bool is_chosen(const Candidate& candidate) const { return candidate.name == chosen_.name() && !candidate.lossy; }

  double of_crs(std::int64_t bytes) const { return ratio(bytes, crs_bytes(input_.shape())); }

  std::optional<double> ellpack_saved(const detail::Layout& layout) const {
    const bool is_ellpack = detail::with_format(layout.format, [](auto format) { return format.compresses_ellpack; });
    if (!is_ellpack || layout.nnz == 0) return std::nullopt;
    return 1 - ratio(layout.index_bytes(), layout.rows) / (4 * static_cast<double>(statistics_.longest));
  }

  /// The speed-up over CRS by one of Lindquist's models.
  double predicted(const detail::Layout& layout, decltype(detail::analytical_cycles)* cycles) const {
    const double scalar_bytes = size_of(layout.scalar);
    const detail::Compression crs{4, scalar_bytes, scalar_bytes};
    const detail::Compression coded{ratio(layout.index_bytes(), layout.nnz), ratio(layout.value_bytes(), layout.nnz),
                                    scalar_bytes, request_.index_decode, request_.value_decode};
    if (layout.format == Format::csr || layout.nnz == 0) return 1;
    return cycles(request_.latencies, crs) / cycles(request_.latencies, coded);
  }

  Record summary() const {
    const detail::Shape& shape = input_.shape();
    Record record{{"matrix", input_.name()},
                  {"rows", shape.rows},
                  {"cols", shape.cols},
                  {"nnz", shape.nnz},
                  {"distinct_values", statistics_.distinct_values},
                  {"total_to_unique", ratio(shape.nnz, statistics_.distinct_values)},
                  {"crs_bytes", crs_bytes(shape)},
                  {"chosen", chosen_.name()},
                  {"reason", reason_}};
    record.insert(record.end(), findings_.begin(), findings_.end());
    return record;
  }

  Record record_of(const Candidate& candidate) const {
    if (!candidate.layout) return {{"format", candidate.name}, {"refused", candidate.refusal}};
    const detail::Layout& layout = *candidate.layout;
    Record record{{"format", candidate.name},
                  {"lossy", candidate.lossy},
                  {"bytes", layout.bytes()},
                  {"index_bytes", layout.index_bytes()},
                  {"value_bytes", layout.value_bytes()},
                  {"of_crs", of_crs(layout.bytes())},
                  {"analytical_speedup", predicted(layout, detail::analytical_cycles)},
                  {"simulated_speedup", predicted(layout, detail::simulated_cycles)}};
    if (const auto saved = ellpack_saved(layout)) record.emplace_back("ellpack_index_saved", *saved);
    return record;
  }

  void print_sizes() const {
    const Table table({{"format", Table::left, 20},
                       {"bytes", Table::right, 12},
                       {"indices", Table::right, 12},
                       {"values", Table::right, 12},
                       {"of CRS", Table::right, 7},
                       {"analytical"},
                       {"simulated"}});
    std::vector<std::string> notes{"The last two columns are speed-ups over CRS by Lindquist's latency models."};
    for (const Candidate& candidate : candidates_) {
      if (!candidate.layout) {
        table.print({candidate.name, "refused"});
        notes.push_back(candidate.name + ": " + candidate.refusal);
        continue;
      }
      const detail::Layout& layout = *candidate.layout;
      const char* remark = candidate.lossy ? " (lossy)" : is_chosen(candidate) ? " (chosen)" : "";
      table.print({candidate.name + remark, std::to_string(layout.bytes()), std::to_string(layout.index_bytes()),
                   std::to_string(layout.value_bytes()), percent(of_crs(layout.bytes())),
                   fixed(predicted(layout, detail::analytical_cycles), 2) + 'x',
                   fixed(predicted(layout, detail::simulated_cycles), 2) + 'x'});
      if (const auto saved = ellpack_saved(layout))
        notes.push_back(candidate.name + " saves " + percent(*saved) + " of ELLPACK's index bytes.");
    }
    print_line("");
    for (const std::string& note : notes) print_line(note);
  }

  static void print_breakdown(const Breakdown& breakdown) {
    if (breakdown.shares.empty()) return;
    print_line("");
    const Table table({{"in " + breakdown.layout.name(), Table::left, 20},
                       {"entries", Table::right, 12},
                       {"share", Table::right, 6},
                       {"by stride, width or height", Table::left}});
    for (const Breakdown::Share& share : breakdown.shares) {
      std::string parts;
      for (const auto& [parameter, entries] : share.by_parameter) {
        const double part = ratio(entries, breakdown.layout.nnz);
        if (parameter != 0 && part >= 0.001)
          parts += (parts.empty() ? "" : ", ") + std::to_string(parameter) + ": " + percent(part);
      }
      table.print(
          {share.encoding, std::to_string(share.entries), percent(ratio(share.entries, breakdown.layout.nnz)), parts});
    }
  }

  const Analyze& request_;
  Input& input_;
  Statistics statistics_;
  detail::Layout chosen_;
  std::string reason_;
  Record findings_;
  std::vector<Candidate> candidates_;
  std::vector<Breakdown> breakdowns_;  ///< The first is the one to draw.
};

}  // namespace

void run(const Analyze& request) {
  Input input(request.matrix, request);
  const Analysis analysis(request, input);
  request.json ? analysis.print_json() : analysis.print_text();
  if (!request.plot.empty()) analysis.plot();
}

}  // namespace pyknos::cli
