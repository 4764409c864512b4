// What the operating system says about memory and cores.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

namespace stcsp::detail {

std::uint64_t resident_bytes();
std::uint64_t peak_resident_bytes();

// Nine tenths of what the process holds plus what the machine and its cgroups can still give.
// `root` stands before /proc and /sys.
std::uint64_t default_memory_limit(const std::string& root = "");

// The cores' worth of time that the process's cgroups allow it, rounded up; none if they set no quota.
std::optional<unsigned> cpu_quota(const std::string& root = "");

}  // namespace stcsp::detail
