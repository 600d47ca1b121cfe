#include <pyknos/matrix/detail/expand.hpp>

namespace pyknos::detail {

Collector library_collector(ScalarKind scalar) {
  return with_scalar(scalar, [](auto zero) -> Collector { return collect_entries<void, decltype(zero)>; });
}

}  // namespace pyknos::detail
