/// Kinds of file that users may well have a matrix in, but that are not read.
#include "readers.hpp"

namespace pyknos::detail {

void refuse_other_kinds(std::string_view head) {
  using namespace std::string_view_literals;
  struct Kind {
    const char* name;
    const char* advice;
    std::initializer_list<std::string_view> marks;
  };
  const char* unpack = "unpack it first";
  const Kind kinds[] = {
      {"a MATLAB file",
       "write the matrix with mmwrite.m, or in Python with scipy.io.mmwrite(\"A.mtx\", scipy.io.loadmat(FILE)[NAME])",
       {"MATLAB "}},
      {"an HDF5 file", "read its arrays with h5py, and write the matrix with scipy.io.mmwrite", {"\x89HDF\r\n\x1a\n"}},
      {"a NetCDF file",
       "read its arrays with netCDF4, and write the matrix with scipy.io.mmwrite",
       {"CDF\1", "CDF\2", "CDF\5"}},
      {"a Julia data file", "write the matrix with MatrixMarket.mmwrite", {"HDF5-based Julia", "Julia data file"}},
      {"an Octave file", "write the matrix with mmwrite.m", {"# Created by Octave", "Octave-1-"}},
      {"an R data file",
       "write the matrix with Matrix::writeMM",
       {"RDX2\n", "RDX3\n", "X\n\0\0\0\2"sv, "X\n\0\0\0\3"sv}},
      {"a Python pickle", "write the matrix with scipy.sparse.save_npz", {"\x80\2", "\x80\3", "\x80\4", "\x80\5"}},
      {"PETSc's text output",
       "write the binary form, as with -ksp_view_mat binary:FILE",
       {"Mat Object", "Vec Object", "%Mat Object", "%Vec Object"}},
      {"a 7-Zip archive", unpack, {"7z\xbc\xaf\x27\x1c"}},
      {"a RAR archive", unpack, {"Rar!\x1a\x07"}},
      {"an LZ4 file", unpack, {"\x04\x22\x4d\x18"}},
      {"an lzip file", unpack, {"LZIP\1"}},
      {"a .Z file", unpack, {"\x1f\x9d"}},
  };
  if (starts_with(head, "\x89PYK")) fail("it is a .pyk, which is loaded only from a plain, uncompressed file");
  for (const Kind& kind : kinds) {
    for (const std::string_view mark : kind.marks) {
      if (starts_with(head, mark)) fail("it is ", kind.name, ", which is not read; ", kind.advice);
    }
  }
}

}  // namespace pyknos::detail
