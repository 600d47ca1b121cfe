#include <pyknos/formats/detail/descriptor.hpp>

#include <cmath>

namespace pyknos::detail {

double extrapolate_bytes(const CrsInput& input, const CrsInput& sample, const Request& request) {
  const Layout layout = encode(sample, request).layout;
  const auto entries = static_cast<double>(std::max<std::int64_t>(sample.nnz(), 1));
  const double scale = times_larger(input, sample);
  const auto table = static_cast<double>(layout.value_table.bytes);
  // A table grows with the matrix if the sample's values were mostly distinct, and hardly at all if they were not.
  const double distinct = table / size_of(input.scalar);
  const double growth = std::pow(scale, std::sqrt(distinct / entries));
  const auto code_bytes = [](double values) { return values <= 1 << 8 ? 1 : values <= 1 << 16 ? 2 : 4; };
  const double wider_codes = (code_bytes(distinct * growth) - code_bytes(distinct)) * entries;
  return (static_cast<double>(layout.bytes()) - table + wider_codes) * scale + table * growth;
}

}  // namespace pyknos::detail
