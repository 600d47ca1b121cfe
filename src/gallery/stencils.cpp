/// Stencils on a box whose boundary values are zero, which makes them positive definite.
#include "generators.hpp"
#include "random.hpp"

namespace pyknos::detail {
namespace {

class Stencil : public MatrixSource {
 public:
  explicit Stencil(const Grid& grid) : grid_(grid) {}

 protected:
  /// Whether a point has a neighbour before it and after it on each axis, as 0 or 1.
  struct Reach {
    std::array<int, 3> back, forth;
  };

  Reach reach(std::int64_t row) const {
    Reach reach{};
    for (int axis = 0; axis < 3; ++axis) {
      const std::int64_t at = row % grid_[axis];
      reach.back[axis] = at > 0 ? 1 : 0;
      reach.forth[axis] = at + 1 < grid_[axis] ? 1 : 0;
      row /= grid_[axis];
    }
    return reach;
  }

  std::int64_t extent(int axis) const { return grid_[axis]; }
  std::int64_t stride(int axis) const { return (axis > 0 ? grid_[0] : 1) * (axis > 1 ? grid_[1] : 1); }
  std::int64_t points() const { return grid_[0] * grid_[1] * grid_[2]; }

 private:
  Grid grid_;
};

class TwentySevenPoints : public Stencil {
 public:
  using Stencil::Stencil;

  Shape shape() const override {
    return {points(), points(), (3 * extent(0) - 2) * (3 * extent(1) - 2) * (3 * extent(2) - 2)};
  }

  std::int64_t length(std::int64_t row) const override {
    const auto [back, forth] = reach(row);
    std::int64_t length = 1;
    for (int axis = 0; axis < 3; ++axis) length *= back[axis] + 1 + forth[axis];
    return length;
  }

  void copy(std::int64_t row, std::int64_t* columns, double* values) const override {
    const auto [back, forth] = reach(row);
    for (int z = -back[2]; z <= forth[2]; ++z) {
      for (int y = -back[1]; y <= forth[1]; ++y) {
        for (int x = -back[0]; x <= forth[0]; ++x) {
          const std::int64_t column = row + z * stride(2) + y * stride(1) + x;
          *columns++ = column;
          *values++ = column == row ? 26 : -1;
        }
      }
    }
  }
};

/// Finite volumes: a face's coefficient couples the two cells that share it, and adds to both their diagonals.
class SevenPoints : public Stencil {
 public:
  SevenPoints(const Grid& grid, bool varying) : Stencil(grid), varying_(varying) {}

  Shape shape() const override {
    std::int64_t nnz = 7 * points();
    for (int axis = 0; axis < 3; ++axis) nnz -= 2 * points() / extent(axis);
    return {points(), points(), nnz};
  }

  std::int64_t length(std::int64_t row) const override {
    const auto [back, forth] = reach(row);
    return 1 + back[0] + back[1] + back[2] + forth[0] + forth[1] + forth[2];
  }

  void copy(std::int64_t row, std::int64_t* columns, double* values) const override {
    const auto put = [&](std::int64_t column, double value) {
      *columns++ = column;
      *values++ = value;
    };
    std::array<double, 3> before{};
    std::array<double, 3> after{};
    double diagonal = 0;
    for (int axis = 0; axis < 3; ++axis) {
      before[axis] = face(row, axis);
      after[axis] = face(row + stride(axis), axis);
      diagonal += before[axis] + after[axis];
    }
    const auto [back, forth] = reach(row);
    for (int axis = 2; axis >= 0; --axis) {
      if (back[axis] != 0) put(row - stride(axis), -before[axis]);
    }
    put(row, diagonal);
    for (int axis = 0; axis < 3; ++axis) {
      if (forth[axis] != 0) put(row + stride(axis), -after[axis]);
    }
  }

 private:
  /// The coefficient of the face before a cell.
  double face(std::int64_t cell, int axis) const {
    return varying_ ? 0.1 + 1.8 * uniform(RandomStream::faces, 3 * cell + axis) : 1;
  }

  bool varying_;
};

}  // namespace

std::unique_ptr<MatrixSource> hpcg(const Grid& grid) { return std::make_unique<TwentySevenPoints>(grid); }
std::unique_ptr<MatrixSource> laplace7(const Grid& grid) { return std::make_unique<SevenPoints>(grid, false); }
std::unique_ptr<MatrixSource> diffusion7(const Grid& grid) { return std::make_unique<SevenPoints>(grid, true); }

}  // namespace pyknos::detail
