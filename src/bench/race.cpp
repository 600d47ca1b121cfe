#include "race.hpp"

#include "bandwidth.hpp"

#include <pyknos/pyknos.hpp>

#include <algorithm>
#include <cmath>
#include <random>

namespace pyknos::bench {
namespace {

constexpr std::size_t max_copies = 4096;
constexpr std::size_t bandwidth_bytes = 300'000'000;

/// Without enough copies to fill the time, a multiplication is repeated until it has done this many entries.
constexpr std::size_t min_entries_timed = 5'000'000;

double median(std::vector<double> values) {
  const auto middle = values.begin() + static_cast<std::ptrdiff_t>(values.size() / 2);
  std::nth_element(values.begin(), middle, values.end());
  return *middle;
}

template <class View>
auto clone(const View& view) {
  const typename View::non_const_type copy("pyknos::bench::copy", view.extent(0));
  Kokkos::deep_copy(copy, view);
  return copy;
}

template <class Scalar>
Crs<Scalar> clone_matrix(const Crs<Scalar>& a) {
  return {"pyknos::bench::copy",  a.numRows(),           a.numCols(), a.nnz(), clone(a.values),
          clone(a.graph.row_map), clone(a.graph.entries)};
}

/// A random x, and the product that a plain loop gives for it.
template <class Scalar>
class Reference {
 public:
  explicit Reference(const Crs<Scalar>& a) : x_("pyknos::bench::x", a.numCols()), y_(a.numRows()), bound_(a.numRows()) {
    const auto x = Kokkos::create_mirror_view(x_);
    std::mt19937_64 random(a.nnz());
    std::uniform_real_distribution<double> uniform(0.5, 1.5);
    std::generate_n(x.data(), x.size(), [&] { return uniform(random); });
    Kokkos::deep_copy(x_, x);

    const auto row_map = detail::on_host(a.graph.row_map);
    const auto columns = detail::on_host(a.graph.entries);
    const auto values = detail::on_host(a.values);
    for (int row = 0; row < a.numRows(); ++row) {
      for (int i = row_map(row); i < row_map(row + 1); ++i) {
        y_[row] += values(i) * x(columns(i));
        bound_[row] += magnitude(values(i) * x(columns(i)));
      }
      bound_[row] *= (row_map(row + 1) - row_map(row) + 4) * std::numeric_limits<double>::epsilon();
    }
  }

  const Vector<Scalar>& x() const { return x_; }

  void check(const std::string& name, const Vector<Scalar>& result) const {
    const auto y = detail::on_host(result);
    for (std::size_t row = 0; row < y_.size(); ++row) {
      const bool agrees = std::isfinite(bound_[row]) ? magnitude(y(row) - y_[row]) <= bound_[row] : true;
      if (!agrees) detail::fail(name, " gave ", y(row), " in row ", row, ", but the product is ", y_[row]);
    }
  }

 private:
  static double magnitude(double value) { return std::abs(value); }
  static double magnitude(Kokkos::complex<double> value) { return std::hypot(value.real(), value.imag()); }

  Vector<Scalar> x_;
  std::vector<Scalar> y_;
  std::vector<double> bound_;
};

/// One contender's copies of the matrix and the vectors. It shares no vector with another, which would warm it.
template <class Scalar>
class Runner {
 public:
  Runner(const Contender<Scalar>& contender, const std::vector<Crs<Scalar>>& matrices,
         const Reference<Scalar>& reference)
      : name_(contender.name) {
    for (const Crs<Scalar>& a : matrices) {
      const Kokkos::Timer timer;
      Prepared<Scalar> prepared = contender.prepare(a);
      Kokkos::fence();
      setup_seconds_.push_back(timer.seconds());
      copies_.push_back({std::move(prepared), clone(reference.x()), Vector<Scalar>("pyknos::bench::y", a.numRows())});
    }
    pass();
    reference.check(name_, copies_.front().y);
    reference.check(name_, copies_.back().y);
  }

  void time(std::size_t passes) {
    const Kokkos::Timer timer;
    for (std::size_t i = 0; i < passes; ++i) pass();
    seconds_.push_back(timer.seconds() / static_cast<double>(passes * copies_.size()));
  }

