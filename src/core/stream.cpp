#include <pyknos/core/detail/bytes/stream.hpp>
#include <pyknos/core/error.hpp>

namespace pyknos::detail {

void fail_as_damaged(const char* cause) { fail("the matrix is damaged: ", cause); }

}  // namespace pyknos::detail
