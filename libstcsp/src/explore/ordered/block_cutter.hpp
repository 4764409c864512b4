// Joins and cuts runs of expanded nodes into the blocks that a .stcsp file would have. So if pruning drops no node,
// the log is that file.
#pragma once

#include <atomic>
#include <cstddef>
#include <deque>
#include <span>
#include <vector>

#include "explore/ordered/chunk_queue.hpp"

namespace stcsp::detail {

// Arrays this long are for a node of very many children, and are freed after use.
inline constexpr std::size_t kManyWords = std::size_t{1} << 18;

class BlockCutter {
 public:
  BlockCutter(BlockLog& log, ChunkQueue& queue);

  // Takes the nodes that follow those before, and queues each block that is full.
  // After an exception the block that was open is lost, and only put_open_block() may be called.
  void add(std::span<const StateRun* const> runs);
  // Queues the last block.
  void finish();
  // Appends the chunk of the nodes that are in no full block yet, if there are any.
  void put_open_block(TextBuffer& out);

 private:
  // The arrays of the edges are longer than the block while it is filled, so that they need not be cleared again.
  struct Block {
    StateRun run;
    std::atomic<bool> taken{false};
  };
  // Edges to be copied.
  struct Slice {
    const StateRun* from;
    std::size_t first;
    std::size_t count;
    StateRun* to;
    std::size_t at;
  };

  Block& free_block();
  std::size_t extend(StateRun& block, const StateRun& from, std::size_t begin);
  void enqueue(Block& block);

  BlockLog& log_;
  ChunkQueue& queue_;
  std::size_t most_edges_;
  std::deque<Block> blocks_;
  Block* open_ = nullptr;
  std::vector<Block*> full_;
  std::vector<Slice> slices_;
};

}  // namespace stcsp::detail
