/// The meshes as a finite-element code hands them over: in a scattered numbering, and symmetric only to rounding or
/// with complex values.
#include "generators.hpp"
#include "random.hpp"

#include <pyknos/core/detail/bytes/bits.hpp>

#include <algorithm>
#include <numeric>

namespace pyknos::detail {
namespace {

/// How many units in the last place an entry of the lower half lies from its mirror image. The shares are about those
/// of an assembled elasticity matrix: 59% equal, 96% within 7, and 99.7% within 127.
std::int64_t rounding_error(std::uint64_t edge) {
  const double share = uniform(RandomStream::rounding, 2 * edge);
  if (share < 0.59) return 0;
  const std::uint64_t most = share < 0.96 ? 7 : share < 0.997 ? 127 : 32767;
  const std::uint64_t bits = random_bits(RandomStream::rounding, 2 * edge + 1);
  const auto size = static_cast<std::int64_t>(1 + (bits >> 1) % most);
  return bits % 2 == 0 ? size : -size;
}

class Assembled : public MatrixSource {
 public:
  Assembled(std::unique_ptr<MatrixSource> mesh, int unknowns, MeshValues values)
      : mesh_(std::move(mesh)),
        unknowns_(unknowns),
        values_(values),
        old_nodes_(mesh_->shape().rows / unknowns),
        new_nodes_(old_nodes_.size()) {
    std::iota(old_nodes_.begin(), old_nodes_.end(), 0);
    for (std::size_t i = old_nodes_.size(); i > 1; --i)
      std::swap(old_nodes_[i - 1], old_nodes_[random_bits(RandomStream::numbering, i) % i]);
    for (std::size_t i = 0; i < old_nodes_.size(); ++i) new_nodes_[old_nodes_[i]] = static_cast<std::int64_t>(i);
  }

  Shape shape() const override {
    Shape result = mesh_->shape();
    result.complex = values_ == MeshValues::complex;
    return result;
  }

  std::int64_t length(std::int64_t row) const override { return mesh_->length(renumbered(old_nodes_, row)); }

  void copy(std::int64_t row, std::int64_t* columns, double* values) const override {
    mesh_->copy(renumbered(old_nodes_, row), columns, values);
    std::vector<std::pair<std::int64_t, double>> entries(length(row));
    for (std::size_t i = 0; i < entries.size(); ++i) entries[i] = {renumbered(new_nodes_, columns[i]), values[i]};
    std::sort(entries.begin(), entries.end());
    for (auto [column, value] : entries) {
      const std::uint64_t edge = scramble(std::min(row, column)) + std::max(row, column);
      if (values_ == MeshValues::rounded && column < row && value != 0) {
        const std::int64_t bits = load_unaligned<std::int64_t>(&value) + rounding_error(edge);
        value = load_unaligned<double>(&bits);
      }
      *columns++ = column;
      *values++ = value;
      if (values_ == MeshValues::complex) *values++ = value * (0.25 * uniform(RandomStream::damping, edge));
    }
  }

 private:
  std::int64_t renumbered(const std::vector<std::int64_t>& nodes, std::int64_t row) const {
    return nodes[row / unknowns_] * unknowns_ + row % unknowns_;
  }

  std::unique_ptr<MatrixSource> mesh_;
  int unknowns_;
  MeshValues values_;
  std::vector<std::int64_t> old_nodes_, new_nodes_;
};

}  // namespace

std::unique_ptr<MatrixSource> scattered(std::unique_ptr<MatrixSource> mesh, int unknowns, MeshValues values) {
  return std::make_unique<Assembled>(std::move(mesh), unknowns, values);
}

}  // namespace pyknos::detail
