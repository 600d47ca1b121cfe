/// A descriptor holds all that the rest of the library knows about a format. It is a specialisation of Descriptor for
/// the format's number, at the end of the format's header, and it replaces what it needs of DescriptorDefaults.
#pragma once

#include <pyknos/core/detail/numbers/scaling.hpp>
#include <pyknos/formats/detail/encoder.hpp>
#include <pyknos/formats/detail/work_writer.hpp>

namespace pyknos::detail {

template <Format Number>
struct Descriptor {
  static constexpr bool exists = false;
};

/// What a lossless format costs besides its bytes, in the time that streaming one byte takes. Those for CPUs are fitted
/// to cold runs with AVX2. Those for GPUs are fitted to counts of interpreted instructions and memory requests (see
/// scripts/count_instructions.py), and not to any time.
struct FormatCosts {
  double per_entry;
  double per_row;
  double setup_per_entry;
  ValueCoding values = ValueCoding::plain;  ///< The coding to ask for.
};

/// Whether a GPU multiplies a format in passes of lanes (see work_list.hpp). If not, it reads the strips.
enum class Passes { never, usually, always };

/// A diagonal that runs through a whole chunk, and whose entries all have one value.
template <class Scalar>
struct ConstantDiagonal {
  static constexpr int rows_per_mask = 32;  ///< The chunk's rows are a multiple of this.

  std::int64_t column;  ///< In the chunk's first row.
  Scalar value;
  const std::uint8_t* masks = nullptr;  ///< Null if every row has an entry.
  int mask_stride = 0;                  ///< In bytes.

  /// A bit for each row that has an entry, from this row to the end of its mask.
  std::uint32_t rows_from(unsigned row) const {
    if (masks == nullptr) return UINT32_MAX;
    return load_unaligned<std::uint32_t>(masks + row / rows_per_mask * mask_stride) >> row % rows_per_mask;
  }
};

/// Kernels of a format's own, which are tried before its decoder.
struct NoFastPaths {
  /// Sets y = alpha * chunk * x + beta * y, where y starts at the chunk's first row, or returns false.
  template <class Lanes, class Scalar>
  PYKNOS_INLINE static bool store_chunk(const Encoding& /*matrix*/, std::int64_t /*chunk*/, Scaling<Scalar> /*scaling*/,
                                        const Scalar* /*x*/, Scalar* /*y*/) {
    return false;
  }

  /// Sets the sums of a chunk's rows to the products of its first part, or returns false. The decoder then skips that.
  template <class Lanes, class Scalar>
  PYKNOS_INLINE static bool store_first_part(const Encoding& /*matrix*/, std::int64_t /*chunk*/, const Scalar* /*x*/,
                                             Scalar* /*sums*/) {
    return false;
  }

  /// Calls f with each ConstantDiagonal of a chunk's first part, or returns false. The decoder then skips that part.
  template <class Scalar, class F>
  static bool describe_first_part(const Encoding& /*matrix*/, std::int64_t /*chunk*/, const F& /*f*/) {
    return false;
  }
};

// The parts that descriptors are made of.

/// Sets `parameter` from the text after the colon of a name, or throws. A null parameter takes no text.
void parse_number(std::string_view name, std::string_view text, int* parameter);

/// The position of a word in a list, if it is there.
std::optional<std::size_t> find_name(const std::vector<std::string>& names, std::string_view name);
std::string listed(const std::vector<std::string>& names);

/// The entries of a matrix over those of a sample of its rows.
inline double times_larger(const CrsInput& input, const CrsInput& sample) {
  return static_cast<double>(std::max<std::int64_t>(input.nnz(), 1)) /
         static_cast<double>(std::max<std::int64_t>(sample.nnz(), 1));
}

/// The size of a matrix, from that of a sample of its rows in the requested format.
double extrapolate_bytes(const CrsInput& input, const CrsInput& sample, const Request& request);

// Each throws if a matrix from a file is damaged.
void validate_directory_size(const Layout& layout, int order_bytes_per_row = 0);
void validate_chunk_starts(const Encoding& matrix, std::int64_t most_chunk_rows);
void validate_directory(const Encoding& matrix, std::int64_t most_chunk_entries = max_chunk_entries);

template <class Described>
bool has_optional_values(Described described, ValueCoding values) {
  const auto& offered = described.optional_values;
  return std::find(offered.begin(), offered.end(), values) != offered.end();
}

/// A descriptor adds its `name`, and may add `cpu_costs` and `gpu_costs`. Codec has
/// `encode(input, request)` and `decode<Scalar>(matrix, chunk, consumer)`; see encoder.hpp and consumer.hpp.
template <class Codec>
struct DescriptorDefaults {
  static constexpr bool exists = true;

