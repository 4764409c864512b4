#include "explore/ordered/key_chunks.hpp"

#include <zstd.h>

#include <string>

#include "automaton/formats/binary/block.hpp"

namespace stcsp::detail {

// Neighbours in breadth-first order differ in few registers, so most of these bytes are 0.
void put_keys(TextBuffer& out, std::uint64_t first_node, std::vector<std::uint64_t> keys, std::size_t words) {
  const std::size_t count = keys.size() / words;
  std::string raw(keys.size() * 8, 0);
  to_differences(keys, words);
  scatter_bytes(keys.data(), count, words, words * 8, raw.data(), count);
  std::string content;
  append_varint(content, first_node);
  append_varint(content, count);
  append_compressed(content, raw);
  put_chunk(out, kKeysChunk, content);
}

std::uint64_t read_keys(std::string_view content, std::size_t words, std::vector<std::uint64_t>& keys, Budget& budget) {
  ByteCursor head(content);
  const std::uint64_t first_node = head.varint();
  const std::uint64_t count = head.varint();
  require_sound(count != 0 && count / kGreatestZstdRatio <= head.rest().size());
  budget.admit(2 * count * words * 8);
  std::string raw(count * words * 8, 0);
  require_sound(ZSTD_decompress(raw.data(), raw.size(), head.rest().data(), head.rest().size()) == raw.size());
  ByteCursor bytes(raw);
  gather_bytes(bytes, count, words, words * 8, keys);
  from_differences(keys, words);
  return first_node;
}

}  // namespace stcsp::detail
