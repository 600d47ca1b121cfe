#include "multivector.hpp"

#include <KokkosSparse_spmv.hpp>

namespace pyknos::bench {

Contender<double> kokkos_kernels_rank_2(const Operation& operation) {
  return {"rank-2", [operation](const Crs<double>& a) {
            return Prepared<double>{"crs", bytes_of(a),
                                    [operation, a](const Vector<double>& x, const Vector<double>& y) {
                                      as_rank_2(operation, x, y, [&](const auto& in, const auto& out) {
                                        KokkosSparse::spmv(operation.mode(), 1.0, a, in, 0.0, out);
                                      });
                                    }};
          }};
}

}  // namespace pyknos::bench
