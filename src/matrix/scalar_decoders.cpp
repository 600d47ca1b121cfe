// Compiled once for each of the four scalar types, so that every build opens every file.
#include "scalar_decoders.hpp"

#include "check_packs.hpp"
#include "core/compiled_scalar.hpp"

namespace pyknos::detail {
namespace {

template <class Scalar>
void check_chunk(const Encoding& matrix, std::int64_t chunk) {
  std::int64_t entries = matrix.first_entry(chunk + 1) - matrix.first_entry(chunk);
  const bool values_are_stored = matrix.value_coding < ValueCoding::one_bit;
  decode_chunk<void, Scalar>(
      matrix, chunk, ForScalar<CheckPacks, Scalar>{{{}, matrix, matrix.rows_in(chunk), values_are_stored, entries}});
  expect(entries == 0, "a chunk has fewer entries than its directory says");
}

}  // namespace

template <class Scalar>
ScalarDecoders scalar_decoders() {
  return {collect_entries<void, Scalar>, check_chunk<Scalar>};
}

template ScalarDecoders scalar_decoders<CompiledScalar<Complex>>();

}  // namespace pyknos::detail
