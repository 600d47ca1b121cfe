// What a survey means for the automatic choice, and in words.
#include "survey.hpp"

#include <pyknos/formats/detail/domains/domains.hpp>

#include <cmath>
#include <sstream>

namespace pyknos::detail {
namespace domains {
namespace {

/// The share of the entries that are stored in pairs.
double paired_share(const Survey& survey) {
  return survey.has_pairs() ? survey.could_pair * (1 - survey.unmatched) : 0;
}

/// The halo slots per row. Of two domains that share a pair, only one has it.
double halo_per_row(const Survey& survey) {
  return (survey.reorders() ? survey.halo_in_cells : survey.halo_as_given) * (1 - paired_share(survey) / 2);
}

std::string in_percent(double share) { return std::to_string(std::lround(100 * share)) + '%'; }

std::string explain_symmetry(const Survey& survey) {
  if (survey.could_pair == 0) return "no sampled entry could have a mirror image";
  if (survey.equal == 1) return "every sampled entry equals its mirror image";
  return "of the sampled entries, " + in_percent(survey.equal) + " equal their mirror image, " +
         in_percent(survey.nearby) + " differ from it by rounding or conjugation, " + in_percent(survey.distant) +
         " differ by more and " + in_percent(survey.unmatched) + " have none";
}

std::string explain_numbering(const Survey& survey) {
  std::ostringstream text;
  text.precision(2);
  text << std::fixed << "a range of rows touches " << survey.halo_as_given << " other columns per row";
  if (survey.halo_in_cells > 0) text << ", and a reordered one " << survey.halo_in_cells;
  return text.str();
}

}  // namespace
}  // namespace domains

double Descriptor<Format::domains>::estimate_bytes(const CrsInput& input, const CrsInput& /*sample*/,
                                                   Request& request) {
  domains::check_limits(input);
  const auto survey = std::make_shared<const domains::Survey>(input);
  request.survey = survey;
  const double scalar = size_of(input.scalar);
  const double paired = domains::paired_share(*survey);
  const double deltas = survey->nearby + survey->distant > 0 ? std::ceil(scalar / 8) : 0;
  const double per_stored = scalar + 2.0 / (survey->height * survey->height);
  const double per_entry = per_stored * (1 - paired / 2) + paired / 2 * (deltas + 3 * scalar * survey->distant);
  const double per_row = 2.0 / survey->height + (survey->reorders() ? 8 : 0) + 8 * domains::halo_per_row(*survey);
  constexpr double padding = 1.02;
  constexpr double headers = 512;
  return padding * per_entry * static_cast<double>(input.nnz()) + per_row * static_cast<double>(input.rows) + headers;
}

FormatCosts Descriptor<Format::domains>::costs_after_survey(FormatCosts costs, const CrsInput& input,
                                                            const Request& request) {
  const auto& survey = *static_cast<const domains::Survey*>(request.survey.get());
  constexpr double launches = 60000;
  costs.per_entry = (survey.height > 1 && survey.has_pairs() ? 4 : 6) +
                    launches / static_cast<double>(std::max<std::int64_t>(input.nnz(), 1));
  // The other formats' costs are for gathers that stay in the core's cache. Single entries in a scattered numbering of
  // a large x miss it, which costs them more than the permutations cost here.
  const bool others_miss = survey.height == 1 && input.cols * size_of(input.scalar) > (2 << 20);
  costs.per_row = 25 + (survey.reorders() ? (others_miss ? -20 : 30) : 0) + 30 * domains::halo_per_row(survey);
  return costs;
}

Domains::Findings Domains::explain(const CrsInput& input) {
  domains::check_limits(input);
  const domains::Survey survey(input);
  const std::string height = std::to_string(survey.height);
  return {survey.has_pairs(), domains::explain_symmetry(survey),
          survey.height > 1 ? "most sampled entries lie in blocks of " + height + " x " + height
                            : "none: too few neighbouring rows have the same columns",
          domains::explain_numbering(survey)};
}

}  // namespace pyknos::detail
