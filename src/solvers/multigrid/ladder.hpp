/// The levels of a multigrid while they are built, and how they are finished: with a smoother or an inverse, a
/// precision, and their bytes.
#pragma once

#include "basis.hpp"
#include "convert.hpp"
#include "spectrum.hpp"
#include "symmetry.hpp"

#include <pyknos/solvers/detail/relaxation/polynomials.hpp>

#include <cfloat>

namespace pyknos::detail::amg {

template <class T>
using Shared = std::shared_ptr<const BlockMatrix<T>>;

template <class T>
Shared<T> share(BlockMatrix<T> matrix) {
  return std::make_shared<const BlockMatrix<T>>(std::move(matrix));
}

template <class T>
class Ladder {
 public:
  Ladder(const HierarchyOptions& options, ScalarKind scalar, bool is_hermitian)
      : options_(options), scalar_(scalar), is_hermitian_(is_hermitian) {}

  /// The size below which an eigenvalue of the next level is rounding. The errors grow from level to level.
  double negligible() const {
    const double epsilon = scalar_ == scalar_kind<T> ? DBL_EPSILON : FLT_EPSILON;
    return std::min(64 * epsilon * std::pow(8.0, rungs_.size()), 1e-4);
  }

  /// Adds a level whose diagonal blocks are the identity.
  void add(const Shared<T>& a) {
    const double least = negligible();
    Rung& rung = rungs_.emplace_back(Rung{a});
    rung.negligible = least;
  }

  // These are about the last level.
  const BlockMatrix<T>& matrix() const { return *rungs_.back().a; }
  bool is_convective() const { return !is_hermitian_ && asymmetry(matrix()) > 0.1; }
  bool is_small_enough() const { return matrix().rows * matrix().height <= options_.direct_rows; }
  double largest_eigenvalue() { return radius_of(rungs_.back()); }

  bool is_hermitian() const { return is_hermitian_; }

  /// Gives the last level its transfers from and to the one that will follow.
  void connect(const Shared<T>& p, const Shared<T>& r, bool is_galerkin) {
    rungs_.back().is_galerkin = is_galerkin;
    rungs_.back().p = p;
    rungs_.back().r = r;
  }

  HostLevels finish(const Order& order, Basis<T> basis) && {
    if (is_small_enough()) inverse_ = invert_directly(rungs_.back());
    const std::vector<Precision> precisions = choose_precisions();
    HostLevels result;
    result.is_narrow = std::find(precisions.begin(), precisions.end(), Precision::full) == precisions.end();
    for (std::size_t depth = 0; depth < rungs_.size(); ++depth) {
      result.levels.push_back(finish_level(depth, precisions[depth], result.is_narrow));
      rungs_[depth] = {};
    }
    result.user_rows = order.user_rows();
    result.left = as_doubles(basis.left);
    if (basis.sign == 0) result.right = as_doubles(basis.right);
    result.sign = basis.sign;
    return result;
  }

 private:
  struct Rung {
    Shared<T> a{}, p{}, r{};
    SlicedMatrix in_halves{};  ///< Made for the eigenvalue, and kept since the cycle usually wants the same.
    double radius = 0;
    double negligible = 0;
    bool is_galerkin = false;  ///< Whether the next level's matrix is known to be r a p.
  };

  static HostArray<double> as_doubles(HostArray<T>& values) {
    if constexpr (is_complex<T>) {
      HostArray<double> parts(2 * values.size());
      copy_in_parallel(reinterpret_cast<const std::uint8_t*>(values.data()), 8 * parts.size(),
                       reinterpret_cast<std::uint8_t*>(parts.data()));
      return parts;
    } else {
      return std::move(values);
    }
  }

  double radius_of(Rung& rung) const {
    if (rung.radius == 0) {
      rung.in_halves = to_slices(rung.a, Part::off_diagonal, Precision::half);
      rung.radius = spectral_radius<T>(rung.in_halves, is_hermitian_);
    }
    return rung.radius;
  }

  static Shared<T> invert_directly(const Rung& rung) {
    const BlockMatrix<T>& a = *rung.a;
    const int side = static_cast<int>(a.rows * a.height);
    std::vector<T> dense(std::size_t{1} * side * side, T(0));
    for (int number = 0; number < side; ++number) {
      const BlockRow<T> row = a[number / a.height];
      for (std::size_t i = 0; i < row.length; ++i)
        std::copy_n(row.values + i * a.area() + number % a.height * a.width, a.width,
                    &dense[number * side + row.columns()[i] * a.width]);
    }
    invert(dense.data(), side, rung.negligible);
    BlockMatrix<T> inverse(side, side, 1, 1);
    inverse.fill("pyknos::amg::invert", dense.size(), [&](auto& writer, std::int64_t begin, std::int64_t end) {
      for (std::int64_t number = begin; number < end; ++number) {
        const BlockRow<T> row = writer.add(number, side);
        std::copy_n(&dense[number * side], side, row.values);
        std::iota(row.columns(), row.columns() + side, 0U);
      }
    });
    return share(std::move(inverse));
  }

  static double norm(const HostArray<T>& v) {
    return std::sqrt(add_up<double>(v.size(), [&](std::int64_t i) { return squared(v[i]); }));
  }

