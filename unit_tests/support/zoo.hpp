/// Seeded random matrices with the structures that encoders look for, and sizes around the limits of their fields.
#pragma once

#include "model.hpp"

namespace pyknos::test {

enum class Pattern { scattered, diagonals, blocks, runs, lines, skewed, empty, count };
enum class Values { constant, two, by_diagonal, few, hundreds, floats, distinct, count };

/// Rows are sorted and free of duplicates.
Model random_matrix(Pattern pattern, Values values, std::int64_t rows, std::int64_t cols, bool complex,
                    std::uint64_t seed);

/// Bands of rows, each with a pattern and values of its own.
Model random_mixture(bool complex, std::uint64_t seed);

/// A rectangular matrix with a band of every pattern.
Model sampler(bool complex);

/// The sampler, a stencil, and the sampler's pattern with only two values, which every coding can hold.
std::vector<Model> samplers(bool complex);

/// Constant diagonals: three lines of three, which lose a side every 41 rows, and two single ones.
Model stencil(std::int64_t rows, bool complex);

/// A symmetric matrix with many distinct values and a heavy diagonal: a stencil with holes if a node has one unknown,
/// and irregular blocks if it has more. Its first row stands alone. Saved files hold it, so it must never change.
Model symmetric(int unknowns, std::int64_t nodes, bool complex);

}  // namespace pyknos::test
