#pragma once

namespace pyknos {

/// The order in which Gauss-Seidel visits the rows.
enum class SweepOrder {
  automatic,  ///< `rows` on one thread, `blocks` on more, and `colours` on a GPU or for reordered BRO rows.
  rows,       ///< Their own, on one thread.
  blocks,     ///< Large blocks of consecutive rows, or a matrix's domains, with threads on those that are not coupled.
  colours,    ///< A colour at a time, on any device. It keeps a second compressed copy, with the rows by colour.
};

}  // namespace pyknos
