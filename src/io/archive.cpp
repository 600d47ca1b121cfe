/// The one matrix in an archive, or the contents of a compressed file.
#include "archive_reader.hpp"
#include "words.hpp"

#include <pyknos/core/error.hpp>

#include <filesystem>

namespace pyknos::detail {
namespace {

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

bool names_an_array(const std::string& member) { return std::filesystem::path(member).extension() == ".npy"; }

class MatrixMember : public Stream {
 public:
  MatrixMember(StreamPtr source, decltype(&names_a_matrix) is_wanted)
      : archive_(std::move(source)), is_wanted_(is_wanted) {
    const auto member = next_matrix();
    if (!member && !archive_.has_names()) fail("it is empty");
    if (!member) fail("the archive holds no matrix: no file in it is named like NAME.mtx, NAME.rb or NAME.rua", hint_);
    member_ = *member;
  }

 private:
  std::optional<std::string> next_matrix() {
    while (auto member = archive_.next_member()) {
      if (!archive_.has_names() || is_wanted_(*member)) return member;
      const auto extension = std::filesystem::path(*member).extension();
      if (member->empty()) hint_ = ", though one has a name that cannot be decoded; unpack it first";
      if (extension == ".npy") hint_ = "; write a matrix with scipy.sparse.save_npz, or a vector with numpy.save";
      if (extension == ".npz") hint_ = "; unpack the .npz first";
      if (is_one_of(*member, {"xl/workbook.xml", "content.xml"})) hint_ = "; save a spreadsheet as CSV";
    }
    return {};
  }

  std::size_t produce(char* data, std::size_t size) override {
    if (const std::size_t count = archive_.read(data, size)) return count;
    if (const auto other = next_matrix()) {
      fail("the archive holds both ", excerpt(member_), " and ", excerpt(*other), "; unpack the one to read");
    }
    return 0;
  }

  ArchiveReader archive_;
  decltype(&names_a_matrix) is_wanted_;
  std::string member_;
  const char* hint_ = "";
};

}  // namespace

bool unwrap_archive(StreamPtr& stream) {
  if (!ArchiveReader::knows(stream->peek())) return false;
  stream = std::make_unique<MatrixMember>(std::move(stream), names_a_matrix);
  return true;
}

bool unwrap_numpy_zip(StreamPtr& stream) {
  if (!names_an_array(std::string(first_zip_member(stream->peek())))) return false;
  stream = std::make_unique<MatrixMember>(std::move(stream), names_an_array);
  return true;
}

}  // namespace pyknos::detail
