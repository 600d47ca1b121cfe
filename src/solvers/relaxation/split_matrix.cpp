#include <pyknos/solvers/detail/relaxation/split_matrix.hpp>

namespace pyknos::detail {
namespace {

constexpr const char* split_label = "pyknos::split_matrix";

template <class T>
T* typed(const HostArray<std::uint8_t>& bytes) {
  return reinterpret_cast<T*>(bytes.data());
}

/// How far ahead a pass asks for the elements of the caller's vectors, which are not in its own order.
constexpr std::int64_t rows_ahead = 32;

}  // namespace

template <class T>
struct SplitMatrix::HalfRows {
  explicit HalfRows(const Half& half)
      : starts(half.starts.data()), columns(half.columns.data()), values(typed<T>(half.values)) {}

  /// A row's product with x, in a pass that goes through the rows in this direction.
  inline PYKNOS_INLINED T times(std::int64_t row, const T* x, int direction) const {
    const std::int64_t begin = starts[row], end = starts[row + 1];
    prefetch(values + begin, direction * prefetch_distance);
    prefetch(values + begin, direction * prefetch_distance + 64);
    prefetch(columns + begin, direction * prefetch_distance / 2);
    T sum(0);
    PYKNOS_ROLLED
    for (std::int64_t i = begin; i < end; ++i) sum += values[i] * x[columns[i]];
    return sum;
  }

  const std::uint32_t *starts, *columns;
  const T* values;
};

SplitMatrix::SplitMatrix(const Pattern& all, const void* inverse_diagonal, RowSequence sequence)
    : scalar_(all.scalar),
      sequence_(std::move(sequence)),
      inverse_diagonal_(all.rows * size_of(scalar_)),
      x_(all.cols * size_of(scalar_)) {
  for (Half* half : {&lower_, &upper_}) {
    half->starts = HostArray<std::uint32_t>(all.rows + 1);
    half->starts[0] = 0;
  }
  for_each_index(split_label, all.rows, [&](std::int64_t row) {
    const RowShape shape = shape_of(all, sequence_.order, row);
    lower_.starts[sequence_.order.inner(row) + 1] = shape.earlier;
    upper_.starts[sequence_.order.inner(row) + 1] = shape.later;
  });
  for (Half* half : {&lower_, &upper_}) {
    accumulate_in_place(half->starts.data(), all.rows + 1);
    half->columns = HostArray<std::uint32_t>(half->starts[all.rows]);
    half->values = HostArray<std::uint8_t>(half->columns.size() * size_of(scalar_));
  }
  with_scalar(scalar_, [&](auto zero) { fill(all, static_cast<const decltype(zero)*>(inverse_diagonal)); });
}

template <class T>
void SplitMatrix::fill(const Pattern& all, const T* inverse_diagonal) {
  for_each_index(split_label, all.rows, [&](std::int64_t place) {
    const std::int64_t row = sequence_.order.user(place);
    typed<T>(inverse_diagonal_)[place] = inverse_diagonal[row];
    std::uint32_t next_lower = lower_.starts[place], next_upper = upper_.starts[place];
    for (std::int64_t entry = all.starts[row]; entry < all.starts[row + 1]; ++entry) {
      const std::uint32_t source = sequence_.order.inner(all.columns[entry]);
      if (source == place) continue;
      const Half& half = source < place ? lower_ : upper_;
      const std::uint32_t i = (source < place ? next_lower : next_upper)++;
      half.columns[i] = source;
      typed<T>(half.values)[i] = static_cast<const T*>(all.values)[entry];
    }
  });
}

HostArray<std::uint32_t> SplitMatrix::elements_in(const std::uint32_t* user_rows) const {
  HostArray<std::uint32_t> elements(sequence_.order.size());
  for_each_index(split_label, elements.size(), [&](std::int64_t i) {
    elements[sequence_.order.inner(user_rows[i])] = static_cast<std::uint32_t>(i);
  });
  return elements;
}

void SplitMatrix::load_ghosts(const void* x) const {
  const std::int64_t first = inverse_diagonal_.size();
  if (x == nullptr) {
    std::fill_n(x_.data() + first, x_.size() - first, 0);
  } else {
    std::copy_n(static_cast<const std::uint8_t*>(x) + first, x_.size() - first, x_.data() + first);
  }
}

void SplitMatrix::run(Pass pass, const Operands& operands, SweepBlock block) const {
  with_scalar(scalar_, [&](auto zero) { run_in<decltype(zero)>(pass, operands, block); });
}

template <class T>
void SplitMatrix::run_in(Pass pass, const Operands& operands, SweepBlock block) const {
  const HalfRows<T> lower(lower_), upper(upper_);
  const T* inverse = typed<T>(inverse_diagonal_);
  const auto* b = static_cast<const T*>(operands.b);
  auto* result = static_cast<T*>(operands.x);
  const std::uint32_t* elements = operands.elements;
  T* x = typed<T>(x_);
  constexpr int up = 1, down = -1;
  const auto in_turn = [&](int direction, const auto& relax, const auto*... scattered) PYKNOS_INLINED {
    const std::int64_t first = direction == up ? block.begin : block.end - 1;
    const std::int64_t count = block.end - block.begin;
    for (std::int64_t n = 0; n < count; ++n) {
      const std::int64_t ahead = first + direction * std::min(n + rows_ahead, count - 1);
      (prefetch(scattered + elements[ahead]), ...);
      relax(first + direction * n, direction);
    }
  };
  const auto load = [&](std::int64_t i, int /*direction*/) PYKNOS_INLINED { x[i] = result[elements[i]]; };
  const auto from_x = [&](std::int64_t i, int direction) PYKNOS_INLINED {
    const T rest = b[elements[i]] - lower.times(i, x, direction) - upper.times(i, x, direction);
    result[elements[i]] = x[i] = inverse[i] * rest;
  };
  const auto from_zero = [&](std::int64_t i, int direction)
                             PYKNOS_INLINED { x[i] = inverse[i] * (b[elements[i]] - lower.times(i, x, direction)); };
  const auto after_zero = [&](std::int64_t i, int direction) PYKNOS_INLINED {
    result[elements[i]] = x[i] -= inverse[i] * upper.times(i, x, direction);
  };
  switch (pass) {
    case Pass::load:
      return in_turn(up, load, result);
    case Pass::forward:
      return in_turn(up, from_x, b, result);
    case Pass::backward:
      return in_turn(down, from_x, b, result);
    case Pass::forward_from_zero:
      return in_turn(up, from_zero, b);
    case Pass::backward_after_zero:
      return in_turn(down, after_zero, result);
  }
}

}  // namespace pyknos::detail
