// Stands in for the readers of Pyknos::io, so that the tests that share a source with those that read files can link.
#include <pyknos/core/error.hpp>
#include <pyknos/io/detail/files.hpp>

namespace pyknos::detail {

std::unique_ptr<MatrixSource> read_source(const std::string& path, const ReadLimits& /*limits*/,
                                          const IndexRange& /*range*/, Wanted /*wanted*/) {
  fail(path, ": the cross-compiled tests cannot read matrix files");
}

}  // namespace pyknos::detail
