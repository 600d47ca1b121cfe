#pragma once

#include <pyknos/solvers/detail/relaxation/inverse_diagonal.hpp>
#include <pyknos/solvers/detail/vectors/any_vectors.hpp>
#include <pyknos/solvers/detail/vectors/engine.hpp>

#include <optional>

namespace pyknos::detail {

/// The sizes of one system, against which its residuals are measured.
struct SystemScale {
  ExtendedDouble b;  ///< |b|
  ExtendedDouble x;  ///< |D^-1 b|, or about that, where D is the diagonal. This is a first guess at |x|.
  /// Whether b lies mostly in rows whose diagonal is far larger than the smallest. Those rows would then decide
  /// |b - A x| alone, so the residual is also measured with each row divided by its diagonal.
  bool has_penalty_rows = false;

  SystemScale times_power_of_two(int power) const {
    return {b.times_power_of_two(power), x.times_power_of_two(power), has_penalty_rows};
  }
};

/// The magnitudes of a matrix's diagonal.
template <class Compressed>
class RowScales {
  using Scalar = typename Compressed::value_type;

 public:
  /// Reads the diagonal, unless the values are those of the last call, and puts it in the order of the vectors.
  void refresh(const Compressed& matrix, const std::uint32_t* user_rows) {
    if (revision_ != Access::storage(matrix).revision) read_diagonal(matrix);
    revision_ = Access::storage(matrix).revision;
    ordering_.use_order(user_rows);
    if (!are_uniform()) ordered_ = ordering_.open(magnitudes_);
  }

  /// Whether no entry of the diagonal is far larger than another.
  bool are_uniform() const { return magnitudes_.size() == 0; }

  /// The magnitudes in the order of the vectors, if the rows are not uniform. The smallest stands in for any that is
  /// zero.
  Operand magnitudes() const { return ordered_; }

  SystemScale scale_of(VectorEngine<Compressed>& engine, const Operand& b) const {
    const ExtendedDouble norm = engine.norm(b);
    const ExtendedDouble at_most = norm / ExtendedDouble(smallest_);
    if (are_uniform() || norm.is_zero() || !norm.is_finite()) return {norm, at_most, false};
    const ExtendedDouble weighted = engine.weighted_norm(b, ordered_);
    return {norm, weighted, ratio(at_most, weighted) > far_larger};
  }

 private:
  static constexpr double far_larger = 1000;

  void read_diagonal(const Compressed& matrix) {
    constexpr const char* label = "pyknos::row_scales";
    magnitudes_ = diagonal(matrix);
    const auto host = Kokkos::create_mirror_view_and_copy(Kokkos::HostSpace(), magnitudes_);
    const auto is_usable = [](double magnitude) { return magnitude > 0 && std::isfinite(magnitude); };
    std::vector<double> most(host_threads()), least(most.size());
    for_ranges(label, host.size(), [&](int part, std::int64_t begin, std::int64_t end) {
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
    const double largest = *std::max_element(most.begin(), most.end());
    smallest_ = largest == 0 ? 1 : *std::min_element(least.begin(), least.end());
    if (largest / smallest_ <= far_larger) {
      magnitudes_ = {};
    } else {
      for_each_index(label, host.size(), [&](std::int64_t row) {
        const Real<Scalar> magnitude = largest_part(host(row));
        host(row) = is_usable(magnitude) ? magnitude : static_cast<Real<Scalar>>(smallest_);
      });
      Kokkos::deep_copy(magnitudes_, host);
    }
  }

  std::optional<std::uint64_t> revision_;
  VectorOf<Compressed> magnitudes_;
  ContiguousColumn<Compressed> ordering_;
  ConstVectorOf<Compressed> ordered_;
  double smallest_ = 1;
};

}  // namespace pyknos::detail
