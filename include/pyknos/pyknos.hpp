/// Compressed sparse matrices for Kokkos.
#pragma once

#include <pyknos/core/error.hpp>
#include <pyknos/formats/format.hpp>
#include <pyknos/formats/options.hpp>
#include <pyknos/io/save.hpp>
#include <pyknos/matrix/compress.hpp>
#include <pyknos/matrix/compress_rows.hpp>
#include <pyknos/matrix/decompress.hpp>
#include <pyknos/matrix/inner_order.hpp>
#include <pyknos/matrix/matrix.hpp>
#include <pyknos/matrix/row_cursor.hpp>
#include <pyknos/matrix/spmv.hpp>
#include <pyknos/version.hpp>
