/// A descriptor holds all that the rest of the library knows about a format. It is a specialisation of Descriptor for
/// the format's number, at the end of the format's header, and it replaces what it needs of DescriptorDefaults.
#pragma once

#include <pyknos/formats/detail/encoder.hpp>
#include <pyknos/formats/detail/entry_list.hpp>
#include <pyknos/formats/detail/product.hpp>
#include <pyknos/formats/detail/update_plan.hpp>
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
  /// Sets y = alpha * chunk * x + beta * y, where y starts at the chunk's first row, or returns false. `sums` is room
  /// for the sums of the chunk's rows. If y is that room, alpha is 1 and beta is 0.
  template <class Lanes, class Scalar>
  PYKNOS_INLINE static bool store_chunk(const Encoding& /*matrix*/, std::int64_t /*chunk*/, Scaling<Scalar> /*scaling*/,
                                        const Scalar* /*x*/, Scalar* /*y*/, Scalar* /*sums*/) {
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

// Each of these three throws if a matrix from a file is damaged.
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

  /// Calls f with the decoder, which hands over each chunk as strips in a range of rows.
  template <class F>
  static PYKNOS_INLINED void with_decoder(const Layout& /*matrix*/, const F& f) {
    f(Codec());
  }

  /// A format whose chunks share rows has no strips, and names its own product here (see domains/product.hpp). It must
  /// then also replace `with_decoder`, `list_entries` and `plan_update`, and check its chunks in `validate_tables`.
  using OwnProduct = void;

  /// Lists the entries of a chunk, or returns false to leave that to the decoder.
  static bool list_entries(const Encoding& /*matrix*/, std::int64_t /*chunk*/, EntryList& /*entries*/) { return false; }

  /// Plans `update_values` for a matrix with the pattern of `input`, or returns null to leave that to the decoder.
  static std::unique_ptr<UpdatePlan> plan_update(const Encoding& /*matrix*/, const CrsInput& /*input*/) { return {}; }

  /// The matrix that products read. A format that renumbers its columns gives one with a `column_order`.
  static Encoding as_stored(const Encoding& matrix) { return matrix; }

  /// Whether a product has finished a chunk's rows of y when it is done with that chunk.
  static bool chunks_complete_rows(const Encoding& matrix) { return !matrix.cuts_rows && !matrix.is_reordered(); }

  /// The workspace of a product with one vector on a CPU. It is reserved when the matrix is made.
  static std::int64_t workspace_bytes(const Encoding& /*matrix*/, int /*workers*/) { return 0; }

  /// Whether decoding costs more than multiplying, so that a sweep should decode each chunk only once. The decoder
  /// must then give the entries row by row.
  static bool is_slow_to_decode(const Layout& /*matrix*/) { return false; }

  /// The codings that the format's name implies.
  static constexpr IndexCoding indices = IndexCoding::plain;
  static constexpr ValueCoding values = ValueCoding::plain;
  /// Other codings that the format offers, as in "tiled+single".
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

  /// Each element is a candidate of the automatic choice.
  static constexpr std::array<FormatCosts, 0> cpu_costs{}, gpu_costs{};

  /// Estimates the size for the automatic choice. It may leave what it has found out about the whole matrix in
  /// request.survey.
  static double estimate_bytes(const CrsInput& input, const CrsInput& sample, Request& request) {
    return extrapolate_bytes(input, sample, request);
  }

  /// Corrects the costs of a format that depend on request.survey.
  static FormatCosts costs_after_survey(FormatCosts costs, const CrsInput& /*input*/, const Request& /*request*/) {
    return costs;
  }

  /// Writes a chunk's entries of the main diagonal to their places in an array, or returns false to leave that to the
  /// decoder.
  static bool copy_diagonal(const Encoding& /*matrix*/, std::int64_t /*chunk*/, void* /*diagonal*/) { return false; }

  /// Bytes that each entry is sure to take with plain values.
  static constexpr int least_entry_bytes(int /*scalar_bytes*/) { return 0; }

  /// `pyknos analyze` always lists the substructures of a format that searches for them, and compares the indices of a
  /// format that compresses ELLPACK with those of ELLPACK.
  static constexpr bool finds_substructures = false, compresses_ellpack = false;

  using FastPaths = NoFastPaths;

  /// A GPU runs a format's first pass and then its stretches (see work_list.hpp). If the format has neither, or
  /// `has_passes` is false, it reads the strips. A first pass must give every row a lane.
  template <class Scalar>
  using FirstPass = void;
  /// May be a ListChunk, which writes the first pass's records and hands the other entries over as stretches.
  static constexpr std::nullptr_t list_chunk = nullptr;
  static bool has_passes(const Layout& matrix) { return !has_wide_columns(matrix); }
  /// If this is true, `has_passes` is not asked, and no kernel that reads the strips is compiled for a GPU.
  static constexpr bool always_has_passes = false;
  /// A decoder whose strips a team can deal out by their keys (see consumer.hpp). Without one, a thread reads a chunk.
  using TeamDecoder = void;

  /// Whether the format has vector kernels at all.
  static constexpr bool gains_from_vectors = true;
  /// These kernels are slow to compile, so they are for the formats that measurably gain from them. The second means
  /// one for eight vectors of doubles, and a loop for each kind of data in the one for four.
  static constexpr bool gains_from_avx512 = false;
  static constexpr bool gains_from_wide_kernels = false;
  /// Whether the format has vector kernels for complex scalars, and for float values with double vectors.
  static constexpr bool has_kernels_for_all_scalars = false;
};

template <class Described>
inline constexpr bool has_strips = std::is_void_v<typename Described::OwnProduct>;
template <class Described>
inline constexpr bool has_first_pass = !std::is_void_v<typename Described::template FirstPass<double>>;
template <class Described>
inline constexpr bool has_stretches = !std::is_null_pointer_v<decltype(Described::list_chunk)>;

}  // namespace pyknos::detail
