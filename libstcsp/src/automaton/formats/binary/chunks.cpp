#include "automaton/formats/binary/chunks.hpp"

#include <xxhash.h>

#include <algorithm>
#include <array>
#include <utility>

namespace stcsp::detail {
namespace {

void put_little_endian(TextBuffer& out, std::uint64_t number, std::size_t bytes) {
  for (std::size_t byte = 0; byte < bytes; ++byte) out << static_cast<char>(number >> 8 * byte);
}

std::uint64_t checksum_of(char kind, std::string_view content) {
  return XXH3_64bits_withSeed(content.data(), content.size(), static_cast<unsigned char>(kind));
}

}  // namespace

void append_varint(std::string& bytes, std::uint64_t number) {
  std::array<char, kLongestVarint> digits{};
  bytes.append(digits.data(), put_varint(digits.data(), number));
}

std::string_view ByteCursor::take(std::size_t count) {
  if (count > rest().size()) fail();
  return {std::exchange(next_, next_ + count), count};
}

void ByteCursor::fail() { throw DamagedFile{"a chunk holds less than it says"}; }

void put_signature(TextBuffer& out) {
  out << kBinarySignature;
  put_little_endian(out, kBinaryVersion, 4);
}

void put_chunk(TextBuffer& out, char kind, std::string_view content) {
  out << kind;
  put_little_endian(out, content.size(), 8);
  out << content;
  put_little_endian(out, checksum_of(kind, content), 8);
}

std::string_view content_of(std::string_view chunk) { return chunk.substr(1 + 8, chunk.size() - (1 + 8 + 8)); }

void FileChunk::verify() const {
  if (checksum == checksum_of(kind, content)) return;
  throw DamagedFile{"the chunk at byte " + std::to_string(offset) + " does not match its checksum"};
}

ChunkReader::ChunkReader(ByteSupply supply, Budget& budget, std::uint64_t offset)
    : supply_(std::move(supply)), budget_(budget), offset_(offset) {}

void ChunkReader::read(char* to, std::size_t count) {
  while (count != 0) {
    budget_.poll();
    const std::size_t got = supply_(to, count);
    if (got == 0) throw DamagedFile{"it is cut short after " + std::to_string(offset_) + " bytes"};
    offset_ += got;
    to += got;
    count -= got;
  }
}

std::uint64_t ChunkReader::fixed_number(std::size_t bytes) {
  std::array<char, 8> digits{};
  read(digits.data(), bytes);
  std::uint64_t number = 0;
  for (std::size_t byte = 0; byte < bytes; ++byte) {
    number |= std::uint64_t{static_cast<unsigned char>(digits[byte])} << 8 * byte;
  }
  return number;
}

// The length may be damaged, so memory is taken only as the bytes arrive.
FileChunk ChunkReader::next() {
  constexpr std::uint64_t kBytesPerRead = std::uint64_t{1} << 20;
  FileChunk chunk{.offset = offset_};
  read(&chunk.kind, 1);
  for (std::uint64_t left = fixed_number(8); left != 0;) {
    const std::size_t count = std::min(left, kBytesPerRead);
    budget_.admit(count);
    chunk.content.resize(chunk.content.size() + count);
    read(chunk.content.data() + (chunk.content.size() - count), count);
    left -= count;
  }
  chunk.checksum = fixed_number(8);
  return chunk;
}

bool ChunkReader::at_end() {
  char byte = 0;
  return supply_(&byte, 1) == 0;
}

}  // namespace stcsp::detail
