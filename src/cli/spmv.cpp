#include "commands.hpp"
#include "input.hpp"
#include "report.hpp"

#include <pyknos/io/read.hpp>
#include <pyknos/io/write.hpp>
#include <pyknos/pyknos.hpp>

namespace pyknos::cli {
namespace {

template <class Scalar>
using Crs = KokkosSparse::CrsMatrix<Scalar, int, Kokkos::DefaultExecutionSpace, void, std::size_t>;

bool transposes(const Spmv& request) { return request.mode == "T" || request.mode == "H"; }

template <class Scalar>
Record multiply(const Spmv& request, Source a_source, const Source& x_source) {
  using Vectors = Kokkos::View<Scalar**, Kokkos::LayoutLeft>;
  const auto a = detail::to_crs<Crs<Scalar>>(*a_source);
  a_source.reset();
  const auto matrix = compress(a, request.options);

  const std::int64_t x_length = transposes(request) ? a.numRows() : a.numCols();
  const std::int64_t y_length = transposes(request) ? a.numCols() : a.numRows();
  const std::int64_t count = x_source ? x_source->shape().cols : 1;
  detail::require_memory(static_cast<double>(x_length + 2 * y_length) * static_cast<double>(count) * sizeof(Scalar));
  const Vectors x = x_source ? detail::to_array<Vectors>(*x_source) : Vectors("pyknos::x", x_length, 1);
  if (!x_source) Kokkos::deep_copy(x, Scalar(1));
  const Vectors y("pyknos::y", y_length, count);
  pyknos::spmv(request.mode.c_str(), 1.0, matrix, x, 0.0, y);
  write_matrix_market(request.output, y);
  return {{"output", request.output},
          {"rows", y_length},
          {"cols", count},
          {"format", to_string(matrix.format())},
          {"bytes", matrix.bytes()}};
}

}  // namespace

void run(const Spmv& request) {
  Source a = open_matrix(request.matrix, request.limits, detail::index_range<Crs<double>>());
  const Source x = request.x.empty() ? nullptr : open_matrix(request.x, request.limits);
  const detail::Shape shape = a->shape();
  const std::int64_t needed = transposes(request) ? shape.rows : shape.cols;
  if (x && x->shape().rows != needed) {
    detail::fail(x->name, ": x is ", x->shape().rows, " x ", x->shape().cols, ", but a ", shape.rows, " x ", shape.cols,
                 " matrix in mode ", request.mode, " needs ", needed, " rows");
  }
  const bool complex = shape.complex || (x && x->shape().complex);
  const Record record = (complex ? multiply<Kokkos::complex<double>> : multiply<double>)(request, std::move(a), x);
  if (request.output != "-") print_record(record, request.json);
}

}  // namespace pyknos::cli
