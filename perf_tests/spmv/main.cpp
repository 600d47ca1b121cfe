#include "lineup.hpp"
#include "peak_memory.hpp"
#include "runner.hpp"
#include "scores.hpp"
#include "support/program.hpp"

namespace pyknos::bench {
namespace {

constexpr const char* usage = R"(usage: perf_spmv [OPTION]... MATRIX...
Races formats, baselines and peers against Kokkos Kernels. A MATRIX is a file, or a name such as gen:hpcg:104.

  --contenders A,B     any of Pyknos's formats, FORMAT/reorder, csr64, bcsr, ellpack, ellpack-r, coo, hyb, mkl,
                       mkl-symmetric, mkl-bsr, mkl-bsr-symmetric, librsb, librsb-symmetric, eigen, cusparse, or the
                       groups formats, baselines and peers (default: the three groups)
  --space A,B          Serial, OpenMP, Cuda or HIP (default: all that are enabled)
  --warm               one copy of the matrix, in cache if it fits
  --rounds N           the timings that a median is taken of (default: 11)
  --vectors K          multiply K vectors at once, in the default execution space
  --layout left|right  of those vectors (default: left)
  --transpose          multiply by the transpose
  --update             also time update_values, from its second call
  --peak-memory        also measure the host memory that each set-up adds
)";

struct Request {
  explicit Request(Arguments arguments)
      : contenders(arguments.list("--contenders", "formats,baselines,peers")),
        peak_memory(arguments.flag("--peak-memory")) {
    if (arguments.flag("--warm")) method.cold_bytes = 0;
    method.rounds = arguments.positive("--rounds", method.rounds);
    method.allow_refusals = true;
    method.times_updates = arguments.flag("--update");
    const std::string layout = arguments.text("--layout", "left");
    if (layout != "left" && layout != "right") detail::fail("--layout must be left or right, not \"", layout, "\"");
    method.operation = {arguments.flag("--transpose"), arguments.positive("--vectors", 1), layout == "right"};
    spaces = arguments.list("--space", method.operation.vectors > 1 ? Kokkos::DefaultExecutionSpace::name() : "");
    matrices = arguments.operands(1);
  }

  std::vector<std::string> contenders, spaces, matrices;
  bool peak_memory;
  Method method;
};

template <class Scalar, class Space>
Heat race_one(const Request& request, const detail::MatrixSource& source, const Gauge& gauge) {
  const Lineup<Scalar, Space> lineup(request.contenders, request.method.operation);
  const auto a = detail::to_crs<Crs<Scalar, Space>>(source);
  Heat heat{Space::name(), short_name(source.name), static_cast<double>(a.nnz()), static_cast<double>(bytes_of(a)),
            race_against(lineup.schedules(), gauge, a, lineup.contenders(), request.method)};
  for (std::size_t i = 0; i < lineup.contenders().size(); ++i) {
    const auto& contender = lineup.contenders()[i];
    heat.kinds.emplace_back(lineup.kind(contender.name));
    const bool measure = request.peak_memory && heat.race.contenders[i].refusal.empty();
    heat.peak_bytes.push_back(measure ? peak_bytes_added([&] { contender.prepare(a); }) : std::nullopt);
  }
  return heat;
}

template <class Space>
void race_in(const Request& request, Scores& scores) {
  const Gauge gauge = Baselines<Space>::gauge();
  const detail::IndexRange range = detail::index_range<Crs<double, Space>>();
  for (const std::string& name : request.matrices) {
    const auto source = name.rfind(detail::gallery_prefix, 0) == 0 ? detail::generate_source(name, range)
                                                                   : detail::read_source(name, {}, range);
#ifdef PYKNOS_BENCHMARK_EXTRAS
    if constexpr (std::is_same_v<Space, Kokkos::DefaultExecutionSpace>) {
      if (source->shape().complex) {
        scores.add(race_one<Kokkos::complex<double>, Space>(request, *source, gauge));
        continue;
      }
    }
#endif
    if (source->shape().complex)
      detail::fail(name,
                   " is complex, which needs the default execution space and a build with PYKNOS_BENCHMARK_EXTRAS");
    scores.add(race_one<double, Space>(request, *source, gauge));
  }
}

void race_everywhere(const Arguments& arguments) {
  const std::map<std::string, void (*)(const Request&, Scores&)> spaces{
#ifdef KOKKOS_ENABLE_SERIAL
      {Kokkos::Serial::name(), race_in<Kokkos::Serial>},
#endif
#ifdef KOKKOS_ENABLE_OPENMP
      {Kokkos::OpenMP::name(), race_in<Kokkos::OpenMP>},
#endif
#ifdef KOKKOS_ENABLE_CUDA
      {Kokkos::Cuda::name(), race_in<Kokkos::Cuda>},
#endif
#ifdef KOKKOS_ENABLE_HIP
      {Hip::name(), race_in<Hip>},
#endif
  };
  Request request(arguments);
  std::string enabled;
  const bool all = request.spaces.empty();
  for (const auto& space : spaces) {
    enabled += ' ' + space.first;
    if (all) request.spaces.push_back(space.first);
  }
  for (std::string& name : request.spaces) {
    if (name == "CUDA") name = "Cuda";
    if (spaces.count(name) == 0) detail::fail("there is no space \"", name, "\"; this build has", enabled);
  }
  Scores scores(request.method.operation);
  for (const std::string& name : request.spaces) spaces.at(name)(request, scores);
  print_entries();
  scores.print_means();
}

}  // namespace
}  // namespace pyknos::bench

int main(int argc, char** argv) {
  using namespace pyknos::bench;
  return run_program(argc, argv, usage, race_everywhere);
}
