// Multiplies matrices in the PTX interpreter, and prints what that counted as lines of JSON.
// scripts/count_instructions.py runs it.
#include "reference.hpp"
#include "support/program.hpp"

#include <pyknos/matrix/decompress.hpp>

#include <nlohmann/json.hpp>

#include <fstream>

namespace pyknos::bench {
namespace {

constexpr const char* usage = R"(usage: perf_count_instructions [--formats A,B] MATRIX...
Needs the PTX interpreter in LD_PRELOAD, and the name of its log in PYKNOS_EMULATOR_LOG.

  --formats A,B   any of Pyknos's formats, or plain-csr for a kernel that is not Pyknos's (default: auto,plain-csr)
)";

using Space = Kokkos::DefaultExecutionSpace;
using Json = nlohmann::json;

/// The usual kernel for CSR: a few threads share each row, and add their sums by shuffles.
template <class Scalar>
struct PlainCsr {
  const int *row_map, *columns;
  const Scalar *values, *x;
  Scalar* y;
  int rows;

  KOKKOS_FUNCTION void operator()(const Kokkos::TeamPolicy<Space>::member_type& team) const {
    const int row = team.league_rank() * team.team_size() + team.team_rank();
    if (row >= rows) return;
    Scalar sum(0);
    Kokkos::parallel_reduce(
        Kokkos::ThreadVectorRange(team, row_map[row], row_map[row + 1]),
        [&](int i, Scalar& part) { part += values[i] * x[columns[i]]; }, sum);
    Kokkos::single(Kokkos::PerThread(team), [&] { y[row] = sum; });
  }
};

/// A row gets a thread for every four to eight entries of the average row.
template <class Scalar>
void multiply_plainly(const Crs<Scalar, Space>& a, const Scalar* x, Scalar* y) {
  int lanes = 1;
  while (lanes < 32 && 8.0 * lanes * a.numRows() < a.nnz()) lanes *= 2;
  const int threads = std::min(256 / lanes, Space().concurrency());
  Kokkos::parallel_for(
      Kokkos::TeamPolicy<Space>((a.numRows() + threads - 1) / threads, threads, lanes),
      PlainCsr<Scalar>{a.graph.row_map.data(), a.graph.entries.data(), a.values.data(), x, y, a.numRows()});
}

/// The counts of all launches that a function makes.
Json counts_of(const std::function<void()>& launch) {
  const char* const path = std::getenv("PYKNOS_EMULATOR_LOG");
  if (path == nullptr || !std::ofstream(path)) detail::fail("PYKNOS_EMULATOR_LOG must name a file that can be written");
  launch();
  std::map<std::string, std::uint64_t> all;
  std::ifstream log(path);
  for (std::string line; std::getline(log, line);) {
    const Json counts = Json::parse(line);
    if (!counts.contains("kernel")) continue;
    for (const char* name : {"instructions", "active_lanes", "sector_requests"})
      all[name] += counts[name].get<std::uint64_t>();
    all["busiest_warp"] = std::max(all["busiest_warp"], counts["busiest_warp"].get<std::uint64_t>());
    for (const auto& [label, sectors] : counts["sectors"].items()) {
      const bool is_matrix = label.rfind("pyknos::bench", 0) != 0 && label != "pyknos::pieces";
      all["matrix_sectors"] += is_matrix ? sectors.get<std::uint64_t>() : 0;
    }
  }
  if (all.empty()) detail::fail("nothing was logged; the interpreter must be in LD_PRELOAD");
  return all;
}

template <class Scalar>
void count(const detail::MatrixSource& source, const std::string& name, const std::vector<std::string>& formats) {
  const auto a = detail::to_crs<Crs<Scalar, Space>>(source);
  const Reference<Scalar, Space> reference(a, {});
  for (const std::string& format : formats) {
    const Vector<Scalar, Space> y("pyknos::bench::y", a.numRows());
    Json line{{"matrix", name}, {"asked", format}, {"rows", a.numRows()}, {"nnz", a.nnz()}, {"format", format}};
    if (format == "plain-csr") {
      line.update(counts_of([&] { multiply_plainly(a, reference.x().data(), y.data()); }));
      line["bytes"] = a.nnz() * (sizeof(Scalar) + sizeof(int)) + a.graph.row_map.size() * sizeof(int);
      reference.check(format, y);
    } else {
      Matrix<Scalar> matrix;
      try {
        matrix = compress(a, parse_format(format));
      } catch (const Error& error) {
        std::cerr << name << " as " << format << ": " << error.what() << '\n';
        continue;
      }
      line.update(counts_of([&] { spmv("N", 1, matrix, reference.x(), 0, y); }));
      const auto& storage = detail::Access::storage(matrix);
      line.update(
          {{"format", storage.encoding.name()}, {"bytes", matrix.bytes()}, {"list_bytes", storage.work.bytes()}});
      (matrix.is_lossy() ? Reference<Scalar, Space>(decompress<Crs<Scalar, Space>>(matrix), {}) : reference)
          .check(format, y);
    }
    std::cout << line << std::endl;
  }
}

void count_all(Arguments arguments) {
  const std::vector<std::string> formats = arguments.list("--formats", "auto,plain-csr");
  const detail::IndexRange range = detail::index_range<Crs<double, Space>>();
  for (const std::string& name : arguments.operands(1)) {
    const auto source = name.rfind(detail::gallery_prefix, 0) == 0 ? detail::generate_source(name, range)
                                                                   : detail::read_source(name, {}, range);
    source->shape().complex ? count<Kokkos::complex<double>>(*source, name, formats)
                            : count<double>(*source, name, formats);
  }
}

}  // namespace
}  // namespace pyknos::bench

int main(int argc, char** argv) {
  return pyknos::bench::run_program(argc, argv, pyknos::bench::usage, pyknos::bench::count_all);
}
