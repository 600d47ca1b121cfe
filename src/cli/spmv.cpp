#include "commands.hpp"
#include "compressed.hpp"
#include "report.hpp"
#include "vectors.hpp"

#include <pyknos/matrix/spmv.hpp>

namespace pyknos::cli {
namespace {

bool transposes(const Spmv& request) { return request.mode == "T" || request.mode == "H"; }

template <class Scalar>
Record multiply(const Spmv& request, Input& a, const Source& x_source) {
  const Matrix<Scalar> matrix = compressed<Scalar>(a, request.format);
  a.release();

  const std::int64_t x_length = transposes(request) ? matrix.numRows() : matrix.numCols();
  const std::int64_t y_length = transposes(request) ? matrix.numCols() : matrix.numRows();
  const std::int64_t count = vector_count(x_source, x_length);
  detail::require_memory(static_cast<double>(x_length + 2 * y_length) * static_cast<double>(count) * sizeof(Scalar));
  const Columns<Scalar> x = vectors_in<Scalar>(x_source, x_length);
  const Columns<Scalar> y("pyknos::y", y_length, count);
  pyknos::spmv(request.mode.c_str(), 1.0, matrix, x, 0.0, y);
  write_vectors(request.output, y);
  return {{"output", request.output},    {"rows", y_length},           {"cols", count},
          {"format", format_of(matrix)}, {"lossy", matrix.is_lossy()}, {"bytes", matrix.bytes()}};
}

}  // namespace

void run(const Spmv& request) {
  Input a(request.matrix, request);
  const Source x = request.x.empty() ? nullptr : array_in(request.x, request);
  const detail::Shape shape = a.shape();
  const std::int64_t needed = transposes(request) ? shape.rows : shape.cols;
  if (x && !holds_vectors_of(x, needed)) {
    detail::fail(x->name, ": x is ", x->shape().rows, " x ", x->shape().cols, ", but a ", shape.rows, " x ", shape.cols,
                 " matrix in mode ", request.mode, " needs ", needed, " rows");
  }
  const bool complex = shape.complex || (x && x->shape().complex);
  const Record record = (complex ? multiply<Kokkos::complex<double>> : multiply<double>)(request, a, x);
  if (request.output != "-") print_record(record, request.json);
}

}  // namespace pyknos::cli
