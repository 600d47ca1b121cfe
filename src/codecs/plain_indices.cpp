#include <pyknos/codecs/detail/plain_indices.hpp>
#include <pyknos/core/error.hpp>

namespace pyknos::detail {

void require_narrow_columns(const CrsInput& input, const char* format, std::int64_t most) {
  if (input.cols > most) {
    fail("pyknos::compress: ", format, " holds at most ", most, " columns, but the matrix has ", input.cols,
         "; use Format::automatic, csr, csr_du or csx");
  }
}

CodecEncoder encode_plain_indices(const CrsInput& input) {
  require_narrow_columns(input, "a format with plain indices");
  return {{}, [](const RowBlock& block, ByteWriter& indices) {
            auto* words = indices.extend<std::uint32_t>(block.rows() + block.size() + pack_size - 1);
            for (int row = 0; row < block.rows(); ++row) *words++ = static_cast<std::uint32_t>(block.length(row));
            std::fill_n(std::copy(block.columns.begin(), block.columns.end(), words), pack_size - 1, 0);
          }};
}

}  // namespace pyknos::detail
