#include "archive_reader.hpp"

#include "words.hpp"

#include <pyknos/core/error.hpp>

#include <archive.h>
#include <archive_entry.h>

#include <clocale>

namespace pyknos::detail {

struct ArchiveReader::Kind {
  const char* name;
  std::size_t mark_offset;
  std::string_view mark;
  int (*enable)(archive*);
  int filter;  ///< None for an archive.
};

namespace {

const ArchiveReader::Kind* kind_of(std::string_view head) {
  using namespace std::string_view_literals;
  static const ArchiveReader::Kind kinds[] = {
      {"bzip2", 0, "BZh"sv, archive_read_support_filter_bzip2, ARCHIVE_FILTER_BZIP2},
      {"xz", 0, "\3757zXZ\0"sv, archive_read_support_filter_xz, ARCHIVE_FILTER_XZ},
      {"zstd", 0, "\x28\xb5\x2f\xfd"sv, archive_read_support_filter_zstd, ARCHIVE_FILTER_ZSTD},
      {"zstd", 0, "\x50\x2a\x4d\x18"sv, archive_read_support_filter_zstd, ARCHIVE_FILTER_ZSTD},  // From pzstd.
      {"zip", 0, "PK\3\4"sv, archive_read_support_format_zip_streamable, ARCHIVE_FILTER_NONE},
      {"tar", 257, "ustar\0"sv, archive_read_support_format_tar, ARCHIVE_FILTER_NONE},
      {"tar", 257, "ustar  \0"sv, archive_read_support_format_tar, ARCHIVE_FILTER_NONE},
  };
  for (const auto& kind : kinds) {
    if (starts_with(head.substr(std::min(kind.mark_offset, head.size())), kind.mark)) return &kind;
  }
  return nullptr;
}

/// libarchive converts paths to the thread's locale, and drops those that do not fit. This makes it UTF-8 for a while.
class Utf8Locale {
 public:
  Utf8Locale() : before_(uselocale(utf8())) {}
  Utf8Locale(const Utf8Locale&) = delete;
  Utf8Locale& operator=(const Utf8Locale&) = delete;
  ~Utf8Locale() { uselocale(before_); }

 private:
  /// Null if there is none, which leaves the locale as it is.
  static locale_t utf8() {
    static const auto locale = [] {
      for (const char* name : {"C.UTF-8", "en_US.UTF-8", "UTF-8"}) {
        if (const locale_t found = newlocale(LC_CTYPE_MASK, name, nullptr)) return found;
      }
      return locale_t{};
    }();
    return locale;
  }

  locale_t before_;
};

/// libarchive has one code for all failures, so only its words tell a sound file that it cannot read from a damaged
/// one.
bool means_unsupported(const std::string& message) {
  const std::string text = lower_case(message);
  for (const char* words : {"unsupported", "not supported", "requires too much memory", "passphrase", "dictionary"}) {
    if (text.find(words) != std::string::npos) return true;
  }
  return false;
}

}  // namespace

bool ArchiveReader::knows(std::string_view head) { return kind_of(head) != nullptr; }

ArchiveReader::ArchiveReader(StreamPtr source)
    : source_(std::move(source)), kind_(*kind_of(source_->peek())), archive_(archive_read_new(), archive_read_free) {
  if (!archive_) throw std::bad_alloc();
  // A warning here means that libarchive lacks the decoder, and would start whatever program has its name.
  if (kind_.enable(archive_.get()) != ARCHIVE_OK) {
    fail("it is ", kind_.name, " data, but libarchive was built without support for that; unpack it first");
  }
  if (!has_names()) {
    // Left to choose, libarchive would take off any number of layers, past our limits.
    check(archive_read_append_filter(archive_.get(), kind_.filter), ARCHIVE_OK);
    check(archive_read_support_format_raw(archive_.get()), ARCHIVE_OK);
    // If the first bytes cannot be decoded, this keeps libarchive from replacing the cause with "unrecognized format".
    check(archive_read_support_format_empty(archive_.get()), ARCHIVE_OK);
  }
  open();
  if (archive_error_string(archive_.get()) != nullptr) check(ARCHIVE_FATAL, ARCHIVE_OK);
}

void ArchiveReader::open() {
  const auto supply = [](archive* /*archive*/, void* context, const void** data) -> la_ssize_t {
    ArchiveReader& self = *static_cast<ArchiveReader*>(context);
    *data = self.input_.data();
    try {
      return static_cast<la_ssize_t>(self.source_->read(self.input_.data(), self.input_.size()));
    } catch (...) {
      self.failure_ = std::current_exception();
      return ARCHIVE_FATAL;
    }
  };
  check(archive_read_open(archive_.get(), this, nullptr, supply, nullptr), ARCHIVE_WARN);
}

bool ArchiveReader::has_names() const { return kind_.filter == ARCHIVE_FILTER_NONE; }

void ArchiveReader::check(std::int64_t status, int worst_allowed) const {
  if (failure_) std::rethrow_exception(failure_);
  if (status >= worst_allowed) return;
  const char* message = archive_error_string(archive_.get());
  const std::string cause = message != nullptr ? std::string(": ") + message : "";
  if (means_unsupported(cause)) {
    fail("the ", kind_.name, " data uses a feature that is not supported", cause, "; unpack it first");
  }
  fail("the ", kind_.name, " data is damaged or cut short", cause);
}

std::optional<std::string> ArchiveReader::next_member() {
  const Utf8Locale locale;
  resume();
  while (true) {
    archive_entry* entry = nullptr;
    const int status = archive_read_next_header(archive_.get(), &entry);
    check(status == ARCHIVE_RETRY ? ARCHIVE_FATAL : status, ARCHIVE_WARN);  // To retry is to skip a damaged member.
    if (status == ARCHIVE_EOF) {
      source_->drain();  // The checksum of a compressor around the archive comes last.
      return {};
    }
    const char* path = has_names() ? archive_entry_pathname(entry) : nullptr;
    if (archive_entry_filetype(entry) == AE_IFREG) return path != nullptr ? path : "";
  }
}

std::size_t ArchiveReader::produce(char* data, std::size_t size) {
  const la_ssize_t count = archive_read_data(archive_.get(), data, size);
  check(count, 0);
  return static_cast<std::size_t>(count);
}

}  // namespace pyknos::detail
