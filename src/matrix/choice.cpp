#include <pyknos/formats/detail/decode.hpp>
#include <pyknos/matrix/detail/choice.hpp>

namespace pyknos::detail {

Draft choose_and_encode(const CrsInput& input, const Options& options) {
  if (options.format != Format::automatic) return encode(input, options);
  if (input.cols <= tiled::max_columns) {
    Draft draft = Tiled::encode(input);
    if (draft.layout.bytes() < Csr::layout(input).bytes()) return draft;
  }
  return Csr::encode(input);
}

}  // namespace pyknos::detail
