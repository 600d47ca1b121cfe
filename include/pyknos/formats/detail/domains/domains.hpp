/// The domains format, which reorders a matrix for locality and stores its symmetry and its blocks once. bytes.hpp has
/// the layout. Its chunks are not ranges of rows, so it has a decoder of its own kind, in decoder.hpp.
#pragma once

#include <pyknos/formats/detail/descriptor.hpp>
#include <pyknos/formats/detail/entry_list.hpp>
#include <pyknos/formats/detail/update_plan.hpp>

namespace pyknos::detail {

struct Domains {
  static Draft encode(const CrsInput& input, const Request& request);

  /// Lists the entries of one domain.
  static void list(const Encoding& matrix, std::int64_t chunk, EntryList& entries);

  /// `input` has the matrix's pattern.
  static std::unique_ptr<UpdatePlan> plan_update(const Encoding& matrix, const CrsInput& input);

  /// What a sample of a matrix says about its symmetry, its blocks and its numbering, each as a sentence.
  struct Findings {
    bool has_pairs;  ///< Whether the format would store the symmetry once.
    std::string symmetry, blocks, numbering;
  };
  static Findings explain(const CrsInput& input);
};

template <>
struct Descriptor<Format::domains> : DescriptorDefaults<Domains> {
  static constexpr const char* name = "domains";
  static constexpr bool has_row_chunks = false;
  static constexpr std::array cpu_costs{FormatCosts{0, 0, 400}};

  template <class F>
  static void with_decoder(const Layout& /*matrix*/, const F& /*f*/) {}

  static void validate_layout(const Layout& layout);
  static void validate_tables(const Encoding& matrix);

  static double estimate_bytes(const CrsInput& input, const CrsInput& sample, Request& request);
  static FormatCosts costs_after_survey(FormatCosts costs, const CrsInput& input, const Request& request);

  static constexpr int least_entry_bytes(int scalar_bytes) { return scalar_bytes / 2; }
};

}  // namespace pyknos::detail
