// Statistics as text, for programs and for people.
#pragma once

#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "stcsp/limits.hpp"

namespace stcsp::tools {

using NamedCounts = std::vector<std::pair<std::string, std::uint64_t>>;

// One JSON object with no newline after it. `ranks` are those of a cluster.
std::string statistics_json(const Statistics& statistics, const std::vector<NamedCounts>& ranks);

// Like `1,024 nodes, 10,240 edges, 0.25 s, peak memory 5.2 MiB`.
std::string statistics_line(const Statistics& statistics);
// Like `1,048,576`.
std::string grouped(std::uint64_t number);
// Like `1.5 GiB`.
std::string readable_bytes(std::uint64_t bytes);

}  // namespace stcsp::tools
