#include "kokkos_kernels.hpp"
#include "solvers.hpp"

#include <KokkosBlas1_axpby.hpp>
#include <KokkosBlas1_dot.hpp>
#include <KokkosKernels_Handle.hpp>
#include <KokkosSparse_gauss_seidel.hpp>

namespace pyknos::bench {
namespace {

using ConstVector = HostVector::const_type;

/// What InjectionMultigrid asks of a matrix, around the baseline's multiplication.
struct Multiplier {
  using value_type = double;
  using ordinal_type = int;
  using execution_space = Host;
  using device_type = Host::device_type;

  /// Takes the schedule that is fastest on this matrix.
  explicit Multiplier(const HostCrs& a) : rows(a.numRows()) {
    const HostVector x("x", rows), y("y", rows);
    double least = std::numeric_limits<double>::infinity();
    for (const auto& schedule : kokkos_kernels<double, Host>("N")) {
      const auto trial = schedule.prepare(a).multiply;
      for (int round = 0; round < 5; ++round) {
        const Kokkos::Timer timer;
        trial(x, y);
        if (const double seconds = timer.seconds(); seconds < least) {
          least = seconds;
          multiply = trial;
        }
      }
    }
  }

  int numRows() const { return rows; }
  int numCols() const { return rows; }

  /// InjectionMultigrid asks only for y = A * x.
  friend void spmv(const char* /*mode*/, int /*one*/, const Multiplier& a, const HostVector& x, int /*zero*/,
                   const HostVector& y) {
    a.multiply(x, y);
  }

  int rows;
  std::function<void(const HostVector&, const HostVector&)> multiply;
};

class ColouredSweeps {
 public:
  explicit ColouredSweeps(const HostCrs& a) : a_(a) {
    using namespace KokkosSparse;
    using namespace KokkosSparse::Experimental;
    handle_->create_gs_handle(GS_DEFAULT);
    gauss_seidel_symbolic(handle_.get(), a.numRows(), a.numCols(), a.graph.row_map, a.graph.entries, true);
    gauss_seidel_numeric(handle_.get(), a.numRows(), a.numCols(), a.graph.row_map, a.graph.entries, a.values, true);
  }

  void symmetric(const ConstVector& b, const HostVector& x) const {
    KokkosSparse::Experimental::symmetric_gauss_seidel_apply(handle_.get(), a_.numRows(), a_.numCols(),
                                                             a_.graph.row_map, a_.graph.entries, a_.values, x, b,
                                                             /*from zero*/ false, /*b is new*/ true, 1.0, 1);
  }

 private:
  using Handle =
      KokkosKernels::Experimental::KokkosKernelsHandle<int, int, double, Host, Host::memory_space, Host::memory_space>;

  HostCrs a_;
  std::shared_ptr<Handle> handle_ = std::make_shared<Handle>();
};

}  // namespace

Solver kokkos_kernels_solver(const HpcgGrid& grid) {
  const auto levels = hierarchy<ColouredSweeps>(grid, [](const HostCrs& a) { return Multiplier(a); });
  const int rows = levels.first.rows;
  const HostVector r("r", rows), z("z", rows), d("d", rows), ad("ad", rows);
  return [=](const HostVector& b, const HostVector& x, const CgOptions& options) {
    const auto& [a, multigrid] = levels;
    a.multiply(x, r);
    KokkosBlas::axpby(1.0, b, -1.0, r);
    const double goal = options.tolerance * options.tolerance * KokkosBlas::dot(b, b);
    int iterations = 0;
    for (double last_rz = 0; iterations < options.max_iterations && KokkosBlas::dot(r, r) > goal; ++iterations) {
      multigrid(r, z);
      const double rz = KokkosBlas::dot(r, z);
      KokkosBlas::axpby(1.0, z, iterations == 0 ? 0.0 : rz / last_rz, d);
      last_rz = rz;
      a.multiply(d, ad);
      const double alpha = rz / KokkosBlas::dot(d, ad);
      KokkosBlas::axpy(alpha, d, x);
      KokkosBlas::axpy(-alpha, ad, r);
    }
    return iterations;
  };
}

}  // namespace pyknos::bench
