/// What `update_values` keeps from call to call.
#pragma once

#include <pyknos/matrix/detail/encoding/expand.hpp>

#include <optional>

namespace pyknos::detail {

/// A hash of a matrix's size, row map and columns. It needs a row map that `checked_graph` has passed.
using Fingerprint = std::array<std::uint64_t, 2>;
Fingerprint fingerprint_of(const CrsInput& input);

class Updater {
 public:
  /// Returns the canonical form of a new matrix. Throws unless that has the compressed one's pattern.
  CrsInput accept(const Encoding& matrix, Collector collect, const CrsInput& given);

  /// The plan by which an accepted matrix's values can be written in place, or null if they need a new encoding.
  const UpdatePlan* plan_for(const Encoding& matrix, Collector collect, const CrsInput& input);

  /// The links of the plan, if there is one that has them, and if the last accepted arrays were canonical as they were.
  std::optional<ValueLinks> links() const { return plan_ && was_canonical_ ? plan_->links() : std::nullopt; }

  /// Loading a file checks all that its decoder reads, but a value in a strip might still lie on top of a code. So a
  /// loaded matrix is encoded anew before anything is written to it, unless its format plans its own updates.
  bool is_loaded = false;

  /// The updater of the same pattern in a new encoding.
  Updater without_plan() const {
    Updater updater;
    updater.pattern_ = pattern_;
    return updater;
  }

 private:
  std::optional<Fingerprint> pattern_;  ///< Of the canonical form.
  bool was_canonical_ = false, has_planned_ = false;
  std::shared_ptr<const UpdatePlan> plan_;
};

/// Compares two encodings of one matrix that both have an inner order.
bool have_same_order(const Encoding& a, const Encoding& b);

/// Plans through a format's strips. Returns null if the values are not stored one by one, as with ZFP.
std::unique_ptr<UpdatePlan> plan_row_update(const Encoding& matrix, Collector collect, const CrsInput& input);

}  // namespace pyknos::detail
