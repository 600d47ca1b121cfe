#pragma once

#include <functional>
#include <string>

namespace pyknos {

/// The scalar type that PETSc was built with, which its files do not record.
enum class PetscValues {
  automatic,          ///< Double precision, real or complex according to where the values end.
  real_double,        ///< 8 bytes.
  complex_double,     ///< 16 bytes.
  real_single,        ///< 4 bytes.
  complex_single,     ///< 8 bytes.
  real_quadruple,     ///< 16 bytes, which are rounded to double.
  complex_quadruple,  ///< 32 bytes, whose parts are rounded to double.
};

/// What a sparse PETSc matrix means if it stores only one triangle, as the type SBAIJ does.
enum class PetscSymmetry {
  automatic,  ///< As `general`, with a notice if only one triangle is stored.
  general,    ///< The matrix is what the file stores.
  symmetric,  ///< The other triangle is the transpose of the stored one.
  hermitian,  ///< The other triangle is the conjugate transpose of the stored one.
};

/// What stands between the whole part and the fraction of a number in plain text or CSV.
enum class DecimalMark {
  automatic,  ///< Found from the file.
  point,      ///< "1,5" is two numbers.
  comma,      ///< "1,5" is one and a half.
};

/// Says what a file leaves open. Each member is ignored for files of other kinds.
struct ReadOptions {
  PetscValues petsc_scalar = PetscValues::automatic;        ///< The type of a PETSc file's values.
  PetscSymmetry petsc_symmetry = PetscSymmetry::automatic;  ///< The meaning of one triangle in a PETSc file.
  DecimalMark decimal_mark = DecimalMark::automatic;        ///< Of plain text and CSV.
  /// Is called with a sentence for each assumption that was made about an ambiguous file. The sentence names the file
  /// and the option that settles the matter. If the function is empty, notices go to standard error.
  std::function<void(const std::string&)> notice{};
};

}  // namespace pyknos