  /// request.format is this format.
  static Draft encode(const CrsInput& input, const Request& request) { return Codec::encode(input, request); }

  /// Whether each chunk is a range of rows, which its decoder hands over as strips.
  static constexpr bool has_row_chunks = true;

  /// Calls f with that decoder.
  template <class F>
  static PYKNOS_INLINED void with_decoder(const Layout& /*matrix*/, const F& f) {
    f(Codec());
  }

  /// The codings that its name implies.
  static constexpr IndexCoding indices = IndexCoding::plain;
  static constexpr ValueCoding values = ValueCoding::plain;
  /// Others that it offers, as in "tiled+single".
  static constexpr std::array<ValueCoding, 0> optional_values{};
  /// Whether the options name its codings freely. It then goes by their names, and not by its own.
  static constexpr bool takes_any_codings = false;
  /// Whether "NAME+VALUES" means Format::coded with this format's indices.
  static constexpr bool stands_for_its_indices = false;

  /// Takes what follows the colon in "NAME:PARAMETER".
  static void parse_parameter(std::string_view name, std::string_view text, Options& /*options*/) {
    parse_number(name, text, nullptr);
  }

  /// Together with the decoder's own expectations, these two must keep any kernel within bounds. The first sees a
  /// header whose codings are the format's, and the second the bytes before any chunk is decoded.
  static void validate_layout(const Layout& layout) { validate_directory_size(layout); }
  static void validate_tables(const Encoding& matrix) { validate_directory(matrix); }

  /// Each is a candidate of the automatic choice.
  static constexpr std::array<FormatCosts, 0> cpu_costs{}, gpu_costs{};

  /// For that choice. It may leave what it has found out about the whole matrix in request.survey.
  static double estimate_bytes(const CrsInput& input, const CrsInput& sample, Request& request) {
    return extrapolate_bytes(input, sample, request);
  }

  /// For a format whose costs depend on what that found.
  static FormatCosts costs_after_survey(FormatCosts costs, const CrsInput& /*input*/, const Request& /*request*/) {
    return costs;
  }

  /// Writes a chunk's entries of the main diagonal to their places in an array, or returns false to leave that to the
  /// decoder.
  static bool copy_diagonal(const Encoding& /*matrix*/, std::int64_t /*chunk*/, void* /*diagonal*/) { return false; }

  /// Bytes that each entry is sure to take with plain values.
  static constexpr int least_entry_bytes(int /*scalar_bytes*/) { return 0; }

  using FastPaths = NoFastPaths;

  static constexpr Passes passes = Passes::never;
  /// Where that is `usually`, whether this matrix has them.
  static bool has_passes(const Layout& matrix) { return !has_wide_columns(matrix); }
  /// A pass of the format's own, or void. It must give every row a lane.
  template <class Scalar>
  using FirstPass = void;
  /// Whether `list_chunk` hands the other entries over as stretches. It also writes the first pass's records.
  static constexpr bool has_stretches = false;
  static void list_chunk(const Encoding& /*matrix*/, std::int64_t /*chunk*/, WorkWriter& /*work*/) {}
  /// Whether a team can deal out a chunk's strips by their keys (see consumer.hpp). If not, one thread reads them all.
  static constexpr bool shares_strips = false;

  /// Whether it has vector kernels at all.
  static constexpr bool gains_from_vectors = true;
  /// These kernels are slow to compile, so they are for the formats that measurably gain from them. The second means
  /// one for eight vectors of doubles, and a loop for each kind of data in the one for four.
  static constexpr bool gains_from_avx512 = false;
  static constexpr bool gains_from_wide_kernels = false;
  /// Whether it has vector kernels for complex scalars, and for float values with double vectors.
  static constexpr bool has_kernels_for_all_scalars = false;
};

}  // namespace pyknos::detail
