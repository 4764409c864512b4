// The outer layer of a .stcsp file: a signature, a version, and checksummed chunks. docs/formats.md gives the format.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

#include "io/text/byte_stream.hpp"
#include "io/text/text_buffer.hpp"

namespace stcsp::detail {

// As in PNG, the first byte is no text, and a transfer that changes line ends changes the signature.
inline constexpr std::string_view kBinarySignature{"\x89STCSP\r\n", 8};
inline constexpr std::uint64_t kBinaryVersion = 1;

// A reader skips a chunk whose kind it does not know, if that is a lower-case letter.
inline constexpr char kHeadChunk = 'H';
inline constexpr char kStatesChunk = 'S';
inline constexpr char kEndChunk = 'E';

// What a reader throws on bytes that break the format. It is given the file's name further up.
struct DamagedFile {
  std::string cause;
};

inline void require_sound(bool sound, const char* cause = "it breaks its format") {
  if (!sound) throw DamagedFile{cause};
}

inline constexpr std::size_t kLongestVarint = 10;

// Seven bits a byte, the lowest first. Returns the end.
inline char* put_varint(char* to, std::uint64_t number) {
  for (; number >= 0x80; number >>= 7) *to++ = static_cast<char>(number | 0x80);
  *to++ = static_cast<char>(number);
  return to;
}
void append_varint(std::string& bytes, std::uint64_t number);

// Takes bytes apart, and throws DamagedFile rather than pass their end.
class ByteCursor {
 public:
  explicit ByteCursor(std::string_view bytes) : next_(bytes.data()), end_(bytes.data() + bytes.size()) {}

  std::uint64_t varint() {
    std::uint64_t number = 0;
    for (unsigned shift = 0; shift < 64 && next_ != end_; shift += 7) {
      const auto byte = static_cast<unsigned char>(*next_++);
      number |= std::uint64_t{byte & 0x7fU} << shift;
      if (byte < 0x80) return number;
    }
    fail();
  }
  std::string_view take(std::size_t count);
  [[nodiscard]] std::string_view rest() const { return {next_, end_}; }

 private:
  [[noreturn]] static void fail();

  const char* next_;
  const char* end_;
};

void put_signature(TextBuffer& out);
void put_chunk(TextBuffer& out, char kind, std::string_view content);

// Of the bytes that put_chunk() wrote, which need no check.
std::string_view content_of(std::string_view chunk);

struct FileChunk {
  char kind = 0;
  std::uint64_t offset = 0;  // in the file
  std::string content;
  std::uint64_t checksum = 0;

  void verify() const;
};

class ChunkReader {
 public:
  // `supply` goes on after the file's first `offset` bytes.
  ChunkReader(ByteSupply supply, Budget& budget, std::uint64_t offset = kBinarySignature.size());

  std::uint64_t version() { return fixed_number(4); }
  FileChunk next();
  [[nodiscard]] bool at_end();
  [[nodiscard]] std::uint64_t offset() const { return offset_; }

 private:
  void read(char* to, std::size_t count);
  std::uint64_t fixed_number(std::size_t bytes);

  ByteSupply supply_;
  Budget& budget_;
  std::uint64_t offset_;
};

}  // namespace stcsp::detail
