#include <pyknos/core/detail/input/produced_rows.hpp>
#include <pyknos/core/error.hpp>
#include <pyknos/formats/detail/list.hpp>
#include <pyknos/graph/detail/sample.hpp>
#include <pyknos/matrix/detail/encoding/choice.hpp>

#include <cmath>

namespace pyknos::detail {
namespace {

/// Windows of rows with about so many entries in all, or the whole of a small matrix.
CrsInput sample_of(const CrsInput& input, std::int64_t entries) {
  constexpr std::int64_t window_entries = 4096;
  const std::int64_t windows = entries / window_entries;
  if (2 * entries >= input.nnz()) return input;
  std::vector<std::int64_t> rows;
  std::int64_t row = 0;
  // Windows are few, and too long to fall into step with a grid, so each begins in the middle of its stretch.
  for (std::int64_t i = 0; i < windows; ++i) {
    const std::int64_t middle = input.nnz() / (2 * windows) * (2 * i + 1);
    row = std::max(row, sample_rows(input, 1, middle, middle + 1).front());
    // Whole slices of 32 rows, unless the rows are long.
    for (const std::int64_t first = row; row < input.rows; ++row) {
      const std::int64_t taken = input.row_map[row] - input.row_map[first];
      if (taken >= 2 * window_entries || (taken >= window_entries && (row - first) % 32 == 0)) break;
      rows.push_back(row);
    }
  }
  return selected_rows(input, std::move(rows));
}

/// CSR, whose number is the lowest, comes first.
std::vector<std::pair<Format, FormatCosts>> candidates(bool for_gpu) {
  std::vector<std::pair<Format, FormatCosts>> all;
  for_each_descriptor([&](Format format, auto described) {
    const auto add = [&](const auto& list) {
      for (const FormatCosts& costs : list) all.emplace_back(format, costs);
    };
    for_gpu ? add(described.gpu_costs) : add(described.cpu_costs);
  });
  return all;
}

/// The time of one multiplication. Decoding and streaming overlap, though not wholly.
double multiply_time(const FormatCosts& costs, const CrsInput& input, double bytes) {
  const double decoding =
      costs.per_entry * static_cast<double>(input.nnz()) + costs.per_row * static_cast<double>(input.rows);
  const auto vectors = static_cast<double>(input.rows + std::min(input.cols, input.nnz())) * size_of(input.scalar);
  return std::hypot(decoding, bytes + vectors);
}

std::string reason_for(const Estimate& best, const Estimate& csr, const Request& request) {
  const auto percent = [](double part, double whole) { return std::to_string(std::lround(100 * part / whole)) + '%'; };
  if (best.request.format == Format::csr) {
    if (request.goal == Goal::size) return "no format was smaller on a sample of the rows";
    if (!request.multiplications) return "no format promised to be faster on a sample of the rows";
    return "no format would repay its set-up in " + std::to_string(*request.multiplications) + " multiplications";
  }
  const std::string size = "a sample of the rows puts it at " + percent(best.bytes, csr.bytes) + " of CSR's bytes";
  if (request.goal == Goal::size) return size + ", the fewest";
  return size + ", and the cost model at " + percent(best.multiply_time, csr.multiply_time) + " of its time, the least";
}

/// Rounding is worth its loss if the choice for the rounded values stores them as floats, and is smaller than the
/// choice for the exact ones.
std::optional<Draft> encode_if_rounding_saves(const CrsInput& input, Request request) {
  request.values = ValueCoding::plain;
  const CrsInput rounded = rounded_to_single(input);
  const Estimate best = choose_format(rounded, request).ranking.front();
  const bool takes_floats =
      with_format(best.request.format, [](auto format) { return has_optional_values(format, ValueCoding::single); });
  if (takes_floats && best.bytes < 0.95 * choose_format(input, request).ranking.front().bytes) {
    Request single = best.request;
    single.values = ValueCoding::single;
    Draft draft = encode(input, single);
    if (draft.layout.bytes() < Csr::layout(input).bytes()) return draft;
  }
  // A value that is too large for a float is an error whatever the choice.
  check_single_range(input);
  return std::nullopt;
}

}  // namespace

Choice choose_format(const CrsInput& input, const Request& request) {
  const bool by_size = request.goal == Goal::size;
  const auto score = [&](const Estimate& estimate) {
    if (by_size) return estimate.bytes;
    if (!request.multiplications) return estimate.multiply_time;
    return estimate.setup_time + static_cast<double>(*request.multiplications) * estimate.multiply_time;
  };
  const auto better = [&](const Estimate& a, const Estimate& b) { return score(a) < score(b); };
  const CrsInput sample =
      sample_of(input, std::clamp<std::int64_t>(input.nnz() / (by_size ? 4 : 32), 8192, by_size ? 1 << 20 : 1 << 17));

  std::vector<Estimate> ranking;
  for (const auto& [format, costs] : candidates(request.for_gpu)) {
    // Chunks that share rows cannot be encoded from one block of rows at a time.
    if (!input.may_be_copied && !has_row_chunks(layout_of(input, format))) continue;
    const int least =
        with_format(format, [&](auto described) { return described.least_entry_bytes(size_of(input.scalar)); });
    const auto least_bytes = static_cast<double>(least * input.nnz());
    Estimate estimate{request, least_bytes, multiply_time(costs, input, least_bytes),
                      costs.setup_per_entry * static_cast<double>(input.nnz())};
    estimate.request.format = format;
    estimate.request.values = costs.values;
    if (by_size && request.delta_units.seq == 0) estimate.request.delta_units.seq = 8;
    const bool hopeless =
        !ranking.empty() && !better(estimate, *std::min_element(ranking.begin(), ranking.end(), better));
    if (hopeless && request.goal != Goal::measured_speed) continue;
    try {
      estimate.bytes = with_format(
          format, [&](auto described) { return described.estimate_bytes(input, sample, estimate.request); });
    } catch (const Error&) {
      continue;  // The matrix is beyond this format's limits.
    }
    const FormatCosts surveyed = with_format(format, [&, known = costs](auto described) {
      return described.costs_after_survey(known, input, estimate.request);
    });
    estimate.multiply_time = multiply_time(surveyed, input, estimate.bytes);
    if (ranking.empty() || estimate.bytes < ranking.front().bytes) ranking.push_back(estimate);
  }
  const Estimate csr = ranking.front();
  std::stable_sort(ranking.begin(), ranking.end(), better);
  return {ranking, reason_for(ranking.front(), csr, request)};
}

Draft choose_and_encode(const CrsInput& input, const Request& request) {
  check_options(request);
  if (request.format != Format::automatic) return encode(input, request);
  if (request.values == ValueCoding::half)  // On each kind of device, one format has the kernels for halves.
    return with_format(usual_format(request.values, request.for_gpu),
                       [&](auto format) { return format.encode(input, request); });
  if (request.values == ValueCoding::single) {
    if (std::optional<Draft> rounded = encode_if_rounding_saves(input, request)) return *rounded;
    Request exact = request;
    exact.values = ValueCoding::plain;
    return choose_and_encode(input, exact);
  }
  for (const Estimate& estimate : choose_format(input, request).ranking) {
    if (estimate.request.format == Format::csr) break;
    try {
      Draft draft = encode(input, estimate.request);
      if (draft.layout.bytes() < Csr::layout(input).bytes()) return draft;
    } catch (const Error&) {
      continue;  // The sample missed what is beyond the format's limits. CSR meets any other error again.
    }
  }
  return Csr::encode(input);
}

}  // namespace pyknos::detail
