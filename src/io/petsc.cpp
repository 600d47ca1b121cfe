/// PETSc's binary files, which are objects one after another, in big-endian numbers:
///
///   matrix        class, rows, columns, entries, the length of each row, column indices, values
///   dense matrix  class, rows, columns, -1, values row by row
///   vector        class, length, values
///
/// A file does not say how PETSc was built. The width of its integers shows in the first class. Whether the values are
/// complex shows only in where they end. Types of one size cannot be told apart, nor can a triangular matrix and the
/// stored half of a symmetric one, so ReadOptions says which is meant.
#include "binary.hpp"
#include "petsc_ambiguities.hpp"
#include "readers.hpp"

#include <optional>

namespace pyknos::detail {
namespace {

constexpr std::int64_t vector_class = 1211214;
constexpr std::int64_t matrix_class = 1211216;

/// The class of the object that starts here, if one does.
std::optional<std::int64_t> class_at(std::string_view bytes, int integer_size) {
  const Numbers start{{NumberType::signed_integer, integer_size, true}, std::string(bytes.substr(0, integer_size))};
  if (start.size() == 0 || start.integer(0) < 1211211 || start.integer(0) > 1211230) return {};
  return start.integer(0);
}

NumberType type_of(PetscValues scalar) {
  switch (scalar) {
    case PetscValues::complex_double:
      return {NumberType::complex, 8, true};
    case PetscValues::real_single:
      return {NumberType::real, 4, true};
    case PetscValues::complex_single:
      return {NumberType::complex, 4, true};
    case PetscValues::real_quadruple:
      return {NumberType::real, 16, true};
    case PetscValues::complex_quadruple:
      return {NumberType::complex, 16, true};
    default:
      return {NumberType::real, 8, true};
  }
}

class PetscFile {
 public:
  PetscFile(StreamPtr stream, const ReadRequest& request)
      : stream_(std::move(stream)), request_(request), integer_size_(class_at(stream_->peek(), 4) ? 4 : 8) {}

  /// Gives the first object. A vector straight after a matrix is its right-hand side, if the lengths agree.
  SourcePtr read() {
    const bool is_matrix = class_at(stream_->peek(), integer_size_) == matrix_class;
    SourcePtr source = read_object().finish();
    if (is_matrix && vector_follows(source->shape().rows)) {
      if (request_.wanted == Wanted::right_hand_sides) source = read_object().finish();
      source->right_hand_sides = 1;
    }
    stream_->drain();
    for (const std::string& notice : {scalar_notice_, triangle_notice_}) {
      if (!notice.empty()) source->notices.push_back(notice);
    }
    return source;
  }

 private:
  NumberType integer_type() const { return {NumberType::signed_integer, integer_size_, true}; }
  Numbers integers(std::int64_t count, const char* what) { return read_numbers(*stream_, integer_type(), count, what); }

  static std::int64_t size_at(const Numbers& header, std::int64_t i) {
    if (header.integer(i) < 0) fail("the PETSc header has the negative size ", header.integer(i));
    return header.integer(i);
  }

  bool vector_follows(std::int64_t length) {
    const Numbers next{integer_type(), std::string(stream_->peek())};
    return next.size() >= 2 && next.integer(0) == vector_class && next.integer(1) == length;
  }

  bool object_ends() { return stream_->peek().empty() || class_at(stream_->peek(), integer_size_); }

  Assembler read_object() {
    const std::int64_t kind = integers(1, "numbers of a PETSc header").integer(0);
    if (kind == vector_class) return read_dense(size_at(integers(1, "sizes of a PETSc vector"), 0), 1);
    if (kind != matrix_class) {
      fail("it starts with a PETSc object of class ", kind, ", which is neither a matrix nor a vector");
    }
    const Numbers sizes = integers(3, "sizes of a PETSc matrix");
    const std::int64_t rows = size_at(sizes, 0);
    const std::int64_t cols = size_at(sizes, 1);
    return sizes.integer(2) == -1 ? read_dense(rows, cols) : read_sparse({rows, cols, size_at(sizes, 2)});
  }

  /// Also notes in the shape whether they are complex.
  Numbers read_values(Shape& shape) {
    if (request_.options.petsc_scalar == PetscValues::automatic) return read_doubles(shape);
    Numbers values{type_of(request_.options.petsc_scalar)};
    shape.complex = values.type.kind == NumberType::complex;
    if (!append_bytes(*stream_, product_of_sizes(shape.nnz, values.type.bytes()), values.bytes) || !object_ends()) {
      fail("the PETSc object does not end where ", shape.nnz, " values of ", values.type.bytes(),
           " bytes would; it may be cut short, or petsc_scalar (--petsc-scalar) may be wrong");
    }
    return values;
  }

