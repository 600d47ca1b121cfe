/// The writers beside those of Matrix Market, which are chosen by a file's name.
#pragma once

#include <pyknos/io/detail/files.hpp>

namespace pyknos::detail {

/// A line for each row, without a header.
void write_table_file(const std::string& path, const ArrayInput& array, char separator);

/// As numpy.save does.
void write_npy_file(const std::string& path, const ArrayInput& array);

/// As numpy.savez does with one array, which it calls arr_0.
void write_npz_file(const std::string& path, const ArrayInput& array);

/// As scipy.sparse.save_npz does with CSR.
void write_npz_file(const std::string& path, const CrsInput& matrix);

}  // namespace pyknos::detail
