#include "support/machine.hpp"

#include <fcntl.h>
#include <gtest/gtest.h>
#include <linux/magic.h>
#include <sys/mman.h>
#include <sys/statfs.h>
#include <unistd.h>

#include <algorithm>
#include <string>
#include <vector>

#include "harness/temporary_folder.hpp"
#include "support/pages.hpp"

namespace stcsp::detail {
namespace {

constexpr std::uint64_t kGibibyte = std::uint64_t{1} << 30;

// A machine with 64 GiB free, and a process in the group /job/step.
class FakeMachine : public ::testing::Test {
 protected:
  FakeMachine() {
    root.write("proc/meminfo", "MemTotal: 99999999 kB\nMemAvailable: 67108864 kB\n");
    root.write("proc/self/cgroup", "0::/job/step\n");
  }
  void set(const std::string& file, const std::string& text) { root.write("sys/fs/cgroup/" + file, text + "\n"); }
  [[nodiscard]] double room_in_gibibytes() const {
    return (static_cast<double>(default_memory_limit(root.path())) / 0.9 - static_cast<double>(resident_bytes())) /
           kGibibyte;
  }

  testing::TemporaryFolder root;
};

TEST_F(FakeMachine, TheLowerOfMemoryHighAndMemoryMaxBinds) {
  EXPECT_NEAR(room_in_gibibytes(), 64, 0.1);
  set("job/step/memory.max", std::to_string(16 * kGibibyte));
  set("job/step/memory.high", "max");
  EXPECT_NEAR(room_in_gibibytes(), 16, 0.1);
  set("job/memory.high", std::to_string(8 * kGibibyte));
  EXPECT_NEAR(room_in_gibibytes(), 8, 0.1);
}

TEST_F(FakeMachine, ALimitIsDividedOnlyAmongTheProcessesUnderIt) {
  set("job/step/memory.max", std::to_string(6 * kGibibyte));
  set("job/other/memory.max", std::to_string(6 * kGibibyte));
  const auto groups_of = [&](const std::string& path) {
    root.write("proc/self/cgroup", "0::" + path + "\n");
    return memory_cgroups(root.path());
  };
  const auto share_among = [&](const std::vector<std::string>& paths) {
    std::vector<std::vector<std::uint64_t>> processes(paths.size());
    std::ranges::transform(paths, processes.begin(), groups_of);
    const auto limit = static_cast<double>(shared_memory_limit(processes, root.path()));
    return (limit / 0.9 - static_cast<double>(resident_bytes())) / kGibibyte;
  };
  EXPECT_NEAR(share_among({"/job/other", "/job/step"}), 6, 0.1);
  EXPECT_NEAR(share_among({"/job/step", "/job/step"}), 3, 0.1);
  EXPECT_NEAR(share_among({"/job", "/job"}), 32, 0.1);
  set("job/memory.max", std::to_string(8 * kGibibyte));
  EXPECT_NEAR(share_among({"/job/other", "/job/step"}), 4, 0.1);
}

TEST_F(FakeMachine, SharedMemoryCannotBeReclaimed) {
  set("job/memory.max", std::to_string(8 * kGibibyte));
  set("job/memory.stat", "anon 1073741824\nfile 5368709120\nshmem 2147483648\nshmem_thp 0");
  EXPECT_NEAR(room_in_gibibytes(), 5, 0.1);

  root.write("proc/self/cgroup", "4:memory:/job\n");
  set("memory/job/memory.limit_in_bytes", std::to_string(4 * kGibibyte));
  set("memory/job/memory.stat", "total_rss 1073741824\ntotal_shmem 1073741824");
  EXPECT_NEAR(room_in_gibibytes(), 2, 0.1);
}

TEST_F(FakeMachine, TheTightestCpuQuotaIsRoundedUp) {
  set("job/step/cpu.max", "max 100000");
  EXPECT_EQ(cpu_quota(root.path()), std::nullopt);
  set("cpu.max", "800000 100000");
  set("job/cpu.max", "250000 100000");
  EXPECT_EQ(cpu_quota(root.path()), 3U);

  root.write("proc/self/cgroup", "3:cpuset:/other\n2:cpu,cpuacct:/job\n");
  set("cpu/cpu.cfs_quota_us", "-1");
  set("cpu/cpu.cfs_period_us", "100000");
  EXPECT_EQ(cpu_quota(root.path()), std::nullopt);
  set("cpu/job/cpu.cfs_quota_us", "50000");
  set("cpu/job/cpu.cfs_period_us", "100000");
  EXPECT_EQ(cpu_quota(root.path()), 1U);
}

TEST(Pages, BlocksPast128GibibytesShareTheirMappings) {
  constexpr std::size_t kBlockBytes = std::size_t{2} << 20;
  if (testing::read_file("/proc/sys/vm/overcommit_memory") == "2\n") GTEST_SKIP() << "untouched pages count here";
  Budget budget;
  std::vector<Buffer<char>> blocks(70'000);
  for (Buffer<char>& block : blocks) {
    block = Buffer<char>(kBlockBytes, budget);
    ASSERT_EQ(reinterpret_cast<std::uintptr_t>(block.data()) % kBlockBytes, 0U);
  }
  EXPECT_LT(std::ranges::count(testing::read_file("/proc/self/maps"), '\n'), 5000);
}

TEST(Machine, ThePagesOfAMappedFileAreNotResidentMemory) {
  constexpr std::size_t kBytes = std::size_t{96} << 20;
  // The build folder, as the temporary one may be shared memory, which does count.
  const int file = open(STCSP_BIN_DIR, O_TMPFILE | O_RDWR, 0600);
  struct statfs system {};
  if (file < 0 || fstatfs(file, &system) != 0 || system.f_type == TMPFS_MAGIC) GTEST_SKIP() << "this needs a disk";
  ASSERT_EQ(ftruncate(file, kBytes), 0);
  const std::uint64_t before = detail::resident_bytes();
  void* const block = mmap(nullptr, kBytes, PROT_READ, MAP_SHARED | MAP_POPULATE, file, 0);
  ASSERT_NE(block, MAP_FAILED);  // NOLINT(performance-no-int-to-ptr)
  EXPECT_GE(detail::peak_resident_bytes(), kBytes);
  EXPECT_LT(detail::resident_bytes(), before + kBytes / 2);
  munmap(block, kBytes);
  close(file);
}

}  // namespace
}  // namespace stcsp::detail
