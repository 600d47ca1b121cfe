#pragma once

#include <pyknos/solvers/detail/multigrid/cycle_preconditioner.hpp>
#include <pyknos/solvers/near_null.hpp>

namespace pyknos {

/// Algebraic multigrid by smoothed aggregation, as a preconditioner with compressed levels. The set-up runs on the
/// host's threads, and gives the same levels on any number of them. Copies share their levels.
template <class Compressed>
class Amg : public detail::CyclePreconditioner<Compressed> {
 public:
  /// Sets the levels up.
  /// @param a Any matrix that `compress` takes. No reference to it is kept.
  /// @param options How the levels are made, stored and smoothed.
  /// @throws Error If the matrix is not square, has a value that is not finite or a diagonal entry that is missing or
  /// zero, or if an option is out of range.
  template <class Crs>
  explicit Amg(const Crs& a, const AmgOptions& options = {}) : Amg(a, detail::NearNullInput(), options) {}

  /// Sets the levels up for a matrix whose smooth vectors are not just the constants.
  /// @param a,options As above.
  /// @param near_null A NearNull or Coordinates.
  /// @throws Error As above, and if `near_null` does not suit the matrix.
  template <class Crs>
  Amg(const Crs& a, const detail::NearNullInput& near_null, const AmgOptions& options = {})
      : Amg(detail::input_for<Compressed>(a, caller), near_null, options, nullptr) {}

  /// Sets this object and its copies up again for new values, in the same order.
  /// @param a A matrix with the same pattern.
  /// @throws Error If `a` has another pattern, or would be refused by the constructor. Nothing has then changed.
  template <class Crs>
  void update_values(const Crs& a) {
    set_up_again(detail::input_for<Compressed>(a, caller), nullptr);
  }

 protected:
  Amg(const detail::CrsInput& a, const detail::NearNullInput& near_null, const AmgOptions& options,
      const detail::TakeReordered& take)
      : Amg::CyclePreconditioner(caller) {
    const detail::Region region("pyknos::Amg::setup");
    detail::HostLevels levels;
    plan_ = detail::plan_amg(a, near_null, options, levels, take);
    this->set_levels(std::move(levels));
  }

  void set_up_again(const detail::CrsInput& a, const detail::TakeReordered& take) {
    const detail::Region region("pyknos::Amg::update_values");
    this->set_levels(detail::repeat_amg(a, *plan_, take));
  }

  static constexpr const char* caller = "pyknos::Amg";

  std::shared_ptr<const detail::AmgPlan> plan_;
};

/// @cond
template <class Crs, class = std::enable_if_t<detail::has_rows<Crs>>>
Amg(const Crs&, const AmgOptions& = {}) -> Amg<detail::CompressedOf<Crs>>;
template <class Crs>
Amg(const Crs&, const detail::NearNullInput&, const AmgOptions& = {}) -> Amg<detail::CompressedOf<Crs>>;
/// @endcond

}  // namespace pyknos
