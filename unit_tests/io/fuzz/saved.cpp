/// Any .pyk whose checksums are right must give an Error, or a matrix that every kernel can use.
#include "io/saved/checksum.hpp"
#include "io/saved/header.hpp"
#include "matrix/kernels/instruction_sets.hpp"

#include <pyknos/core/error.hpp>
#include <pyknos/matrix/detail/encoding/expand.hpp>
#include <pyknos/matrix/detail/encoding/validate.hpp>
#include <pyknos/matrix/detail/host/product.hpp>

namespace pyknos::detail {
namespace {

void use_domains(const Encoding& matrix) {
  for (const bool transpose : {false, true}) {
    const std::vector<double> x(transpose ? matrix.rows : matrix.cols, 1.0);
    std::vector<double> y(transpose ? matrix.cols : matrix.rows);
    const auto length = [](const std::vector<double>& vector) { return static_cast<std::int64_t>(vector.size()); };
    const Product<double> product{1, {x.data(), length(x), 1, 1, 0}, 0, {y.data(), length(y), 1, 1, 0}, false};
    Scratch scratch;
    const Workers alone{1, [](const char* /*label*/, int /*count*/, const auto& task) { task(0); }};
    SumKernels<double> kernels{};
    domains::OwnProduct::multiply<double>(matrix, transpose, product, kernels, alone, scratch, nullptr);
    if (__builtin_cpu_supports("avx2")) kernels.single = avx2::single_kernel<double, double>(matrix);
    domains::OwnProduct::multiply<double>(matrix, transpose, product, kernels, alone, scratch, nullptr);
  }
}

void use_rows(const Encoding& matrix) {
  const std::vector<double> x(std::max(matrix.rows, matrix.cols), 1.0);
  std::vector<double> y(matrix.cols);
  using Kernels = ChunkKernels<void, double, double, double>;
  for (std::int64_t chunk = 0; chunk < matrix.chunks; ++chunk) {
    double sums[chunk_sums] = {};
    const double* last_columns = x.data() + x.size() - matrix.cols;
    Product<double> product = sums_of<double>({last_columns, 1});
    std::vector<double> rows(matrix.rows_in(chunk));
    product.y = {rows.data(), matrix.rows_in(chunk), 1, 1, 0};
    Kernels::sum_kernel(matrix, 2)(matrix, chunk, product, sums);
    if (__builtin_cpu_supports("avx2")) avx2::single_kernel<double, double>(matrix)(matrix, chunk, product, sums);
    Kernels::scatter(matrix, chunk, {x.data(), 1}, false, y.data(), 0);
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  if (size < sizeof(SavedHeader)) return 0;
  auto header = load_unaligned<SavedHeader>(data);
  header.checksum = crc32c(&header, offsetof(SavedHeader, checksum));
  const std::vector<std::uint8_t> body(data + sizeof(header), data + size);
  Encoding matrix;
  matrix.data = body.data();
  try {
    Options options;
    parse_header(header, static_cast<std::int64_t>(body.size()), matrix, options);
    validate_bytes(matrix);
  } catch (const Error&) {
    return 0;
  }
  if (matrix.scalar != ScalarKind::real64 || matrix.cols > 100'000) return 0;
  if (matrix.nnz > 0) has_row_chunks(matrix) ? use_rows(matrix) : use_domains(matrix);
  expanded(matrix, collect_entries<void, double>);
  return 0;
}

}  // namespace pyknos::detail
