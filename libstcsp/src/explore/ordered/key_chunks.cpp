#include "explore/ordered/key_chunks.hpp"

#include <zstd.h>

#include <string>

#include "automaton/formats/binary/block.hpp"

namespace stcsp::detail {

// Neighbours in breadth-first order differ in few registers, so most of these bytes are 0.
void put_keys(TextBuffer& out, std::uint64_t first_node, std::span<const std::uint64_t> keys, std::size_t words) {
  const std::size_t count = keys.size() / words;
  std::string raw(keys.size_bytes(), 0);
  for (std::size_t byte = 0; byte < words * 8; ++byte) {
    const std::uint64_t* const from = keys.data() + byte / 8;
    char* const to = raw.data() + byte * count;
    const std::size_t shift = byte % 8 * 8;
    to[0] = static_cast<char>(from[0] >> shift);
    for (std::size_t key = 1; key < count; ++key) {
      to[key] = static_cast<char>((from[key * words] ^ from[(key - 1) * words]) >> shift);
    }
  }
  std::string content;
  append_varint(content, first_node);
  append_varint(content, count);
  append_compressed(content, raw);
  put_chunk(out, kKeysChunk, content);
}

KeysHead read_keys_head(std::string_view content) {
  ByteCursor bytes(content);
  KeysHead head{bytes.varint(), bytes.varint(), bytes.rest()};
  if (head.count == 0 || head.count / kGreatestZstdRatio > head.frame.size()) {
    throw DamagedFile{"a chunk has fewer keys than it says"};
  }
  return head;
}

void decode_keys(const KeysHead& head, std::size_t words, std::vector<std::uint64_t>& keys, Budget& budget) {
  const std::size_t size = head.count * words * 8;
  budget.admit(2 * size);
  std::string raw(size, 0);
  if (ZSTD_decompress(raw.data(), size, head.frame.data(), head.frame.size()) != size) {
    throw DamagedFile{"some keys cannot be decompressed"};
  }
  keys.assign(head.count * words, 0);
  for (std::size_t byte = 0; byte < words * 8; ++byte) {
    for (std::size_t key = 0; key < head.count; ++key) {
      keys[key * words + byte / 8] |= std::uint64_t{static_cast<unsigned char>(raw[byte * head.count + key])}
                                      << byte % 8 * 8;
    }
  }
  for (std::size_t word = words; word < keys.size(); ++word) keys[word] ^= keys[word - words];
}

}  // namespace stcsp::detail
