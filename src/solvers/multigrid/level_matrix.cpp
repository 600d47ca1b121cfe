#include <pyknos/core/detail/host/arrays.hpp>
#include <pyknos/matrix/detail/encoding/choice.hpp>
#include <pyknos/solvers/detail/multigrid/level_matrix.hpp>

namespace pyknos {

const char* to_string(Precision precision) {
  constexpr const char* names[] = {"auto", "half", "single", "full"};
  return names[static_cast<int>(precision)];
}

namespace detail {

HostMatrix encode_for_cpu(const LevelMatrix& matrix, const std::vector<std::int64_t>& first_rows) {
  const Draft draft = encode(
      matrix.rows, {{quick_cpu_format, IndexCoding::plain, matrix.values()}, /*for_gpu=*/false, nullptr, first_rows});
  const auto owner = std::make_shared<Scratch>();
  auto* const bytes = owner->room<std::uint8_t>(draft.layout.bytes());
  draft.write(bytes);
  return {{draft.layout, bytes}, owner};
}

}  // namespace detail
}  // namespace pyknos
