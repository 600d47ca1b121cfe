#include "commands.hpp"
#include "compressed.hpp"
#include "encoded.hpp"
#include "report.hpp"

#include <pyknos/io/detail/source_rows.hpp>
#include <pyknos/io/save.hpp>
#include <pyknos/matrix/detail/encoding/build.hpp>

namespace pyknos::cli {
namespace {

/// The bytes that an entry is sure to take. Formats with dictionaries or coded values can come close to none.
int least_entry_bytes(const Options& options, int value_bytes) {
  if (options.format == Format::automatic || options.values != ValueCoding::plain) return 0;
  return detail::with_format(options.format, [&](auto format) { return format.least_entry_bytes(value_bytes); });
}

template <class Scalar>
std::shared_ptr<const detail::Encoding> encoded_as(Input& input, const Options& options) {
  return std::make_shared<detail::HostEncoding>(detail::Access::storage(compressed<Scalar>(input, options)));
}

template <class Scalar>
Record compress_to_file(const Compress& request, Input& input) {
  const Progress progress("Compressing " + input.name() + " ...");
  const Matrix<Scalar> matrix = compressed<Scalar>(input, request.format);
  save(matrix, request.output);
  return {{"output", request.output},
          {"rows", matrix.numRows()},
          {"cols", matrix.numCols()},
          {"nnz", matrix.nnz()},
          {"format", format_of(matrix)},
          {"lossy", matrix.is_lossy()},
          {"bytes", matrix.bytes()},
          {"of_crs", static_cast<double>(matrix.bytes()) / static_cast<double>(crs_bytes(input.shape()))}};
}

}  // namespace

template <class Scalar>
Matrix<Scalar> compressed(Input& input, const std::optional<Options>& options) {
  constexpr auto scalar = detail::scalar_kind<Scalar>;
  if (!options && input.is_saved_as(scalar)) return load<Matrix<Scalar>>(input.name());
  const detail::Region region("pyknos::compress");
  const Options wanted = options.value_or(Options());
  const Source& source = input.source();
  Matrix<Scalar> matrix;
  detail::naming_errors(input.name(), [&] {
    detail::require_memory(static_cast<double>(input.shape().nnz) * least_entry_bytes(wanted, sizeof(Scalar)));
    matrix = detail::build<Matrix<Scalar>>(detail::rows_of(source, scalar), wanted);
  });
  return matrix;
}

template Matrix<double> compressed<double>(Input&, const std::optional<Options>&);
template Matrix<Kokkos::complex<double>> compressed<Kokkos::complex<double>>(Input&, const std::optional<Options>&);

detail::Request request_for(const Options& options) {
  return {options, !detail::runs_on_host<Kokkos::DefaultExecutionSpace>};
}

std::shared_ptr<const detail::Encoding> encoded(Input& input, const Options& options) {
  return (input.shape().complex ? encoded_as<Kokkos::complex<double>> : encoded_as<double>)(input, options);
}

void run(const Compress& request) {
  Input input(request.matrix, request);
  const auto to_file = input.shape().complex ? compress_to_file<Kokkos::complex<double>> : compress_to_file<double>;
  const Record record = to_file(request, input);
  if (request.output != "-") print_record(record, request.json);
}

}  // namespace pyknos::cli
