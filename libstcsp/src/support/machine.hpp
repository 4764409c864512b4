// What the operating system says about memory and cores.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace stcsp::detail {

std::uint64_t resident_bytes();
std::uint64_t peak_resident_bytes();

// Nine tenths of what the process holds plus what the machine and its cgroups can still give.
// `root` stands before /proc and /sys.
std::uint64_t default_memory_limit(const std::string& root = "");

// A number for each cgroup that limits the process's memory. Processes of one machine get the same for the same group.
std::vector<std::uint64_t> memory_cgroups(const std::string& root = "");
// The default limit for one of several processes on a machine, given the memory_cgroups() of each, its own included.
// The machine's room is divided among all of them, and a cgroup's only among those that are in it.
std::uint64_t shared_memory_limit(std::span<const std::vector<std::uint64_t>> processes, const std::string& root = "");

// The cores' worth of time that the process's cgroups allow it, rounded up; none if they set no quota.
std::optional<unsigned> cpu_quota(const std::string& root = "");

}  // namespace stcsp::detail
