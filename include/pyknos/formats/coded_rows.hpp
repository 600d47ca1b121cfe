#pragma once

namespace pyknos {

/// A row format as the product of a codec for its columns and one for its values: `compress<CodedRows<I, V>>(A)`.
/// Either may be one of those below or your own. A codec for items of type T (std::int64_t for columns, the matrix's
/// scalar type for values) has:
///
/// @code
///   struct Encoder {                                 // on the host, a new one for each chunk of rows
///     void add_row(const T* items, int count);       // columns ascend
///     std::vector<std::uint8_t> finish();
///   };
///   struct Cursor {                                  // on any device; copied freely
///     KOKKOS_FUNCTION explicit Cursor(const std::uint8_t* bytes);   // aligned to 8, and to the scalar type
///     KOKKOS_FUNCTION void begin_row();
///     KOKKOS_FUNCTION T next();
///   };
/// @endcode
///
/// Pyknos keeps the rows' lengths. A row of more than 32768 entries comes as several rows, each a chunk of its own.
template <class IndexCodec, class ValueCodec>
struct CodedRows {
  using index_codec = IndexCodec;  ///< The codec of the columns.
  using value_codec = ValueCodec;  ///< The codec of the values.
};

/// The codec that stores each column in 32 bits.
struct PlainIndices {};
/// The codec that stores columns as CSR-DU does.
struct DeltaUnits {};
/// The codec that stores values as they are.
struct PlainValues {};
/// The codec that stores values as CSR-VI does.
struct IndexedValues {};

}  // namespace pyknos
