#pragma once

#include "reading.hpp"

#include <pyknos/formats/detail/encoder.hpp>
#include <pyknos/io/detail/files.hpp>
#include <pyknos/io/detail/saved_file.hpp>

namespace pyknos::cli {

using Source = std::shared_ptr<const detail::MatrixSource>;

/// The program's matrices have `int` ordinals.
inline constexpr detail::IndexRange int_ordinals{std::numeric_limits<int>::max()};

/// The size of CRS with 32-bit indices and double precision.
inline std::int64_t crs_bytes(const detail::Shape& shape) {
  return 4 * (shape.rows + 1) + (4 + 8 * shape.parts()) * shape.nnz;
}

/// What a MATRIX argument names. Its shape says whether a command should go on with real or complex numbers.
class Input {
 public:
  Input(const std::string& argument, const Reading& reading, const detail::IndexRange& range = int_ordinals,
        detail::Wanted wanted = detail::Wanted::matrix);

  const std::string& name() const { return name_; }
  const detail::Shape& shape() const { return shape_; }

  /// How many its file holds beside the matrix. This may not be asked after `release`.
  std::int64_t right_hand_sides() const { return source_ ? source_->right_hand_sides : 0; }

  /// Whether it is a .pyk of this scalar type, whose bytes can be used as they are.
  bool is_saved_as(detail::ScalarKind scalar) const { return saved_ && saved_->layout().scalar == scalar; }

  /// Null unless it is a .pyk.
  const detail::SavedFile* saved_file() const { return saved_ ? &*saved_ : nullptr; }

  /// The rows. A .pyk is expanded only once they are asked for.
  const Source& source();

  /// The matrix for an encoder, in double precision.
  detail::CrsInput rows();

  /// Frees the rows, which may not be asked for again.
  void release() { source_.reset(); }

 private:
  std::string name_;
  detail::Shape shape_;
  std::optional<detail::SavedFile> saved_;
  Source source_;
};

/// Reads a file of vectors or coordinates, which may be plain text too.
inline Source array_in(const std::string& argument, const Reading& reading,
                       detail::Wanted wanted = detail::Wanted::array) {
  return Input(argument, reading, int_ordinals, wanted).source();
}

/// The entries of a compressed matrix as arrays.
detail::CrsInput expand(const detail::Encoding& matrix);
detail::CrsInput expand(const detail::SavedFile& file);

Source as_source(detail::CrsInput arrays, const std::string& name);

}  // namespace pyknos::cli
