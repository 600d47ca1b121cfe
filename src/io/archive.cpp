/// bzip2, xz, zstd, tar and zip through libarchive, one layer at a time so that the size limit applies to each.
#include "stream.hpp"
#include "words.hpp"

#include <pyknos/core/error.hpp>

#include <archive.h>
#include <archive_entry.h>

#include <algorithm>
#include <array>
#include <exception>
#include <filesystem>
#include <optional>

namespace pyknos::detail {
namespace {

using namespace std::string_view_literals;

struct Kind {
  const char* name;
  std::size_t mark_offset;
  std::string_view mark;
  int (*enable)(archive*);
  bool has_members;
};

const Kind kinds[] = {
    {"bzip2", 0, "BZh"sv, archive_read_support_filter_bzip2, false},
    {"xz", 0, "\3757zXZ\0"sv, archive_read_support_filter_xz, false},
    {"zstd", 0, "\x28\xb5\x2f\xfd"sv, archive_read_support_filter_zstd, false},
    {"zstd", 0, "\x50\x2a\x4d\x18"sv, archive_read_support_filter_zstd, false},  // As pzstd starts it.
    {"zip", 0, "PK\3\4"sv, archive_read_support_format_zip_streamable, true},
    {"tar", 257, "ustar\0"sv, archive_read_support_format_tar, true},
    {"tar", 257, "ustar  \0"sv, archive_read_support_format_tar, true},
};

/// The SuiteSparse collection puts NAME/NAME_b.mtx and the like beside NAME/NAME.mtx, and macOS adds ._NAME.mtx.
bool names_a_matrix(const std::string& member) {
  std::filesystem::path path = lower_case(member);
  const std::string file = path.filename().string();
  const std::string folder = path.parent_path().filename().string();
  if (starts_with(file, ".") || (!folder.empty() && starts_with(file, folder + '_'))) return false;
  if (is_one_of(path.extension().string(), {".gz", ".bz2", ".xz", ".zst"})) path = path.stem();
  const std::string extension = path.extension().string();
  return is_one_of(extension, {".mtx", ".mm", ".rb", ".hb"}) ||
         (extension.size() == 4 && is_boeing_type(extension.substr(1)));
}

class Archive : public Stream {
 public:
  Archive(StreamPtr source, const Kind& kind) : source_(std::move(source)), kind_(kind) {
    if (!archive_) throw std::bad_alloc();
    check(kind.enable(archive_.get()));
    if (!kind.has_members) check(archive_read_support_format_raw(archive_.get()));
    check(archive_read_open(archive_.get(), this, nullptr, supply, nullptr));
    member_ = next_matrix();
    if (!member_) fail("the archive holds no matrix: no file in it is named like NAME.mtx, NAME.rb or NAME.rua");
  }

 private:
  static la_ssize_t supply(archive* /*archive*/, void* context, const void** data) {
    Archive& self = *static_cast<Archive*>(context);
    *data = self.input_.data();
    try {
      return static_cast<la_ssize_t>(self.source_->read(self.input_.data(), self.input_.size()));
    } catch (...) {
      self.failure_ = std::current_exception();  // It must not unwind through C.
      return ARCHIVE_FATAL;
    }
  }

  void check(la_ssize_t status, int worst_allowed = ARCHIVE_WARN) const {
    if (failure_) std::rethrow_exception(failure_);
    if (status >= worst_allowed) return;
    const char* cause = archive_error_string(archive_.get());
    fail("the ", kind_.name, " data is damaged or cut short", cause ? ": " : "", cause ? cause : "");
  }

  std::optional<std::string> next_matrix() {
    while (true) {
      archive_entry* entry = nullptr;
      const int status = archive_read_next_header(archive_.get(), &entry);
      check(status == ARCHIVE_RETRY ? ARCHIVE_FATAL : status);  // To retry is to skip a damaged member.
      if (status == ARCHIVE_EOF) return {};
      if (!kind_.has_members) return "";
      const char* name = archive_entry_pathname(entry);
      if (name != nullptr && archive_entry_filetype(entry) == AE_IFREG && names_a_matrix(name)) return name;
    }
  }

  std::size_t produce(char* data, std::size_t size) override {
    const la_ssize_t count = archive_read_data(archive_.get(), data, size);
    check(count, 0);
    if (count > 0) return static_cast<std::size_t>(count);
    if (const auto other = next_matrix()) {
      fail("the archive holds both ", excerpt(member_.value_or("")), " and ", excerpt(*other),
           "; unpack the one to read");
    }
    // The checksum of a compressor around the archive comes last.
    while (!source_->peek().empty()) source_->read(input_.data(), input_.size());
    return 0;
  }

  StreamPtr source_;
  const Kind& kind_;
  std::array<char, 1 << 16> input_{};
  std::exception_ptr failure_;
  std::optional<std::string> member_;
  std::unique_ptr<archive, decltype(&archive_read_free)> archive_{archive_read_new(), archive_read_free};
};

}  // namespace

bool unwrap_archive(StreamPtr& stream) {
  const std::string_view head = stream->peek();
  for (const Kind& kind : kinds) {
    if (starts_with(head.substr(std::min(kind.mark_offset, head.size())), kind.mark)) {
      stream = std::make_unique<Archive>(std::move(stream), kind);
      return true;
    }
  }
  return false;
}

}  // namespace pyknos::detail
