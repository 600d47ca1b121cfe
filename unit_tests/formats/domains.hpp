#pragma once

#include "formats/domains/survey.hpp"
#include "support/meshes.hpp"
#include "support/views.hpp"

namespace pyknos::test {

/// Reorders a small matrix and cuts it into many domains, as happens by itself to a large one.
template <class Crs>
auto in_small_domains(const Crs& a) {
  const detail::CrsInput input = detail::canonical_input(a, "test");
  const auto survey = std::make_shared<detail::domains::Survey>(input);
  survey->domain_rows = std::int64_t{24} * survey->height;
  survey->halo_as_given = 10;
  survey->halo_in_cells = 1;
  const detail::Request request{{Format::domains}, false, survey};
  return detail::from_draft<decltype(compress(a))>(detail::encode(input, request), request);
}

}  // namespace pyknos::test
