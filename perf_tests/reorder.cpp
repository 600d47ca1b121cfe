/// What BAR, RCM and AMD do to the size of the BRO formats.
#include "runner.hpp"
#include "support/program.hpp"

#include <pyknos/matrix/compress.hpp>

#include <KokkosGraph_RCM.hpp>

#include <numeric>

#ifdef PYKNOS_HAS_AMD
#include <amd.h>
#endif

namespace pyknos::bench {
namespace {

constexpr const char* usage = R"(usage: perf_reorder [--slice-height N] MATRIX...
The bytes of BRO-ELL and BRO-HYB (default: slices of 256 rows) as given, and after BAR, RCM and AMD.
)";

using Host = Kokkos::DefaultHostExecutionSpace;
using HostCrs = Crs<double, Host>;
using Indices = Kokkos::View<int*, Host>;

struct Entry {
  int row, column;
  double value;
};

std::vector<Entry> entries_of(const HostCrs& a) {
  std::vector<Entry> entries;
  for (int row = 0; row < a.numRows(); ++row) {
    for (int i = a.graph.row_map(row); i < a.graph.row_map(row + 1); ++i) {
      entries.push_back({row, a.graph.entries(i), a.values(i)});
    }
  }
  return entries;
}

/// Keeps one of the entries that share a place.
HostCrs square_matrix(int rows, std::vector<Entry> entries) {
  const auto place = [](const Entry& e) { return std::pair(e.row, e.column); };
  std::sort(entries.begin(), entries.end(), [&](const Entry& p, const Entry& q) { return place(p) < place(q); });
  const auto end =
      std::unique(entries.begin(), entries.end(), [&](const Entry& p, const Entry& q) { return place(p) == place(q); });
  const auto nnz = static_cast<int>(end - entries.begin());
  const Indices starts("starts", rows + 1), columns("columns", nnz);
  const Vector<double, Host> values("values", nnz);
  for (int i = 0; i < nnz; ++i) {
    ++starts(entries[i].row + 1);
    columns(i) = entries[i].column;
    values(i) = entries[i].value;
  }
  std::partial_sum(starts.data(), starts.data() + rows + 1, starts.data());
  return {"square", rows, rows, nnz, values, starts, columns};
}

/// The pattern of A + A^T, which is what RCM and AMD order.
HostCrs symmetrised(const HostCrs& a) {
  std::vector<Entry> entries = entries_of(a);
  for (int i = 0; i < a.nnz(); ++i) entries.push_back({entries[i].column, entries[i].row, 0});
  return square_matrix(a.numRows(), std::move(entries));
}

/// Row and column i both become labels[i].
HostCrs relabelled(const HostCrs& a, const Indices& labels) {
  std::vector<int> sorted(labels.data(), labels.data() + labels.size());
  std::sort(sorted.begin(), sorted.end());
  for (int i = 0; i < a.numRows(); ++i) {
    if (sorted.at(i) != i) detail::fail("an ordering is not a permutation: it has no row ", i);
  }
  std::vector<Entry> entries = entries_of(a);
  for (Entry& entry : entries) entry = {labels(entry.row), labels(entry.column), entry.value};
  return square_matrix(a.numRows(), std::move(entries));
}

Indices rcm_labels(const HostCrs& graph) {
  return KokkosGraph::Experimental::graph_rcm<Host::device_type>(graph.graph.row_map, graph.graph.entries);
}

#ifdef PYKNOS_HAS_AMD
Indices amd_labels(const HostCrs& graph) {
  const int rows = graph.numRows();
  std::vector<int> order(rows);
  const int status =
      amd_order(rows, graph.graph.row_map.data(), graph.graph.entries.data(), order.data(), nullptr, nullptr);
  if (status != AMD_OK) detail::fail("AMD gave status ", status);
  Indices labels("labels", rows);
  for (int i = 0; i < rows; ++i) labels(order[i]) = i;
  return labels;
}
#endif

struct Ordering {
  std::string name;
  HostCrs matrix;
  double seconds = 0;  ///< To find the order.
};

std::vector<Ordering> orderings_of(const HostCrs& a) {
  std::vector<Ordering> orderings{{"given", a}, {"bar", a}};
  if (a.numRows() != a.numCols()) return orderings;
  const HostCrs graph = symmetrised(a);
  const auto add = [&](const char* name, Indices (*find_labels)(const HostCrs&)) {
    const Kokkos::Timer timer;
    const Indices labels = find_labels(graph);
    const double seconds = timer.seconds();
    orderings.push_back({name, relabelled(a, labels), seconds});
  };
  add("rcm", rcm_labels);
#ifdef PYKNOS_HAS_AMD
  add("amd", amd_labels);
#endif
  return orderings;
}

/// Throws Error if the format refuses the matrix.
std::pair<double, double> bytes_and_seconds(const HostCrs& a, const Options& options) {
  std::size_t bytes = 0;
  std::vector<double> seconds(3);
  for (double& round : seconds) {
    const Kokkos::Timer timer;
    bytes = compress(a, options).bytes();
    round = timer.seconds();
  }
  return {static_cast<double>(bytes), median(seconds)};
}

void compare_orderings(Arguments arguments) {
  Options options;
  options.bro.slice_height = arguments.positive("--slice-height", 256);
  for (const std::string& matrix : arguments.operands(1)) {
    const double spmv_seconds =
        race_against(kokkos_kernels<double>("N"), read_bandwidth(), matrix_named<Crs<double>>(matrix), {}, Method())
            .baseline.seconds;
    const auto a = matrix_named<HostCrs>(matrix);
    const std::vector<Ordering> orderings = orderings_of(a);
    for (const Format format : {Format::bro_ell, Format::bro_hyb}) {
      options.format = format;
      double given_bytes = 0, given_seconds = 0;
      for (const Ordering& ordering : orderings) {
        const std::string name = "reorder/" + short_name(matrix) + '/' + to_string(format) + '/' + ordering.name;
        options.bro.reorder = ordering.name == "bar";
        try {
          const auto [bytes, seconds] = bytes_and_seconds(ordering.matrix, options);
          if (ordering.name == "given") std::tie(given_bytes, given_seconds) = std::pair(bytes, seconds);
          const double order_seconds = options.bro.reorder ? seconds - given_seconds : ordering.seconds;
          Counters counters{
              {"bytes", bytes}, {"bytes_per_nnz", bytes / a.nnz()}, {"order_spmvs", order_seconds / spmv_seconds}};
          if (given_bytes > 0) counters["of_given"] = bytes / given_bytes;
          add_entry(name, seconds + ordering.seconds, counters);
        } catch (const Error& error) {
          add_refusal(name, error.what());
        }
      }
    }
  }
  print_entries();
}

}  // namespace
}  // namespace pyknos::bench

int main(int argc, char** argv) {
  using namespace pyknos::bench;
  return run_program(argc, argv, usage, compare_orderings);
}
