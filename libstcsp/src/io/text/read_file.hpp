// Reads whole files.
#pragma once

#include <cstdint>
#include <string>

#include "io/text/byte_source.hpp"
#include "support/budget.hpp"

namespace stcsp::detail {

inline constexpr std::uint64_t kMaxFileBytes = std::uint64_t{1} << 30;

// Throws InputError if `bytes` is past kMaxFileBytes.
void check_file_size(const std::string& name, std::uint64_t bytes);

// The rest of the source, which `name` stands for in messages. `expected_bytes` may be too low.
std::string read_all(ByteSource& source, const std::string& name, std::uint64_t expected_bytes, Budget& budget);

// The bytes of a file or a pipe. Throws InputError, or Stopped, also while it waits for a pipe.
std::string read_file(const std::string& path, Budget& budget);

}  // namespace stcsp::detail
