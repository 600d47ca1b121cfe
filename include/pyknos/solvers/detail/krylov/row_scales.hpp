#pragma once

#include <pyknos/core/detail/numbers/noise.hpp>
#include <pyknos/matrix/spmv.hpp>
#include <pyknos/solvers/detail/relaxation/inverse_diagonal.hpp>
#include <pyknos/solvers/detail/vectors/any_vectors.hpp>
#include <pyknos/solvers/detail/vectors/engine.hpp>

#include <atomic>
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

/// The magnitudes of a matrix's diagonal, and what a solve must know about its rows if those differ much.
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
    dirichlet_ordering_.use_order(user_rows);
    if (has_dirichlet_rows()) ordered_dirichlet_ = dirichlet_ordering_.open(dirichlet_);
  }

  /// Whether no entry of the diagonal is far larger than another.
  bool are_uniform() const { return magnitudes_.size() == 0; }

  /// The magnitudes in the order of the vectors, if the rows are not uniform. The smallest stands in for any that is
  /// zero.
  Operand magnitudes() const { return ordered_; }

  /// Whether some rows have nothing but their diagonal, in a matrix whose diagonal varies enough for that to matter.
  bool has_dirichlet_rows() const { return dirichlet_.size() != 0; }

  /// The inverse diagonal in those rows, and zero in all others, in the order of the vectors.
  Operand dirichlet_inverse() const { return ordered_dirichlet_; }

  /// About how far a row's entries exceed its diagonal at most, as where the unknowns have different units.
  double excess() const { return excess_; }

  SystemScale scale_of(VectorEngine<Compressed>& engine, const Operand& b) const {
    const ExtendedDouble norm = engine.norm(b);
    const ExtendedDouble at_most = norm / ExtendedDouble(smallest_);
    if (are_uniform() || norm.is_zero() || !norm.is_finite()) return {norm, at_most, false};
    const ExtendedDouble weighted = engine.weighted_norm(b, ordered_);
    return {norm, weighted, ratio(at_most, weighted) > far_larger};
  }

 private:
  static constexpr double far_larger = 1000, clearly_larger = 16;
  static constexpr const char* label = "pyknos::row_scales";

  void read_diagonal(const Compressed& matrix) {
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
    dirichlet_ = {};
    excess_ = 1;
    if (largest / smallest_ > clearly_larger) probe_rows(matrix, host.data());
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

  /// Compares a random product with what the diagonal alone would give.
  void probe_rows(const Compressed& matrix, const Scalar* entries) {
    using Space = typename Compressed::execution_space;
    constexpr double headroom = 0x1p-8;
    constexpr Real<Scalar> rounding = 4 * std::numeric_limits<Real<Scalar>>::epsilon();
    const auto probe = [](std::int64_t row) { return static_cast<Real<Scalar>>(headroom * (2 + noise(row + 1))); };
    const std::int64_t rows = matrix.numRows();
    const VectorOf<Compressed> x(uninitialised(label), rows), y(uninitialised(label), rows);
    const auto host = Kokkos::create_mirror_view(x);
    for_each_index(label, rows, [&](std::int64_t row) { host(row) = probe(row); });
    Kokkos::deep_copy(x, host);
    mapped_spmv<MappingFor<Space>>(Space(), "N", 1, matrix, ConstVectorOf<Compressed>(x), 0, y,
                                   /*is_in_inner_order=*/false);
    Kokkos::deep_copy(host, y);
    std::vector<double> excesses(host_threads(), 1);
    std::atomic<bool> has_any{false};
    for_ranges(label, rows, [&](int part, std::int64_t begin, std::int64_t end) {
      double most = 1;
      for (std::int64_t row = begin; row < end; ++row) {
        const Scalar own = probe(row) * entries[row];
        const Real<Scalar> size = largest_part(own), others = largest_part(Scalar(host(row) - own));
        const bool is_usable = std::isnormal(rounding * size), is_dirichlet = is_usable && others <= rounding * size;
        if (is_usable) most = std::max<double>(most, others / size);
        if (is_dirichlet) has_any.store(true, std::memory_order_relaxed);
        host(row) = is_dirichlet ? Scalar(1) / entries[row] : Scalar(0);
      }
      excesses[part] = most;
    });
    excess_ = *std::max_element(excesses.begin(), excesses.end());
    if (has_any) Kokkos::deep_copy(dirichlet_ = x, host);
  }

  std::optional<std::uint64_t> revision_;
  VectorOf<Compressed> magnitudes_, dirichlet_;
  ContiguousColumn<Compressed> ordering_, dirichlet_ordering_;
  ConstVectorOf<Compressed> ordered_, ordered_dirichlet_;
  double smallest_ = 1, excess_ = 1;
};

}  // namespace pyknos::detail
