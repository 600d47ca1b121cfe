#include <pyknos/core/detail/input/produced_rows.hpp>
#include <pyknos/core/detail/numbers/complex.hpp>
#include <pyknos/io/detail/source_rows.hpp>

namespace pyknos::detail {
namespace {

template <class Scalar>
void append_row(const MatrixSource& source, bool complex, std::int64_t row, std::vector<std::int64_t>& columns,
                std::vector<std::uint8_t>& values) {
  thread_local std::vector<double> numbers;
  const std::int64_t length = source.length(row);
  const std::size_t first = columns.size();
  columns.resize(first + length);
  values.resize(columns.size() * sizeof(Scalar));
  numbers.resize(std::max<std::size_t>(numbers.size(), 2 * length));
  source.copy(row, columns.data() + first, numbers.data());

  auto* parts = reinterpret_cast<Real<Scalar>*>(values.data() + first * sizeof(Scalar));
  const int step = is_complex<Scalar> && !complex ? 2 : 1;
  for (std::int64_t i = 0; i < (complex ? 2 * length : length); ++i) parts[i * step] = narrow<Real<Scalar>>(numbers[i]);
}

}  // namespace

CrsInput rows_of(const std::shared_ptr<const MatrixSource>& source, ScalarKind scalar) {
  const Shape shape = source->shape();
  require_memory(8.0 * static_cast<double>(shape.rows));
  const RowFunction append = with_scalar(scalar, [&](auto zero) -> RowFunction {
    check_scalar<decltype(zero)>(shape);
    return [source, shape](std::int64_t row, auto& columns, auto& values) {
      append_row<decltype(zero)>(*source, shape.complex, row, columns, values);
    };
  });
  return generated_rows(shape.rows, shape.cols, scalar, append, "pyknos",
                        [&](std::int64_t row) { return source->length(row); });
}

}  // namespace pyknos::detail
