#pragma once

#include <pyknos/solvers/detail/relaxation/inverse_diagonal.hpp>
#include <pyknos/solvers/detail/vectors/any_vectors.hpp>
#include <pyknos/solvers/detail/vectors/passes.hpp>

#include <optional>

namespace pyknos::detail {

/// The sizes of one system, against which its residuals are measured.
struct SystemScale {
  Wide b;  ///< |b|
  Wide x;  ///< |D^-1 b|, or about that, where D is the diagonal. It is a first guess at |x|.
  /// Whether b lies mostly in rows whose diagonal is far larger than the smallest. Those rows would then decide
  /// |b - A x| alone, so the residual is also measured with each row divided by its diagonal.
  bool is_swamped;

  SystemScale times_power_of_two(int power) const {
    return {b.times_power_of_two(power), x.times_power_of_two(power), is_swamped};
  }
};

/// The magnitudes of a matrix's diagonal.
template <class Compressed>
class RowScales {
  using Scalar = typename Compressed::value_type;

 public:
  /// Reads the diagonal, unless the values are those of the last call.
  void follow(const Compressed& matrix) {
    if (revision_ == Access::storage(matrix).revision) return;
    magnitudes_ = diagonal(matrix);
    const auto host = Kokkos::create_mirror_view_and_copy(Kokkos::HostSpace(), magnitudes_);
    const auto is_usable = [](double magnitude) { return magnitude > 0 && std::isfinite(magnitude); };
    std::vector<double> most(host_threads()), least(most.size());
    for_ranges("pyknos::row_scales", host.size(), [&](int part, std::int64_t begin, std::int64_t end) {
      double high = 0, low = std::numeric_limits<double>::infinity();
      for (std::int64_t row = begin; row < end; ++row) {
        const double magnitude = largest_part(host(row));
        if (!is_usable(magnitude)) continue;
        high = std::max(high, magnitude);
        low = std::min(low, magnitude);
      }
      most[part] = high;
      least[part] = low;
    });
    double largest = *std::max_element(most.begin(), most.end());
    smallest_ = *std::min_element(least.begin(), least.end());
    if (largest == 0) smallest_ = largest = 1;
    if (largest / smallest_ <= far_larger) {
      magnitudes_ = {};
    } else {
      for_each_index("pyknos::row_scales", host.size(), [&](std::int64_t row) {
        const Real<Scalar> magnitude = largest_part(host(row));
        host(row) = is_usable(magnitude) ? magnitude : static_cast<Real<Scalar>>(smallest_);
      });
      Kokkos::deep_copy(magnitudes_, host);
    }
    revision_ = Access::storage(matrix).revision;
  }

  /// For vectors in this order from now on, which is null for the user's. It must come after `follow`.
  void use_order(const std::uint32_t* user_rows) {
    ordering_.use_order(user_rows);
    if (!are_even()) ordered_ = ordering_.open(magnitudes_);
  }

  /// Whether no entry of the diagonal is far larger than another.
  bool are_even() const { return magnitudes_.size() == 0; }

  /// The magnitudes in the order of the vectors, if the rows are not even. The smallest stands in for any that is zero.
  Operand magnitudes() const { return plain(ordered_); }

  SystemScale scale_of(VectorPasses<Compressed>& pass, const Operand& b) const {
    const Wide norm = pass.norm(b);
    const Wide at_most = norm / Wide(smallest_);
    if (are_even() || norm.is_zero() || !norm.is_finite()) return {norm, at_most, false};
    const Wide weighted = weighted_norm(pass, b);
    return {norm, weighted, ratio(at_most, weighted) > far_larger};
  }

  /// |D^-1 v|, if the rows are not even.
  Wide weighted_norm(VectorPasses<Compressed>& pass, const Operand& v) const {
    return pass.norm_of_quotients(v, magnitudes());
  }

 private:
  static constexpr double far_larger = 1000;

  std::optional<std::uint64_t> revision_;
  VectorOf<Compressed> magnitudes_;
  ContiguousColumn<Compressed> ordering_;
  ConstVectorOf<Compressed> ordered_;
  double smallest_ = 1;
};

}  // namespace pyknos::detail
