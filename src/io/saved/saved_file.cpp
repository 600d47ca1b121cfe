#include "checksum.hpp"
#include "header.hpp"

#include <pyknos/core/detail/host/pages.hpp>
#include <pyknos/core/detail/host/parallel.hpp>
#include <pyknos/core/error.hpp>
#include <pyknos/io/detail/output_file.hpp>
#include <pyknos/io/detail/saved_file.hpp>
#include <pyknos/matrix/detail/encoding/validate.hpp>

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <fstream>

namespace pyknos::detail {
namespace {

template <class F>
void naming(const std::string& path, const F& f) {
  try {
    f();
  } catch (const Error& error) {
    fail(path, ": ", error.what());
  }
}

/// The checksum of the checksums of a body's blocks, so that threads can take it together. Each block is first
/// handed to prepare(offset, bytes), and is then summed while it is in cache.
template <class Prepare>
std::uint32_t body_checksum(const std::uint8_t* body, std::int64_t bytes, const Prepare& prepare) {
  constexpr std::int64_t block = 1 << 18;
  std::vector<std::uint32_t> sums((bytes + block - 1) / block);
  host_parallel_for("pyknos::checksum", static_cast<std::int64_t>(sums.size()), [&](std::int64_t i) {
    const std::int64_t size = std::min(block, bytes - i * block);
    prepare(i * block, size);
    sums[i] = crc32c(body + i * block, size);
  });
  return crc32c(sums.data(), sums.size() * sizeof(std::uint32_t));
}

void read_exactly(int descriptor, void* to, std::int64_t offset, std::int64_t bytes) {
  for (std::int64_t done = 0; done < bytes;) {
    const ssize_t got = pread(descriptor, static_cast<char*>(to) + done, bytes - done, offset + done);
    if (got == 0) fail("it was cut short");
    if (got < 0 && errno != EINTR) fail("cannot read it: ", std::strerror(errno));
    done += std::max<ssize_t>(got, 0);
  }
}

const char* name_of(ScalarKind scalar) {
  constexpr const char* names[] = {"float", "double", "complex<float>", "complex<double>"};
  return names[static_cast<int>(scalar)];
}

}  // namespace

void write_saved(const std::string& path, const Encoding& matrix, const Options& options) {
  naming(path, [&] {
    const SavedHeader header = make_header(matrix, options, body_checksum(matrix.data, matrix.bytes(), [](auto...) {}));
    OutputFile file(path);
    file.write({reinterpret_cast<const char*>(&header), sizeof(header)});
    if (matrix.bytes() > 0)
      file.write({reinterpret_cast<const char*>(matrix.data), static_cast<std::size_t>(matrix.bytes())});
    file.commit();
  });
}

bool is_saved_file(const std::string& path) {
  std::error_code unknown;
  if (!std::filesystem::is_regular_file(path, unknown)) return false;
  std::string start(saved_magic.size(), '\0');
  return std::ifstream(path, std::ios::binary).read(start.data(), saved_magic.size()) && start == saved_magic;
}

SavedFile::SavedFile(std::string path) : path_(std::move(path)) {
  naming(path_, [&] {
    const int descriptor = open(path_.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (descriptor < 0) fail("cannot open it: ", std::strerror(errno));
    descriptor_ = {new int(descriptor), [](const int* owned) { close(*std::unique_ptr<const int>(owned)); }};
    struct stat status {};
    if (fstat(descriptor, &status) != 0 || !S_ISREG(status.st_mode)) fail("it is not a regular file");

    SavedHeader header{};
    constexpr std::int64_t header_bytes = sizeof(header);
    read_exactly(descriptor, header.magic, 0, std::min<std::int64_t>(sizeof(header.magic), status.st_size));
    if (std::string_view(header.magic, sizeof(header.magic)) != saved_magic) fail("it is not a saved Pyknos matrix");
    read_exactly(descriptor, &header, 0, header_bytes);
    parse_header(header, status.st_size - header_bytes, layout_, options_);
    checksum_ = header.body_checksum;
  });
}

void SavedFile::require(ScalarKind scalar, std::uint64_t largest) const {
  if (scalar != layout_.scalar) fail(path_, ": it holds ", name_of(layout_.scalar), " values, not ", name_of(scalar));
  if (static_cast<std::uint64_t>(std::max(layout_.rows, layout_.cols)) > largest) {
    fail(path_, ": it is ", layout_.rows, " x ", layout_.cols, ", too large for ordinals that count to ", largest);
  }
}

void SavedFile::read(std::uint8_t* bytes) const {
  naming(path_, [&] {
    prefer_huge_pages(bytes, layout_.bytes());
    const std::uint32_t checksum = body_checksum(bytes, layout_.bytes(), [&](std::int64_t offset, std::int64_t size) {
      read_exactly(*descriptor_, bytes + offset, static_cast<std::int64_t>(sizeof(SavedHeader)) + offset, size);
    });
    if (checksum != checksum_) fail_as_damaged("its checksum is wrong");
    validate_bytes({layout_, bytes});
  });
}

}  // namespace pyknos::detail
