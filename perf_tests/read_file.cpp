/// Times the Matrix Market reader against that of Kokkos Kernels, and against loading the same matrix from a .pyk file.
#include "support/program.hpp"

#include <pyknos/io/save.hpp>
#include <pyknos/io/write.hpp>
#include <pyknos/matrix/compress.hpp>

#include <KokkosKernels_IOUtils.hpp>
#include <unistd.h>

#include <filesystem>

#if __has_include(<KokkosSparse_IOUtils.hpp>)
#include <KokkosSparse_IOUtils.hpp>
using KokkosSparse::Impl::read_kokkos_crst_matrix;
#else
using KokkosKernels::Impl::read_kokkos_crst_matrix;
#endif

namespace {

constexpr const char* usage = R"(usage: perf_read_file [FILE]
Times the readers on a plain Matrix Market file of real values; without one, 500 MB are generated in the temporary
folder. Every file is in the page cache when it is timed.
)";

namespace fs = std::filesystem;
using Host = Kokkos::DefaultHostExecutionSpace;
using Crs = KokkosSparse::CrsMatrix<double, int, Host, void, int>;

struct TemporaryFile {
  explicit TemporaryFile(const char* extension)
      : path(fs::temp_directory_path() / ("pyknos-read-" + std::to_string(getpid()) + extension)) {}
  ~TemporaryFile() { fs::remove(path); }
  std::string path;
};

template <class Read>
void add(const char* name, const std::string& path, std::size_t nnz, Read read) {
  const auto time = [=](benchmark::State& state) {
    for ([[maybe_unused]] const auto iteration : state) {
      if (static_cast<std::size_t>(read(path).nnz()) != nnz) state.SkipWithError("the number of entries is wrong");
    }
    state.counters["file_bytes"] = static_cast<double>(fs::file_size(path));
    state.SetBytesProcessed(state.iterations() * static_cast<std::int64_t>(fs::file_size(path)));
  };
  benchmark::RegisterBenchmark(name, time)->UseRealTime()->Unit(benchmark::kMillisecond);
}

void time_readers(const pyknos::bench::Arguments& arguments) {
  const std::vector<std::string> given = arguments.operands(0, 1);
  const TemporaryFile generated(".mtx"), saved(".pyk");
  const std::string path = given.empty() ? generated.path : given[0];
  if (given.empty()) pyknos::write_matrix_market(path, pyknos::generate<Crs>("diffusion7:128"));
  const auto matrix = pyknos::compress(pyknos::read_matrix<Crs>(path));
  pyknos::save(matrix, saved.path);

  const std::size_t nnz = matrix.nnz();
  add("pyknos", path, nnz, [](const std::string& file) { return pyknos::read_matrix<Crs>(file); });
  add("kokkos_kernels", path, nnz, [](const std::string& file) { return read_kokkos_crst_matrix<Crs>(file.c_str()); });
  add("pyknos_saved", saved.path, nnz,
      [](const std::string& file) { return pyknos::load<pyknos::Matrix<double, int, Host>>(file); });
  pyknos::bench::print_entries();
}

}  // namespace

int main(int argc, char** argv) { return pyknos::bench::run_program(argc, argv, usage, time_readers); }
