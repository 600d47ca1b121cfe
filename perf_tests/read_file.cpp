/// Times the Matrix Market reader against that of Kokkos Kernels. The argument is a plain file of real values; without
/// one, 500 MB are generated in the temporary folder. Either way the file is in the page cache when it is timed.
#include <pyknos/gallery/generate.hpp>
#include <pyknos/io/read.hpp>
#include <pyknos/io/write.hpp>

#include <KokkosKernels_IOUtils.hpp>
#include <benchmark/benchmark.h>
#include <unistd.h>

#include <filesystem>
#include <iostream>

#if __has_include(<KokkosSparse_IOUtils.hpp>)
#include <KokkosSparse_IOUtils.hpp>
using KokkosSparse::Impl::read_kokkos_crst_matrix;
#else
using KokkosKernels::Impl::read_kokkos_crst_matrix;
#endif

namespace {

namespace fs = std::filesystem;
using Crs = KokkosSparse::CrsMatrix<double, int, Kokkos::DefaultHostExecutionSpace, void, int>;

struct TemporaryFile {
  ~TemporaryFile() { fs::remove(path); }
  std::string path = fs::temp_directory_path() / ("pyknos-read-" + std::to_string(getpid()) + ".mtx");
};

template <class Read>
void add(const char* name, const std::string& path, std::int64_t nnz, Read read) {
  const auto time = [=](benchmark::State& state) {
    for ([[maybe_unused]] const auto iteration : state) {
      if (read(path).nnz() != nnz) state.SkipWithError("the readers disagree on the number of entries");
    }
    state.counters["file_bytes"] = static_cast<double>(fs::file_size(path));
    state.SetBytesProcessed(state.iterations() * static_cast<std::int64_t>(fs::file_size(path)));
  };
  benchmark::RegisterBenchmark(name, time)->UseRealTime()->Unit(benchmark::kMillisecond);
}

}  // namespace

int main(int argc, char** argv) try {
  benchmark::Initialize(&argc, argv);
  const Kokkos::ScopeGuard kokkos(argc, argv);
  const TemporaryFile generated;
  const std::string path = argc > 1 ? argv[1] : generated.path;
  if (argc == 1) pyknos::write_matrix_market(path, pyknos::generate<Crs>("diffusion7:128"));

  const std::int64_t nnz = pyknos::read_matrix<Crs>(path).nnz();
  add("pyknos", path, nnz, [](const std::string& file) { return pyknos::read_matrix<Crs>(file); });
  add("kokkos_kernels", path, nnz, [](const std::string& file) { return read_kokkos_crst_matrix<Crs>(file.c_str()); });
  benchmark::RunSpecifiedBenchmarks();
  return 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
