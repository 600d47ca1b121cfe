/// Any bytes must give an Error, or a matrix whose columns rise and are in range. PYKNOS_PARSER names the reader.
#include "../pack.hpp"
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
SourcePtr read(const Reader& reader, StreamPtr stream, const ReadRequest& request) {
  if constexpr (std::is_invocable_v<Reader, StreamPtr, ReadRequest>) {
    return reader(std::move(stream), request);
  } else {
    Lines lines(std::move(stream), limits.max_line_bytes);
    return reader(lines, request);
  }
}

/// Mutations would hardly get past a zip file's checksums. So the input for .npz files is names and contents in turn,
/// with "@@" between them, and is zipped here.
[[maybe_unused]] std::string zipped(std::string_view input) {
  const auto take = [&] {
    const std::string piece(input.substr(0, input.find("@@")));
    input.remove_prefix(std::min(piece.size() + 2, input.size()));
    return piece;
  };
  test::Members members;
  while (!input.empty() && members.size() < 10) {
    std::string name = take().substr(0, 20);
    name.erase(std::remove_if(name.begin(), name.end(), [](char c) { return c < '_' || c > 'z'; }), name.end());
    members.emplace_back(name + ".npy", take());
  }
  if (members.empty()) members.emplace_back("data.npy", "");
  return test::pack("zip", nullptr, members, "compression=store");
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
  std::string bytes(reinterpret_cast<const char*>(data), size);
#ifdef PYKNOS_ZIP_THE_INPUT
  bytes = zipped(bytes);
#endif
  // The input's length chooses the options for a second reading, so that seeds stay ordinary files.
  const ReadOptions chosen{static_cast<PetscValues>(size % 7), static_cast<PetscSymmetry>(size % 4),
                           static_cast<DecimalMark>(size % 3)};
  for (const ReadOptions& options : {ReadOptions(), chosen}) {
    for (const Wanted wanted : {Wanted::matrix, Wanted::right_hand_sides}) {
      try {
        if (!is_sound(*read(PYKNOS_PARSER, std::make_unique<Memory>(bytes), {limits, {}, wanted, options})))
          std::abort();
      } catch (const Error& error) {
        if (*error.what() == '\0') std::abort();
      }
    }
  }
  return 0;
}

}  // namespace pyknos::detail
