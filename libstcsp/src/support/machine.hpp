// What the operating system says about memory.
#pragma once

#include <cstdint>
#include <string>

namespace stcsp::detail {

std::uint64_t resident_bytes();
std::uint64_t peak_resident_bytes();

// Nine tenths of what the process holds plus what the machine and its cgroups can still give.
// `root` stands before /proc and /sys.
std::uint64_t default_memory_limit(const std::string& root = "");

}  // namespace stcsp::detail
