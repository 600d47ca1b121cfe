#include "generators.hpp"
#include "random.hpp"

#include <pyknos/core/error.hpp>

namespace pyknos::detail {
namespace {

class Dense : public MatrixSource {
 public:
  explicit Dense(std::int64_t order) : order_(order) {}

  Shape shape() const override { return {order_, order_, order_ * order_}; }
  std::int64_t length(std::int64_t /*row*/) const override { return order_; }

  void copy(std::int64_t row, std::int64_t* columns, double* values) const override {
    for (std::int64_t column = 0; column < order_; ++column) {
      columns[column] = column;
      values[column] = 2 * uniform(RandomStream::dense, row * order_ + column) - 1;
    }
  }

 private:
  std::int64_t order_;
};

}  // namespace

std::unique_ptr<MatrixSource> dense(std::int64_t order, const IndexRange& range) {
  if (order > range.offset / order) {
    fail("the matrix has ", order, " x ", order, " entries, but the offset type counts only to ", range.offset);
  }
  return std::make_unique<Dense>(order);
}

}  // namespace pyknos::detail
