// The nodes that an ordered search has expanded, with their edges, compressed as the blocks of a .stcsp file are.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "automaton/formats/binary/block.hpp"
#include "io/files/scratch_bytes.hpp"
#include "stcsp/store.hpp"
#include "support/grow.hpp"

namespace stcsp::detail {

// Chunks as put_chunk() writes them, one after another. Each holds consecutive items, such as nodes.
class ChunkLog {
 public:
  [[nodiscard]] std::size_t chunk_count() const { return ends_.size() - 1; }
  [[nodiscard]] std::uint64_t item_count() const { return ends_.back().items; }
  [[nodiscard]] std::uint64_t first_item(std::size_t chunk) const { return ends_[chunk].items; }
  [[nodiscard]] std::size_t chunk_of(std::uint64_t item) const {
    return static_cast<std::size_t>(std::ranges::upper_bound(ends_, item, {}, &End::items) - ends_.begin()) - 1;
  }

  // After an exception nothing was added.
  void append(std::string_view chunk, std::uint64_t items, Budget& budget) {
    make_room(ends_, 1, &budget);
    bytes.append(chunk, budget);
    ends_.push_back({bytes.size(), item_count() + items});
  }
  // Returns the chunk's content, which lies in `buffer`.
  std::string_view read(std::size_t chunk, std::string& buffer) const {
    bytes.read(ends_[chunk].bytes, ends_[chunk + 1].bytes - ends_[chunk].bytes, buffer);
    return content_of(buffer);
  }

  ScratchBytes bytes;

 private:
  struct End {
    std::uint64_t bytes = 0;
    std::uint64_t items = 0;
  };

  std::vector<End> ends_{1};
};

struct BlockLog {
  std::span<const Variable> variables;  // none if the edges have no labels
  LabelLayout layout;
  ChunkLog blocks;
};

// One thread's way to the edges in a log. It keeps the block that it read last, so nodes should come in order.
class alignas(64) BlockLogReader {
 public:
  // `node_count` is a bound on the targets.
  BlockLogReader(const BlockLog& log, std::uint64_t node_count, Budget& budget);

  // Throws DamagedFile, which only the blocks of a checkpoint can cause.
  const StateRun& block(std::size_t index, bool with_labels);
  // Sets `run.first_edge` for the nodes, and their targets. It sets their labels too, unless `run.layout` is null.
  void load(std::span<const NodeId> nodes, StateRun& run);

 private:
  const BlockLog& log_;
  std::uint64_t node_count_;
  Budget& budget_;
  BlockDecoder decoder_;
  std::string buffer_;
  StateRun block_;
  std::size_t index_ = SIZE_MAX;
  bool has_labels_ = false;
};

}  // namespace stcsp::detail
