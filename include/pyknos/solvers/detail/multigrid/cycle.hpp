/// The levels that the set-up has made (see levels.hpp), as a cycle on a device.
#pragma once

#include <pyknos/solvers/detail/multigrid/cycle_level.hpp>

namespace pyknos::detail {

/// A View of T's in a device's memory, from host numbers that are doubles or pairs of them.
template <class T, class Device>
Kokkos::View<T*, Device> from_doubles(const HostArray<double>& numbers, const char* label) {
  Kokkos::View<T*, Device> view(uninitialised(label), numbers.size() / parts_of<T>);
  const auto host = Kokkos::create_mirror_view(view);
  auto* parts = reinterpret_cast<Real<T>*>(host.data());
  prefer_huge_pages(parts, numbers.size() * static_cast<std::int64_t>(sizeof(Real<T>)));
  for_each_index(label, numbers.size(), [&](std::int64_t i) { parts[i] = static_cast<Real<T>>(numbers[i]); });
  Kokkos::deep_copy(view, host);
  return view;
}

template <class Operator, class Device>
class Cycle {
 public:
  using T = typename Operator::value_type;

  /// Frees each host level once it has its own.
  explicit Cycle(std::vector<HostLevel>& levels) {
    for (HostLevel& from : levels) {
      Level& level = levels_.emplace_back();
      std::size_t& bytes = infos_.emplace_back(from.info).bytes;
      const auto take = [&](const LevelMatrix& matrix) {
        Operator taken(matrix);
        bytes += taken.bytes();
        return taken;
      };
      level.a = take(from.a);
      level.before = from.info.is_direct ? multiply_by_inverse : Level::richardson(from.steps);
      if (&from != &levels.back()) {
        level.p = take(from.p);
        level.r = take(from.r);
        level.after = level.before;
      }
      level.weights = from_doubles<Real<T>, Device>(from.weights, "pyknos::cycle");
      bytes += level.weights.size() * sizeof(Real<T>);
      level.visits = from.visits;
      level.allocate(from.info.rows);
      from = {};
    }
  }

  const std::vector<LevelInfo>& levels() const { return infos_; }

  /// Where the caller puts the right-hand side.
  T* b() const { return levels_[0].b.data(); }

  /// Returns the approximate solution, which lasts until the next call.
  const T* run() const { return run_cycle(levels_); }

 private:
  using Level = CycleLevel<T, Device>;

  static Multiple<T> multiply_by_inverse(const Level& level, Multiple<T> /*guess*/) {
    level.a({level.beside({}), level.b.data()});
    return {level.beside({})};
  }

  std::vector<Level> levels_;
  std::vector<LevelInfo> infos_;
};

}  // namespace pyknos::detail
