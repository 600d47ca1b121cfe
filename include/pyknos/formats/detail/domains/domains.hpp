/// The domains format, which reorders a matrix for locality and stores its symmetry and its blocks once. bytes.hpp has
/// the layout. Its chunks are not ranges of rows, so it has a decoder of its own kind, in decoder.hpp.
#pragma once

#include <pyknos/formats/detail/descriptor.hpp>
#include <pyknos/formats/detail/domains/product.hpp>

namespace pyknos::detail {

struct Domains {
  static Draft encode(const CrsInput& input, const Request& request);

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
  static constexpr std::array cpu_costs{FormatCosts{0, 0, 400}};
  static constexpr bool has_kernels_for_all_scalars = true;

  template <class F>
  static void with_decoder(const Layout& /*matrix*/, const F& /*f*/) {}

  using OwnProduct = domains::OwnProduct;
  static bool list_entries(const Encoding& matrix, std::int64_t chunk, EntryList& entries);
  static std::unique_ptr<UpdatePlan> plan_update(const Encoding& matrix, const CrsInput& input);

  static bool chunks_complete_rows(const Encoding& matrix) { return domains::Wiring(matrix).totals.halo_has_rows == 0; }
  static std::int64_t workspace_bytes(const Encoding& matrix, int workers) {
    return domains::Room(matrix, workers, size_of(matrix.scalar), matrix.is_reordered() ? matrix.rows : 0).bytes;
  }

  static void validate_layout(const Layout& layout);
  static void validate_tables(const Encoding& matrix);

  static double estimate_bytes(const CrsInput& input, const CrsInput& sample, Request& request);
  static FormatCosts costs_after_survey(FormatCosts costs, const CrsInput& input, const Request& request);

  static constexpr int least_entry_bytes(int scalar_bytes) { return scalar_bytes / 2; }
};

}  // namespace pyknos::detail
