/// From a canonical matrix to a Matrix.
#pragma once

#include <pyknos/core/detail/input/produced_rows.hpp>
#include <pyknos/matrix/detail/encoding/choice.hpp>
#include <pyknos/matrix/detail/encoding/transfer.hpp>
#include <pyknos/matrix/spmv.hpp>

namespace pyknos::detail {

template <class Compressed>
Compressed from_draft(const Draft& draft, const Options& options) {
  using Scalar = typename Compressed::value_type;
  using Codecs = typename Compressed::codecs;
  Collector collect = library_collector(scalar_kind<Scalar>);
  if constexpr (!std::is_void_v<Codecs>) collect = collect_entries<Codecs, Scalar>;
  const Compressed matrix;
  Access::storage(matrix) = store<typename Compressed::memory_space>(draft, options, collect);
  return matrix;
}

/// The shortest of a few multiplications.
template <class Compressed>
double seconds_to_multiply(const Compressed& matrix) {
  using Values = Kokkos::View<typename Compressed::value_type*, typename Compressed::device_type>;
  const Values x("pyknos::trial", matrix.numCols());
  const Values y("pyknos::trial", matrix.numRows());
  const typename Compressed::execution_space space;
  double shortest = std::numeric_limits<double>::infinity();
  for (int trial = 0; trial < 7; ++trial) {
    space.fence();
    const Kokkos::Timer timer;
    pyknos::spmv(space, "N", 1, matrix, x, 0, y);
    space.fence();
    shortest = std::min(shortest, timer.seconds());
  }
  return shortest;
}

/// Builds and times the model's best few. `update_values` times nothing: it keeps a format that beat the model's
/// choice, and otherwise asks the model again.
template <class Compressed>
Compressed fastest(const CrsInput& input, const Request& request) {
  constexpr std::size_t finalists = 4;
  const std::vector<Estimate> ranking = choose_format(input, request).ranking;
  Request by_model = request;
  by_model.goal = Goal::speed;
  auto best = from_draft<Compressed>(choose_and_encode(input, by_model), by_model);
  double least = seconds_to_multiply(best);
  for (std::size_t i = 1; i < std::min(finalists, ranking.size()); ++i) {
    try {
      const auto trial = from_draft<Compressed>(encode(input, ranking[i].request), ranking[i].request);
      if (const double seconds = seconds_to_multiply(trial); seconds < least) {
        best = trial;
        least = seconds;
      }
    } catch (const Error&) {
      continue;  // The sample missed what is beyond the format's limits.
    }
  }
  return best;
}

template <class Compressed>
Compressed build(const CrsInput& input, const Options& options) {
  using Codecs = typename Compressed::codecs;
  const Request request{options, !runs_on_host<typename Compressed::execution_space>};
  check_options(options);
  if constexpr (!std::is_void_v<Codecs>) {
    return from_draft<Compressed>(Rows<Codecs>::template encode<typename Compressed::value_type>(input, request),
                                  options);
  } else if (options.format == Format::automatic && options.goal == Goal::measured_speed &&
             options.values == ValueCoding::plain) {
    return fastest<Compressed>(input, request);
  } else {
    return from_draft<Compressed>(choose_and_encode(input, request), options);
  }
}

/// The options by which a matrix's entries can be encoded again. What was lost is not lost twice, and what was kept is
/// not lost now.
inline Options without_further_loss(const Contents& matrix) {
  Options options = matrix.options;
  options.loss = {};
  if (options.format == Format::automatic && options.values != matrix.encoding.value_coding)
    options.values = ValueCoding::plain;
  return options;
}

}  // namespace pyknos::detail
