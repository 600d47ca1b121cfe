#include <pyknos/core/error.hpp>
#include <pyknos/io/detail/output_file.hpp>

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>
#include <random>
#include <system_error>
#include <utility>

namespace pyknos::detail {
namespace {

namespace fs = std::filesystem;

void require(bool done) {
  if (!done) fail("cannot write it: ", std::generic_category().message(errno));
}

/// Renaming onto a link would replace the link and not its file.
fs::path follow_links(fs::path path) {
  constexpr int max_links = 40;
  std::error_code missing;
  for (int i = 0; i < max_links && fs::is_symlink(path, missing); ++i)
    path = path.parent_path() / fs::read_symlink(path);
  return path;
}

/// A new name is on the disk only once its folder is. Some file systems cannot do that, nor can a user who may not
/// read the folder, and then there is nothing more to try.
void sync_folder(const fs::path& folder) {
  const int descriptor = open(folder.empty() ? "." : folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (descriptor < 0) return;
  const int error = fsync(descriptor) == 0 ? 0 : errno;
  close(descriptor);
  if (error != 0 && error != EINVAL && error != ENOTSUP && error != EBADF) {
    fail("it is written, but may not survive a crash: ", std::generic_category().message(error));
  }
}

}  // namespace

OutputFile::OutputFile(const std::string& path) {
  std::error_code missing;
  const fs::file_status old = fs::status(path, missing);
  if (path == "-" || path == "/dev/stdout") {
    file_ = stdout;
  } else if (fs::exists(old) && !fs::is_regular_file(old)) {
    file_ = std::fopen(path.c_str(), "wb");
    require(file_ != nullptr);
  } else {
    require(!fs::exists(old) || access(path.c_str(), W_OK) == 0);  // Renaming would not ask.
    target_ = follow_links(path);
    create_temporary();
    if (fs::exists(old)) fs::permissions(temporary_, old.permissions(), missing);
  }
}

void OutputFile::create_temporary() {
  std::random_device random;
  do {
    temporary_ = target_.parent_path() / (".pyknos-" + std::to_string(random()) + ".part");
    file_ = std::fopen(temporary_.c_str(), "wbx");
  } while (file_ == nullptr && errno == EEXIST);
  require(file_ != nullptr);
}

OutputFile::~OutputFile() {
  if (file_ != nullptr && file_ != stdout) static_cast<void>(std::fclose(file_));
  std::error_code ignored;
  if (!temporary_.empty()) fs::remove(temporary_, ignored);
}

void OutputFile::write(std::string_view bytes) {
  require(std::fwrite(bytes.data(), 1, bytes.size(), file_) == bytes.size());
}

void OutputFile::commit() {
  require(std::fflush(file_) == 0);
  if (temporary_.empty()) return;
  require(fsync(fileno(file_)) == 0 || errno == EINVAL);  // Or the new name might reach the disk before the data.
  require(std::fclose(std::exchange(file_, nullptr)) == 0);
  require(std::rename(temporary_.c_str(), target_.c_str()) == 0);
  temporary_.clear();
  sync_folder(target_.parent_path());
}

}  // namespace pyknos::detail
