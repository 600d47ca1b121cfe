#include <pyknos/core/detail/host/pages.hpp>

#ifdef __linux__
#include <sys/mman.h>
#include <unistd.h>

#include <memory>
#endif

namespace pyknos::detail {

#ifdef __linux__
namespace {

void advise(void* data, std::int64_t bytes, std::size_t page, int advice) {
  auto room = static_cast<std::size_t>(bytes);
  if (std::align(page, page, data, room) != nullptr) madvise(data, room / page * page, advice);
}

}  // namespace

void prefer_huge_pages(void* data, std::int64_t bytes) { advise(data, bytes, std::size_t{2} << 20, MADV_HUGEPAGE); }

void release_pages(void* data, std::int64_t bytes) {
  advise(data, bytes, static_cast<std::size_t>(sysconf(_SC_PAGESIZE)), MADV_DONTNEED);
}
#else
void prefer_huge_pages(void* /*data*/, std::int64_t /*bytes*/) {}
void release_pages(void* /*data*/, std::int64_t /*bytes*/) {}
#endif

}  // namespace pyknos::detail
