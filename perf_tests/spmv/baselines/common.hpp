/// What the classic formats share. Each gets what Pyknos has: equal work for each thread, huge pages and prefetch.
#pragma once

#include "contender.hpp"

#include <pyknos/core/detail/host/pages.hpp>
#include <pyknos/matrix/compress.hpp>

namespace pyknos::bench {

template <class T, class Space>
using Array = Kokkos::View<const T*, Space>;

/// A matrix where the host can read it.
struct HostRows {
  template <class Space>
  explicit HostRows(const Crs<double, Space>& a)
      : rows(a.numRows()),
        cols(a.numCols()),
        starts(detail::on_host(a.graph.row_map)),
        columns(detail::on_host(a.graph.entries)),
        values(detail::on_host(a.values)) {}

  int length(int row) const { return starts(row + 1) - starts(row); }

  int rows, cols;
  Array<int, Kokkos::HostSpace> starts, columns;
  Array<double, Kokkos::HostSpace> values;
};

template <class Space, class T>
Array<T, Space> upload(const std::vector<T>& from) {
  const Kokkos::View<T*, Space> to(detail::uninitialised("pyknos::bench::array"), from.size());
  if (detail::runs_on_host<Space>) detail::prefer_huge_pages(to.data(), from.size() * sizeof(T));
  Kokkos::deep_copy(to, Array<T, Kokkos::HostSpace>(from.data(), from.size()));
  return to;
}

template <class... Arrays>
std::size_t bytes_in(const Arrays&... arrays) {
  return (... + (arrays.size() * sizeof(typename Arrays::value_type)));
}

/// Cuts some items into a range for each thread, given the work before each item and after the last.
template <class Space, class WorkBefore>
Array<int, Space> balance(int items, const WorkBefore& work_before) {
  const int parts = detail::runs_on_host<Space> ? static_cast<int>(Space().concurrency()) : 1;
  std::vector<int> bounds{0};
  for (int part = 1, item = 0; part < parts; ++part) {
    while (work_before(item) < work_before(items) * part / parts) ++item;
    bounds.push_back(item);
  }
  bounds.push_back(items);
  return upload<Space>(bounds);
}

/// A format is a functor with pointers x and y, bytes() and launch().
template <class Space, class... Formats>
Prepared<double, Space> in_turn(const std::string& name, const Formats&... formats) {
  return {name, (... + formats.bytes()), [formats...](const Vector<double, Space>& x, const Vector<double, Space>& y) {
            const auto launch = [&](auto format) {
              format.x = x.data();
              format.y = y.data();
              format.launch();
            };
            (launch(formats), ...);
          }};
}

}  // namespace pyknos::bench
