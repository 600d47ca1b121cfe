/// Any bytes must give an Error, or a matrix whose columns rise and are in range. PYKNOS_PARSER names the reader.
#include "readers.hpp"

#include <cstdlib>

namespace pyknos::detail {
namespace {

constexpr ReadLimits limits{100'000, 100'000, 5'000, 1'000'000};

class Memory : public Stream {
 public:
  explicit Memory(std::string_view bytes) : bytes_(bytes) {}

 private:
  std::size_t produce(char* data, std::size_t size) override {
    const std::size_t count = bytes_.copy(data, size);
    bytes_.remove_prefix(count);
    return count;
  }

  std::string_view bytes_;
};

template <class Reader>
std::unique_ptr<MatrixSource> read(const Reader& reader, StreamPtr stream) {
  if constexpr (std::is_invocable_v<Reader, StreamPtr, ReadLimits, IndexRange>) {
    return reader(std::move(stream), limits, {});
  } else {
    Lines lines(std::move(stream), limits.max_line_bytes);
    return reader(lines, limits, {});
  }
}

bool is_sound(const MatrixSource& source) {
  bool sound = true;
  std::int64_t entries = 0;
  for_each_row(source, [&](const SourceRow& row) {
    for (std::int64_t i = 0; i < row.length; ++i) {
      sound = sound && row.columns[i] > (i == 0 ? -1 : row.columns[i - 1]) && row.columns[i] < source.shape().cols;
    }
    entries += row.length;
  });
  return sound && entries == source.shape().nnz;
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string_view bytes(reinterpret_cast<const char*>(data), size);
  try {
    if (!is_sound(*read(PYKNOS_PARSER, std::make_unique<Memory>(bytes)))) std::abort();
  } catch (const Error& error) {
    if (*error.what() == '\0') std::abort();
  }
  return 0;
}

}  // namespace pyknos::detail
