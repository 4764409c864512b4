#include "support/machine.hpp"

#include <fcntl.h>
#include <oneapi/tbb/info.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cstdlib>
#include <cstring>
#include <fstream>
#include <limits>
#include <optional>
#include <string_view>
#include <vector>

#include "stcsp/machine.hpp"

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

struct Cgroup {
  std::string folder;  // with its last slash
  bool version1;
};

// The process's group for a controller, and all its ancestors, since a limit binds from any of them.
std::vector<Cgroup> cgroups_for(const std::string& controller, const std::string& root) {
  std::vector<Cgroup> found;
  std::ifstream lines(root + "/proc/self/cgroup");
  for (std::string line; std::getline(lines, line);) {
    const std::size_t first = line.find(':') + 1;
    const std::size_t second = line.find(':', first);
    if (second == std::string::npos) continue;
    const std::string controllers = line.substr(first, second - first);
    const bool version1 = !controllers.empty();
    if (version1 && ("," + controllers + ",").find("," + controller + ",") == std::string::npos) continue;
    std::string mount = root + "/sys/fs/cgroup";
    if (version1) mount.append("/").append(controller);
    for (std::string group = line.substr(second + 1);; group.resize(group.rfind('/'))) {
      found.push_back({mount + group + "/", version1});
      if (group.find('/') == std::string::npos) break;
    }
  }
  return found;
}

// Past memory.high the kernel throttles a group until it gives memory back, which a search cannot do.
std::uint64_t room_in(const Cgroup& group) {
  constexpr std::uint64_t kUnlimited = std::numeric_limits<std::uint64_t>::max();
  const auto bound = [&](const char* file) { return number_in(group.folder + file).value_or(kUnlimited); };
  const std::uint64_t limit =
      group.version1 ? bound("memory.limit_in_bytes") : std::min(bound("memory.max"), bound("memory.high"));
  if (limit == kUnlimited) return limit;
  // Shared memory counts as file cache, but without swap the kernel cannot reclaim it.
  const auto used = [&](const char* key) { return number_in(group.folder + "memory.stat", key).value_or(0); };
  const std::uint64_t held =
      group.version1 ? used("total_rss ") + used("total_shmem ") : used("anon ") + used("shmem ");
  return limit - std::min(limit, held);
}

// A path would not do, since each container sees its own group as the root.
std::uint64_t identity_of(const Cgroup& group) {
  struct stat status {};
  return stat(group.folder.c_str(), &status) == 0 ? status.st_ino : 0;
}

}  // namespace

// Allocates nothing, because it runs when memory is short. The kernel can drop the pages of a mapped file, so those do
// not count, but for a share that stands for the program's own code.
std::uint64_t resident_bytes() {
  constexpr std::uint64_t kCodeBytes = std::uint64_t{16} << 20;
  std::array<char, 4096> text{};
  const auto read_into_text = [&](const char* path) {
    const int file = open(path, O_RDONLY | O_CLOEXEC);
    text[file < 0 ? 0 : std::max<ssize_t>(0, read(file, text.data(), text.size() - 1))] = 0;
    if (file >= 0) close(file);
    return text.data();
  };
  char* field = nullptr;
  std::strtoull(read_into_text("/proc/self/statm"), &field, 10);
  const auto page = static_cast<std::uint64_t>(sysconf(_SC_PAGESIZE));
  const std::uint64_t resident = std::strtoull(field, &field, 10) * page;
  // The next field counts mapped files together with shared memory, which the kernel cannot drop.
  if (std::strtoull(field, nullptr, 10) * page <= kCodeBytes) return resident;
  constexpr std::string_view kKey = "RssFile:";
  const char* line = std::strstr(read_into_text("/proc/self/status"), kKey.data());
  const std::uint64_t mapped = line == nullptr ? 0 : std::strtoull(line + kKey.size(), nullptr, 10) * 1024;
  return resident - std::min(resident, mapped - std::min(mapped, kCodeBytes));
}

std::uint64_t peak_resident_bytes() { return number_in("/proc/self/status", "VmHWM:").value_or(0) * 1024; }

std::uint64_t default_memory_limit(const std::string& root) { return shared_memory_limit({}, root); }

std::vector<std::uint64_t> memory_cgroups(const std::string& root) {
  std::vector<std::uint64_t> groups;
  for (const Cgroup& group : cgroups_for("memory", root)) {
    if (room_in(group) != std::numeric_limits<std::uint64_t>::max()) groups.push_back(identity_of(group));
  }
  return groups;
}

std::uint64_t shared_memory_limit(std::span<const std::vector<std::uint64_t>> processes, const std::string& root) {
  constexpr std::uint64_t kUnknownKilobytes = std::uint64_t{1} << 50;
  std::uint64_t room = number_in(root + "/proc/meminfo", "MemAvailable:").value_or(kUnknownKilobytes) * 1024;
  room /= std::max<std::size_t>(1, processes.size());
  for (const Cgroup& group : cgroups_for("memory", root)) {
    const auto is_member = [&](const std::vector<std::uint64_t>& groups) {
      return std::ranges::count(groups, identity_of(group)) != 0;
    };
    room = std::min(room, room_in(group) / std::max<std::uint64_t>(1, std::ranges::count_if(processes, is_member)));
  }
  return (room + resident_bytes()) / 10 * 9;
}

std::optional<unsigned> cpu_quota(const std::string& root) {
  constexpr std::int64_t kMostCores = 1 << 20;
  std::optional<unsigned> least;
  for (const Cgroup& group : cgroups_for("cpu", root)) {
    // No quota reads `max` or -1.
    std::int64_t quota = 0;
    std::int64_t period = 0;
    if (group.version1) {
      std::ifstream(group.folder + "cpu.cfs_quota_us") >> quota;
      std::ifstream(group.folder + "cpu.cfs_period_us") >> period;
    } else {
      std::ifstream(group.folder + "cpu.max") >> quota >> period;
    }
    if (quota <= 0 || period <= 0) continue;
    const auto cores = static_cast<unsigned>(std::min((quota - 1) / period + 1, kMostCores));
    least = std::min(least.value_or(cores), cores);
  }
  return least;
}

}  // namespace stcsp::detail

unsigned stcsp::usable_cores() {
  if (const char* text = std::getenv("STCSP_CORES")) {
    unsigned given = 0;
    std::from_chars(text, text + std::strlen(text), given);
    if (given != 0) return given;
  }
  static const unsigned kCores = [] {
    const auto allowed = static_cast<unsigned>(tbb::info::default_concurrency());
    return std::min(allowed, detail::cpu_quota().value_or(allowed));
  }();
  return kCores;
}
