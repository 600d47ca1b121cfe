#include "near_null.hpp"

#include "dense.hpp"

#include <pyknos/core/error.hpp>

namespace pyknos::detail::amg {
namespace {

/// A body in a plane turns in one way, and one in space in three. A node's first unknowns must be its displacements.
int rotations_of(const NearNullInput& input, int block_size) {
  if (!input.are_coordinates || block_size < input.count) return 0;
  return static_cast<int>(input.count * (input.count - 1) / 2);
}

/// Whether a node's displacements are followed by its angles, as in beams and shells.
bool has_angles(const NearNullInput& input, int block_size) {
  return block_size == input.count + rotations_of(input, block_size);
}

}  // namespace

void check_near_null(const NearNullInput& input, std::int64_t rows, bool may_be_complex, const char* caller) {
  if (input.count == 0 && input.rows == 0) return;
  const char* const what = input.are_coordinates ? "coordinates" : "near-null vectors";
  if (!std::all_of(input.numbers.begin(), input.numbers.end(), [](double number) { return std::isfinite(number); }))
    fail(caller, ": the ", what, " hold a NaN or an infinity");
  if (input.is_complex && (input.are_coordinates || !may_be_complex))
    fail(caller, ": the ", what, " are complex, but must be real");
  if (!input.are_coordinates && (input.rows != rows || input.count < 1 || input.count > max_side)) {
    fail(caller, ": the near-null vectors are ", input.rows, " x ", input.count, ", but must have ", rows,
         " rows and from 1 to ", max_side, " columns");
  }
}

int near_null_count(const NearNullInput& input, int block_size) {
  if (input.count > 0 && !input.are_coordinates) return static_cast<int>(input.count);
  return has_angles(input, block_size) ? block_size : block_size + rotations_of(input, block_size);
}

void write_near_null(const NearNullInput& input, const NodeOrder& order, std::int64_t nodes, int parts,
                     double* vectors) {
  const int size = order.block_size, count = near_null_count(input, size), rotations = rotations_of(input, size);
  const int given_parts = input.is_complex ? 2 : 1;
  for_each_index("pyknos::amg::near_null", nodes, [&](std::int64_t node) {
    double* const block = vectors + node * size * count * parts;
    const auto element = [&](int unknown, int vector) -> double& { return block[(unknown * count + vector) * parts]; };
    const std::int64_t user = order.nodes.user(node);
    for (int i = 0; i < size * count * parts; ++i) block[i] = 0;
    if (input.count > 0 && !input.are_coordinates) {
      for (int i = 0; i < size * count; ++i)
        std::copy_n(&input.numbers[(user * size * count + i) * given_parts], given_parts, block + i * parts);
      return;
    }
    for (int unknown = 0; unknown < size; ++unknown) element(unknown, unknown) = 1;
    // Places count from the first node's, so that a body far from the origin keeps its digits.
    const auto place = [&](int axis) { return input.numbers[user * input.count + axis] - input.numbers[axis]; };
    for (int rotation = 0; rotation < rotations; ++rotation) {
      const int axis = rotations == 1 ? 2 : rotation, from = (axis + 1) % 3, to = (axis + 2) % 3;
      element(from, count - rotations + rotation) = -place(to);
      element(to, count - rotations + rotation) = place(from);
    }
  });
}

}  // namespace pyknos::detail::amg
