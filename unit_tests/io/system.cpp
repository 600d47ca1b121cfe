// What the library asks of the operating system.
#include "io/free_memory.hpp"
#include "scratch.hpp"

#include <pyknos/core/error.hpp>
#include <pyknos/io/detail/output_file.hpp>

#include <gmock/gmock.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <cerrno>
#include <functional>

namespace {
/// If it is set, it sees the path of whatever is synced, and may return an error number.
std::function<int(const std::string&)> on_sync;
}  // namespace

/// Takes the place of the C library's.
extern "C" int fsync(int fd) {
  errno = on_sync ? on_sync(std::filesystem::read_symlink("/proc/self/fd/" + std::to_string(fd))) : 0;
  return errno != 0 ? -1 : static_cast<int>(syscall(SYS_fsync, fd));
}

namespace pyknos::test {
namespace {

class System : public testing::Test, protected Scratch {
 protected:
  void TearDown() override { on_sync = nullptr; }

  void commit_new_file() const {
    detail::OutputFile file(path("a"));
    file.write("new");
    file.commit();
  }

  void report(const std::string& name, const std::string& contents) const {
    std::filesystem::create_directories(std::filesystem::path(path(name)).parent_path());
    write(name, contents);
  }

  double free_bytes() const { return detail::free_memory(path("")).bytes; }
};

TEST_F(System, TheDataIsSyncedBeforeItsNameAndTheFolderAfter) {
  write("a", "old");
  std::vector<std::pair<bool, std::string>> syncs;
  int folder_error = 0;
  on_sync = [&](const std::string& synced) {
    syncs.emplace_back(std::filesystem::equivalent(synced, path("")), read("a"));
    return syncs.back().first ? folder_error : 0;
  };
  commit_new_file();
  EXPECT_THAT(syncs, testing::ElementsAre(testing::Pair(false, "old"), testing::Pair(true, "new")));
  folder_error = EINVAL;  // The file system has no way to do it.
  EXPECT_NO_THROW(commit_new_file());
  folder_error = EIO;
  EXPECT_THAT([&] { commit_new_file(); }, testing::ThrowsMessage<Error>(testing::HasSubstr("may not survive a crash")));
}

TEST_F(System, FreeMemoryIsTheLeastThatAnyControlGroupAllows) {
  EXPECT_EQ(free_bytes(), std::numeric_limits<double>::infinity());
  report("proc/meminfo", "MemTotal: 90 kB\nMemAvailable: 80 kB\nSwapFree: 1 kB\n");
  report("proc/self/cgroup", "0::/job/step\n");
  report("sys/fs/cgroup/job/step/memory.max", "max\n");
  EXPECT_EQ(free_bytes(), 81 * 1024);
  EXPECT_FALSE(detail::free_memory(path("")).is_container_limit);

  report("sys/fs/cgroup/job/memory.max", "9000\n");
  report("sys/fs/cgroup/job/memory.current", "8000\n");
  report("sys/fs/cgroup/job/memory.stat", "anon 5\nactive_file 200\ninactive_file 30\n");
  EXPECT_EQ(free_bytes(), 1230 + 1024);
  report("sys/fs/cgroup/job/memory.swap.max", "0\n");
  EXPECT_EQ(free_bytes(), 1230);
  EXPECT_TRUE(detail::free_memory(path("")).is_container_limit);
}

TEST_F(System, AContainerOfTheFirstVersionShowsOnlyItsTopGroup) {
  report("proc/meminfo", "MemAvailable: 80 kB\n");
  report("proc/self/cgroup", "5:cpu:/other\n4:blkio,memory:/docker/abc\n");
  report("sys/fs/cgroup/memory/memory.limit_in_bytes", "5000\n");
  report("sys/fs/cgroup/memory/memory.usage_in_bytes", "1000\n");
  report("sys/fs/cgroup/memory/memory.stat", "total_inactive_file 500\n");
  EXPECT_EQ(free_bytes(), 4500);
}

}  // namespace
}  // namespace pyknos::test
