/// The race itself, for any execution space.
#pragma once

#include "reference.hpp"

namespace pyknos::bench {

template <class View>
auto clone(const View& view) {
  typename View::non_const_type copy(detail::uninitialised("pyknos::bench::copy"), view.extent(0));
  Kokkos::deep_copy(copy, view);
  return copy;
}

/// One contender's copies of the matrix and the vectors. It shares no vector with another, which would warm it.
template <class Scalar, class Space>
class Runner {
 public:
  Runner(const Contender<Scalar, Space>& contender, const std::vector<Crs<Scalar, Space>>& matrices,
         const Reference<Scalar, Space>& reference, const Method& method)
      : result_{contender.name} {
    try {
      for (const Crs<Scalar, Space>& a : matrices) {
        const Kokkos::Timer timer;
        Prepared<Scalar, Space> prepared = contender.prepare(a);
        Kokkos::fence();
        setup_seconds_.push_back(timer.seconds());
        copies_.push_back({std::move(prepared), clone(reference.x()), Values("pyknos::bench::y", reference.y_size())});
      }
    } catch (const Error& error) {
      if (!method.allow_refusals) throw;
      result_.refusal = error.what();
      copies_.clear();
      return;
    }
    if (method.times_updates && copies_.front().matrix.update) time_updates();
    pass();
    pass();  // Shows a contender that adds to y.
    const auto& after_loss = copies_.front().matrix.after_loss;
    after_loss ? check({after_loss(), method.operation}) : check(reference);
  }

  void time(std::size_t passes) {
    if (copies_.empty()) return;
    const Kokkos::Timer timer;
    for (std::size_t i = 0; i < passes; ++i) pass();
    seconds_.push_back(timer.seconds() / static_cast<double>(passes * copies_.size()));
  }

  double seconds() const { return copies_.empty() ? std::numeric_limits<double>::infinity() : median(seconds_); }

  Result result(double baseline_seconds, double bandwidth) const {
    Result result = result_;
    if (copies_.empty()) return result;
    const Copy& copy = copies_.front();
    result.format = copy.matrix.format;
    result.bytes = copy.matrix.bytes;
    result.traffic = result.bytes + (copy.x.size() + copy.y.size()) * sizeof(Scalar);
    result.seconds = seconds();
    result.speedup = baseline_seconds / result.seconds;
    result.setup_spmvs = median(setup_seconds_) / baseline_seconds;
    result.update_spmvs = update_seconds_ / baseline_seconds;
    result.busiest = copy.matrix.busiest;
    result.of_limit = static_cast<double>(result.traffic) / bandwidth / result.seconds;
    return result;
  }

 private:
  using Values = Vector<Scalar, Space>;

  struct Copy {
    Prepared<Scalar, Space> matrix;
    Values x, y;
  };

  void pass() const {
    for (const Copy& copy : copies_) copy.matrix.multiply(copy.x, copy.y);
    Kokkos::fence();
  }

  void time_updates() {
    std::vector<double> seconds;
    for (int round = 0; round < 4; ++round) {
      const Kokkos::Timer timer;
      for (const Copy& copy : copies_) copy.matrix.update();
      if (round > 0) seconds.push_back(timer.seconds() / static_cast<double>(copies_.size()));
    }
    update_seconds_ = median(seconds);
  }

  void check(const Reference<Scalar, Space>& reference) const {
    reference.check(result_.name, copies_.front().y);
    reference.check(result_.name, copies_.back().y);
  }

  Result result_;
  std::vector<Copy> copies_;
  std::vector<double> setup_seconds_, seconds_;
  double update_seconds_ = 0;
};

/// `race`, with the fastest of `schedules` as the baseline.
template <class Scalar, class Space>
Race race_against(const std::vector<Contender<Scalar, Space>>& schedules, const Gauge& gauge,
                  const Crs<Scalar, Space>& a, const std::vector<Contender<Scalar, Space>>& contenders,
                  const Method& method) {
  constexpr std::size_t max_copies = 4096;
  constexpr std::size_t min_entries_timed = 5'000'000;  // Too few copies to fill the time are multiplied repeatedly.

  if (a.nnz() == 0) detail::fail("the matrix has no entries, so there is nothing to time");
  Race race;
  // A matrix with far more columns than entries must not be allowed to exhaust the memory with its copies of x.
  const std::size_t bytes = std::max(bytes_of(a), a.numCols() * sizeof(Scalar) / 2);
  race.copies = std::clamp<std::size_t>((method.cold_bytes + bytes - 1) / bytes, 1, max_copies);
  race.cold = method.cold_bytes > 0 && race.copies * bytes >= method.cold_bytes;
  std::vector<Crs<Scalar, Space>> matrices{a};
  while (matrices.size() < race.copies) {
    matrices.emplace_back("pyknos::bench::copy", a.numRows(), a.numCols(), a.nnz(), clone(a.values),
                          clone(a.graph.row_map), clone(a.graph.entries));
  }

  const Reference<Scalar, Space> reference(a, method.operation);
  std::vector<Runner<Scalar, Space>> runners;
  runners.reserve(schedules.size() + contenders.size());
  for (const auto& schedule : schedules) runners.emplace_back(schedule, matrices, reference, method);
  for (const auto& contender : contenders) runners.emplace_back(contender, matrices, reference, method);

  std::vector<double> bandwidths;
  const std::size_t entries = race.copies * std::max<std::size_t>(a.nnz(), 1000);
  const std::size_t passes = race.cold ? 1 : std::max<std::size_t>(min_entries_timed / entries, 3);
  for (int round = 0; round < method.rounds; ++round) {
    bandwidths.push_back(gauge());
    for (auto& runner : runners) runner.time(passes);
  }
  race.bandwidth = median(bandwidths);

  const auto others = runners.begin() + static_cast<std::ptrdiff_t>(schedules.size());
  const auto& baseline = *std::min_element(runners.begin(), others,
                                           [](const auto& p, const auto& q) { return p.seconds() < q.seconds(); });
  race.baseline = baseline.result(baseline.seconds(), race.bandwidth);
  std::for_each(others, runners.end(), [&](const auto& runner) {
    race.contenders.push_back(runner.result(baseline.seconds(), race.bandwidth));
  });
  return race;
}

}  // namespace pyknos::bench
