// The keys of consecutive nodes as a chunk of a checkpoint. docs/architecture.md gives the format.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "automaton/formats/binary/chunks.hpp"

namespace stcsp::detail {

inline constexpr char kKeysChunk = 'K';

void put_keys(TextBuffer& out, std::uint64_t first_node, std::span<const std::uint64_t> keys, std::size_t words);

struct KeysHead {
  std::uint64_t first_node = 0;
  std::uint64_t count = 0;
  std::string_view frame;
};

// Both throw DamagedFile.
KeysHead read_keys_head(std::string_view content);
void decode_keys(const KeysHead& head, std::size_t words, std::vector<std::uint64_t>& keys, Budget& budget);

}  // namespace stcsp::detail