  /// An estimate from above of each level's least eigenvalue. Inverse iteration finds the smoothest vector of the
  /// coarsest level. Its energy stays the same as it is prolonged, while its norm grows.
  std::vector<double> least_eigenvalues() const {
    const BlockMatrix<T>& coarsest = *rungs_.back().a;
    HostArray<T> v(coarsest.rows * coarsest.height);
    for_each_index("pyknos::amg::eigenvalue", v.size(), [&](std::int64_t i) { v[i] = T(noise(i + 1)); });
    for (int step = 0; step < 4 && inverse_; ++step) v = product(*inverse_, v);
    const double energy = norm(product(coarsest, v)) * norm(v);
    std::vector<double> least(rungs_.size(), 1);
    for (std::size_t depth = rungs_.size(); depth-- > 0 && energy > 0;) {
      if (rungs_[depth].p) v = product(*rungs_[depth].p, v);
      least[depth] = energy / squared(norm(v));
    }
    return least;
  }

  /// Rounding with a relative error of e adds an energy of about e^2 |v|^2 to a smooth vector v, whose own is only the
  /// least eigenvalue times |v|^2.
  std::vector<Precision> choose_precisions() const {
    const std::vector<Precision>& asked = options_.precisions;
    std::vector<Precision> chosen(rungs_.size(), Precision::full);
    if (options_.format) return chosen;
    const std::vector<double> least = least_eigenvalues();
    for (std::size_t depth = 0; depth < chosen.size(); ++depth) {
      chosen[depth] = asked.empty() ? Precision::automatic : asked[std::min(depth, asked.size() - 1)];
      const bool is_inverse = inverse_ && depth + 1 == chosen.size();
      if (chosen[depth] == Precision::automatic) {
        const double allowed =
            is_inverse ? least[depth] : std::sqrt(least[depth]);  // An inverse's errors count in full.
        chosen[depth] = allowed > 0x1p-22 ? Precision::single : Precision::full;
        if (allowed > 0x1p-11 && !is_inverse) chosen[depth] = Precision::half;
      }
      if (chosen[depth] == Precision::full && scalar_ != scalar_kind<T>) chosen[depth] = Precision::single;
    }
    return chosen;
  }

  HostLevel finish_level(std::size_t depth, Precision precision, bool is_narrow) {
    Rung& rung = rungs_[depth];
    const auto stored = [&](const Shared<T>& matrix, Part part) -> LevelMatrix {
      if (is_narrow && matrix == rung.a && precision == Precision::half && rung.in_halves.owner)
        return {rung.in_halves};
      if (is_narrow) return {to_slices(matrix, part, precision)};
      Options options;
      options.format = precision == Precision::single ? Format::tiled : Format::sliced;
      if (precision != Precision::full)
        options.values = precision == Precision::half ? ValueCoding::half : ValueCoding::single;
      return {{},
              to_rows(matrix, part, scalar_),
              options_.format.value_or(options),
              /*is_named=*/options_.format.has_value()};
    };
    const BlockMatrix<T>& a = *rung.a;
    HostLevel level;
    level.info = {a.rows * a.height, a.blocks() * a.area(), a.height, precision, 0, inverse_ && !rung.p};
    if (level.info.is_direct) {
      level.a = stored(inverse_, Part::all);
      return level;
    }
    choose_smoother(rung, level);
    level.a = stored(rung.a, Part::off_diagonal);
    if (!rung.p) return level;
    level.p = stored(rung.p, Part::all);
    level.r = stored(rung.r, Part::all);
    // A second visit keeps the iterations from growing with the number of levels. Here it costs little.
    const BlockMatrix<T>& next = *rungs_[depth + 1].a;
    const bool next_is_cheap = 4 * next.blocks() * next.area() < level.info.nnz;
    level.visits = rung.is_galerkin && (depth == 1 || depth == 2) && depth + 2 < rungs_.size() && next_is_cheap ? 2 : 1;
    return level;
  }

  /// Convection spreads the eigenvalues over a disc around 1, even if it is confined to a few rows. Chebyshev's
  /// polynomial stays below 1 on that disc only if its interval is short, and so needs more steps. Without upwinding
  /// the eigenvalues spread further, so the polynomial is tried. If it makes an error grow and l1-Jacobi does not,
  /// l1-Jacobi takes its place.
  void choose_smoother(Rung& rung, HostLevel& level) const {
    const int steps = options_.steps != 0 ? options_.steps : (is_hermitian_ ? 2 : 6);
    const bool wants_chebyshev = options_.smoothing == Smoothing::chebyshev;
    if (wants_chebyshev) {
      const double high = 1.1 * radius_of(rung);  // The estimate is from below.
      level.steps = chebyshev_steps(steps, high / (is_hermitian_ ? 2 * steps * steps : 3), high);
      if (is_hermitian_ || !amplifies<T>(rung.in_halves, level.steps)) return;
    }
    const std::vector<double> ones(steps, 1);
    HostArray<double> weights = l1_weights(*rung.a);
    if (wants_chebyshev && amplifies<T>(rung.in_halves, ones, weights)) return;  // As on an indefinite matrix.
    level.steps = ones;
    level.weights = std::move(weights);
  }

  HierarchyOptions options_;
  ScalarKind scalar_;
  bool is_hermitian_;
  std::vector<Rung> rungs_;
  Shared<T> inverse_;  ///< Of the last level, if it is small enough.
};

}  // namespace pyknos::detail::amg
