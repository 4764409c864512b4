// The keys of consecutive nodes as a chunk of a checkpoint. docs/architecture.md gives the format.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>
#include <vector>

#include "automaton/formats/binary/chunks.hpp"

namespace stcsp::detail {

inline constexpr char kKeysChunk = 'K';

void put_keys(TextBuffer& out, std::uint64_t first_node, std::vector<std::uint64_t> keys, std::size_t words);

// Returns the first node. Throws DamagedFile.
std::uint64_t read_keys(std::string_view content, std::size_t words, std::vector<std::uint64_t>& keys, Budget& budget);

}  // namespace stcsp::detail
