// A block of a .stcsp file: some consecutive states, which need no other block to be written or read.
//
// A block says of each variable whether its range is the same on all edges of each state, and whether it is always a
// single value. That sorts the variables into two records, one stored for each state and one for each edge. A target
// is stored as its distance from the same edge of the state before: breadth-first neighbours are alike, so in a regular
// graph most distances repeat. The records are stored byte 0 of all first, then byte 1, which also helps zstd.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <string_view>
#include <vector>

#include "automaton/formats/binary/chunks.hpp"
#include "automaton/state_run.hpp"

struct ZSTD_DCtx_s;

namespace stcsp::detail {

// The most that a zstd frame can expand: 4 bytes for a run of 128 KiB.
inline constexpr std::uint64_t kGreatestZstdRatio = 32768;

// How a block stores a variable: the sum of some of these.
enum Storage : std::uint8_t { kPerEdge = 1, kRanged = 2 };

// The fields of some variables. A variable outside the record has fields of no bits.
struct RecordLayout {
  LabelLayout fields;
  std::size_t bytes = 0;

  // Of the variables whose storage has kPerEdge, or of the others.
  RecordLayout(std::span<const Variable> variables, std::span<const std::uint8_t> storage, bool per_edge);
};

// The part of a block that is not compressed.
struct BlockHead {
  std::uint64_t first_state = 0;
  std::uint64_t states = 0;
  std::uint64_t edges = 0;
  std::vector<std::uint8_t> storage;  // for each variable
  std::string_view frame;             // the compressed rest
  std::uint64_t raw_bytes = 0;
};

// `count` records, of `words` words of which `bytes` bytes are used. Byte b of record r goes to `to[b * stride + r]`.
void scatter_bytes(const std::uint64_t* records, std::size_t count, std::size_t words, std::size_t bytes, char* to,
                   std::size_t stride);
// The reverse, for a stride of `count`.
void gather_bytes(ByteCursor& from, std::size_t count, std::size_t words, std::size_t bytes,
                  std::vector<std::uint64_t>& records);

// Replaces each record by its exclusive or with the one before, and back.
inline void to_differences(std::span<std::uint64_t> records, std::size_t words) {
  for (std::size_t word = records.size(); word-- > words;) records[word] ^= records[word - words];
}
inline void from_differences(std::span<std::uint64_t> records, std::size_t words) {
  for (std::size_t word = words; word < records.size(); ++word) records[word] ^= records[word - words];
}

// Appends a zstd frame.
void append_compressed(std::string& bytes, std::string_view raw);

// Appends the chunk of a run that has at least one state.
void put_block(TextBuffer& out, const StateRun& run, Budget& budget);

// Throws DamagedFile, also if the counts are more than the frame can hold.
BlockHead read_block_head(std::string_view content, std::span<const Variable> variables);

// One thread's working memory for reading blocks.
class BlockDecoder {
 public:
  explicit BlockDecoder(Budget& budget);

  // `run` has its variables and a layout with room for the block's labels. Throws DamagedFile, also for a value outside
  // its variable's range and for a target that is not below `state_count`.
  void decode(const BlockHead& head, std::uint64_t state_count, StateRun& run);
  // The same, but the labels of `run` are left stale.
  void decode_targets(const BlockHead& head, std::uint64_t state_count, StateRun& run);

 private:
  std::unique_ptr<ZSTD_DCtx_s, std::size_t (*)(ZSTD_DCtx_s*)> context_;
  std::string raw_;
  std::string_view after_targets_;
  std::vector<std::uint64_t> records_;
  std::vector<std::uint64_t> state_parts_;
  Budget& budget_;
};

}  // namespace stcsp::detail
