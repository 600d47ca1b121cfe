#include "findings.hpp"

#include <pyknos/core/error.hpp>
#include <pyknos/formats/detail/list.hpp>

namespace pyknos::cli {
namespace {

std::string use_of_symmetry(const Breakdown& chosen, bool has_pairs) {
  const auto has = [&](std::string_view encoding) {
    const auto is_it = [&](const Breakdown::Share& share) { return share.encoding.rfind(encoding, 0) == 0; };
    return std::any_of(chosen.shares.begin(), chosen.shares.end(), is_it);
  };
  if (has("symmetric")) return "stored once";
  if (has("diagonals") && chosen.layout.value_table.bytes > 0 && !has("blocks")) return "stored once, as diagonals";
  return has_pairs ? "not used, since " + chosen.layout.name() + " does better without it" : "not used";
}

}  // namespace

Record findings_of(const detail::CrsInput& rows, const Breakdown& chosen) {
  try {
    const detail::Domains::Findings found = detail::Domains::explain(rows);
    const char* order = has_inner_order(chosen.layout) ? "reordered: " : "kept: ";
    return {{"symmetry", use_of_symmetry(chosen, found.has_pairs) + ": " + found.symmetry},
            {"blocks", found.blocks},
            {"numbering", order + found.numbering}};
  } catch (const Error& error) {
    return {{"symmetry", std::string("not examined: ") + error.what()}};
  }
}

}  // namespace pyknos::cli