  double seconds() const { return median(seconds_); }

  Result result(double baseline_seconds, double bandwidth) const {
    const Copy& copy = copies_.front();
    const std::size_t traffic = copy.matrix.bytes + (copy.x.size() + copy.y.size()) * sizeof(Scalar);
    return {name_,
            copy.matrix.format,
            copy.matrix.bytes,
            seconds(),
            baseline_seconds / seconds(),
            median(setup_seconds_) / baseline_seconds,
            static_cast<double>(traffic) / bandwidth / seconds()};
  }

 private:
  struct Copy {
    Prepared<Scalar> matrix;
    Vector<Scalar> x, y;
  };

  void pass() const {
    for (const Copy& copy : copies_) copy.matrix.multiply(copy.x, copy.y);
    Kokkos::fence();
  }

  std::string name_;
  std::vector<Copy> copies_;
  std::vector<double> setup_seconds_, seconds_;
};

}  // namespace

template <class Scalar>
Contender<Scalar> compressed(const Options& options) {
  return {detail::format_name(options.format, options.indices, options.values), [options](const Crs<Scalar>& a) {
            const auto matrix = compress(a, options);
            return Prepared<Scalar>{
                detail::Access::storage(matrix).encoding.name(), matrix.bytes(),
                [matrix](const Vector<Scalar>& x, const Vector<Scalar>& y) { spmv("N", 1.0, matrix, x, 0.0, y); }};
          }};
}

template <class Scalar>
Race race(const Crs<Scalar>& a, const std::vector<Contender<Scalar>>& contenders, const Method& method) {
  if (a.nnz() == 0) detail::fail("the matrix has no entries, so there is nothing to time");
  Race race;
  // A matrix with far more columns than entries must not be allowed to exhaust the memory with its copies of x.
  const std::size_t bytes = std::max(bytes_of(a), a.numCols() * sizeof(Scalar) / 2);
  race.copies = std::clamp<std::size_t>((method.cold_bytes + bytes - 1) / bytes, 1, max_copies);
  race.cold = method.cold_bytes > 0 && race.copies * bytes >= method.cold_bytes;
  std::vector<Crs<Scalar>> matrices{a};
  while (matrices.size() < race.copies) matrices.push_back(clone_matrix(a));

  const Reference<Scalar> reference(a);
  std::vector<Runner<Scalar>> runners;
  for (const auto& schedule : kokkos_kernels<Scalar>()) runners.emplace_back(schedule, matrices, reference);
  const auto schedules = static_cast<std::ptrdiff_t>(runners.size());
  for (const auto& contender : contenders) runners.emplace_back(contender, matrices, reference);

  const ReadBandwidth read(bandwidth_bytes);
  std::vector<double> bandwidths;
  const std::size_t entries = race.copies * std::max<std::size_t>(a.nnz(), 1000);
  const std::size_t passes = race.cold ? 1 : std::max<std::size_t>(min_entries_timed / entries, 3);
  for (int round = 0; round < method.rounds; ++round) {
    bandwidths.push_back(read.measure());
    for (auto& runner : runners) runner.time(passes);
  }
  race.bandwidth = median(bandwidths);

  const auto& baseline = *std::min_element(runners.begin(), runners.begin() + schedules,
                                           [](const auto& p, const auto& q) { return p.seconds() < q.seconds(); });
  race.baseline = baseline.result(baseline.seconds(), race.bandwidth);
  std::for_each(runners.begin() + schedules, runners.end(), [&](const auto& runner) {
    race.contenders.push_back(runner.result(baseline.seconds(), race.bandwidth));
  });
  return race;
}

double geometric_mean(const std::vector<double>& values) {
  double logarithms = 0;
  for (const double value : values) logarithms += std::log(value);
  return std::exp(logarithms / static_cast<double>(values.size()));
}

using Complex = Kokkos::complex<double>;
template Contender<double> compressed(const Options&);
template Contender<Complex> compressed(const Options&);
template Race race(const Crs<double>&, const std::vector<Contender<double>>&, const Method&);
template Race race(const Crs<Complex>&, const std::vector<Contender<Complex>>&, const Method&);

}  // namespace pyknos::bench