  Numbers read_doubles(Shape& shape) {
    Numbers values{{NumberType::real, 8, true}};
    const std::int64_t real_bytes = product_of_sizes(shape.nnz, 8);
    bool fits = append_bytes(*stream_, real_bytes, values.bytes);
    // In single precision, the next object would start halfway.
    fits = fits && !class_at(std::string_view(values.bytes).substr(real_bytes / 2), integer_size_);
    shape.complex = fits && !object_ends();
    if (shape.complex) {
      values.type.kind = NumberType::complex;
      fits = append_bytes(*stream_, real_bytes, values.bytes) && object_ends();
    }
    if (!fits) {
      fail("the PETSc object does not end where ", shape.nnz, " real or complex values of double precision would; it ",
           "may be cut short, or come from a PETSc that was built with another precision, which petsc_scalar "
           "(--petsc-scalar) must then name");
    }
    if (scalar_notice_.empty()) scalar_notice_ = doubt_about(values);
    return values;
  }

  Assembler read_dense(std::int64_t rows, std::int64_t cols) {
    Shape shape{rows, cols, product_of_sizes(rows, cols)};
    request_.check(shape);
    const Numbers values = read_values(shape);
    Assembler assembler(shape);
    for (std::int64_t i = 0; i < shape.nnz; ++i) assembler.add({i / cols, i % cols}, values.value(i));
    return assembler;
  }

  /// PETSc 3.20 to 3.22 wrote the largest integer for a count that did not fit, so the rows' lengths must give it.
  Numbers read_lengths(Shape& shape) {
    constexpr std::int64_t most = std::numeric_limits<std::int64_t>::max();
    const bool is_unknown = shape.nnz == (integer_size_ == 4 ? std::numeric_limits<std::int32_t>::max() : most);
    if (is_unknown) shape.nnz = 0;
    request_.check(shape);
    Numbers lengths = integers(shape.rows, "row lengths of the PETSc matrix");
    for (std::int64_t row = 0; is_unknown && row < shape.rows; ++row)
      shape.nnz += lengths.index(row, "row length", most - shape.nnz);
    request_.check(shape);
    return lengths;
  }

  /// The stored triangle, if the options ask for its mirror image.
  std::optional<StoredTriangle> triangle_to_mirror(const Shape& shape, const StoredTriangle::Positions& positions) {
    const PetscSymmetry symmetry = request_.options.petsc_symmetry;
    const bool is_matrix = request_.wanted == Wanted::matrix;
    if (symmetry == PetscSymmetry::general || (!is_matrix && shape.rows != shape.cols)) return {};
    if (symmetry == PetscSymmetry::automatic) {
      if (!is_matrix || shape.rows != shape.cols) return {};
      if (const StoredTriangle triangle(positions); triangle.has_one()) {
        triangle_notice_ =
            std::string("it stores only the ") + triangle.name() +
            " triangle, which was taken as the whole matrix; set petsc_symmetry (--petsc-symmetry) to symmetric or "
            "hermitian if it comes from the type SBAIJ, or to general to confirm this";
      }
      return {};
    }
    Header{shape, Symmetry::symmetric}.check(request_);
    const StoredTriangle triangle(positions);
    if (triangle.has_both())
      fail("the PETSc matrix stores entries in both triangles, so petsc_symmetry (--petsc-symmetry) must be general");
    return triangle;
  }

  Assembler read_sparse(Shape shape) {
    const Numbers lengths = read_lengths(shape);
    const Numbers columns = integers(shape.nnz, "column indices of the PETSc matrix");
    const Numbers values = read_values(shape);
    const auto for_each_position = [&](const auto& f) {
      std::int64_t i = 0;
      for (std::int64_t row = 0; row < shape.rows; ++row) {
        for (const std::int64_t end = i + lengths.index(row, "row length", shape.nnz - i + 1); i < end; ++i)
          f(Position{row, columns.index(i, "column index", shape.cols)});
      }
      if (i != shape.nnz)
        fail("the rows of the PETSc matrix hold ", i, " entries, but its header declares ", shape.nnz);
    };
    const std::optional<StoredTriangle> triangle = triangle_to_mirror(shape, for_each_position);
    const bool conjugate = request_.options.petsc_symmetry == PetscSymmetry::hermitian;
    Assembler assembler(shape);
    std::int64_t entry = 0;
    for_each_position([&](Position at) {
      const std::complex<double> value = values.value(entry++);
      assembler.add(at, value);
      if (triangle && triangle->is_mirrored(at))
        assembler.add({at.column, at.row}, conjugate ? std::conj(value) : value);
    });
    return assembler;
  }

  StreamPtr stream_;
  const ReadRequest& request_;
  int integer_size_;
  std::string scalar_notice_;
  std::string triangle_notice_;
};

}  // namespace

bool looks_like_petsc(std::string_view head) { return class_at(head, 4) || class_at(head, 8); }

SourcePtr read_petsc(StreamPtr stream, const ReadRequest& request) {
  return PetscFile(std::move(stream), request).read();
}

}  // namespace pyknos::detail
