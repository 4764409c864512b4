#include "support/machine.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <fstream>
#include <limits>
#include <optional>
#include <string_view>

namespace stcsp::detail {
namespace {

// The number after `key` at the start of a line; an empty key reads the file's first word.
std::optional<std::uint64_t> number_in(const std::string& path, std::string_view key = "") {
  std::ifstream file(path);
  for (std::string line; std::getline(file, line);) {
    if (!line.starts_with(key)) continue;
    const char* digits = line.c_str() + key.size();
    char* end = nullptr;
    const std::uint64_t number = std::strtoull(digits, &end, 10);
    return end == digits ? std::nullopt : std::optional(number);
  }
  return std::nullopt;
}

struct CgroupFiles {
  const char* mount;
  const char* limit;
  const char* anonymous;  // the line of memory.stat with what the kernel cannot reclaim
};

// A limit binds from any ancestor of the group.
std::uint64_t cgroup_room(const std::string& root, const CgroupFiles& files, std::string group) {
  std::uint64_t room = std::numeric_limits<std::uint64_t>::max();
  while (true) {
    std::string folder = root;
    folder.append(files.mount).append(group).append("/");
    if (const auto limit = number_in(folder + files.limit)) {
      const std::uint64_t used = number_in(folder + "memory.stat", files.anonymous).value_or(0);
      room = std::min(room, *limit - std::min(*limit, used));
    }
    const std::size_t slash = group.rfind('/');
    if (slash == std::string::npos) return room;
    group.resize(slash);
  }
}

}  // namespace

// Allocates nothing, because it runs when memory is short.
std::uint64_t resident_bytes() {
  const int file = open("/proc/self/statm", O_RDONLY | O_CLOEXEC);
  if (file < 0) return 0;
  std::array<char, 128> text{};
  const ssize_t length = read(file, text.data(), text.size() - 1);
  close(file);
  if (length <= 0) return 0;
  char* second_field = nullptr;
  std::strtoull(text.data(), &second_field, 10);
  return std::strtoull(second_field, nullptr, 10) * static_cast<std::uint64_t>(sysconf(_SC_PAGESIZE));
}

std::uint64_t peak_resident_bytes() { return number_in("/proc/self/status", "VmHWM:").value_or(0) * 1024; }

std::uint64_t default_memory_limit(const std::string& root) {
  constexpr std::uint64_t kUnknownKilobytes = std::uint64_t{1} << 50;
  std::uint64_t room = number_in(root + "/proc/meminfo", "MemAvailable:").value_or(kUnknownKilobytes) * 1024;
  std::ifstream groups(root + "/proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    constexpr std::string_view kVersion1 = ":memory:";
    if (line.starts_with("0::")) {
      room = std::min(room, cgroup_room(root, {"/sys/fs/cgroup", "memory.max", "anon "}, line.substr(3)));
    } else if (const std::size_t at = line.find(kVersion1); at != std::string::npos) {
      const CgroupFiles files{"/sys/fs/cgroup/memory", "memory.limit_in_bytes", "total_rss "};
      room = std::min(room, cgroup_room(root, files, line.substr(at + kVersion1.size())));
    }
  }
  return (room + resident_bytes()) / 10 * 9;
}

}  // namespace stcsp::detail
