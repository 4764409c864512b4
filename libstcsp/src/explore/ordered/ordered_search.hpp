// The search for all nodes in few bytes a node, which can also be saved as it goes.
//
// It is breadth first, and gives each node the number that assembly would: the next one, when the first edge to it is
// met. So the edges are made in the order in which the automaton is written. They are compressed at once into a log
// that only grows, and that may lie on a disk. Memory holds the store, a number and a kind for each node, and the keys
// of the frontier.
//
// In each round all threads expand the oldest nodes and look up their children. One thread then numbers the few edges
// whose target has no number yet, while the others compress the blocks of the round before.
#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "explore/full_search.hpp"
#include "explore/ordered/block_cutter.hpp"
#include "explore/ordered/piece_expander.hpp"

namespace stcsp::detail {

// What a checkpoint holds.
struct SavedSearch {
  const ChunkLog& blocks;
  const ChunkLog& keys;
  std::string open_block;  // a chunk, or empty
};

class OrderedSearch final : public FullSearch {
 public:
  struct Setup {
    std::span<const Variable> variables;  // none if the step has no labels
    std::optional<StoreType> store;
    bool saved = false;                 // whether it logs its keys, for save()
    std::size_t fast_store_share = 24;  // as in CountedMemory; the earlier the store moves, the less there is to copy
  };

  OrderedSearch(const Step& step, const Setup& setup, Budget& budget);

  void start() override;
  // In place of start(): goes on from earlier work, whose nodes have been restored into nodes().
  void start(EarlierWork earlier);
  // In place of start(): goes on from what save() gave. Throws DamagedFile.
  void start(ChunkLog blocks, ChunkLog keys, std::string_view open_block);
  bool run(std::optional<Clock::time_point> pause) override;

  [[nodiscard]] NodeSet& nodes() { return *nodes_; }
  [[nodiscard]] const NodeSet& nodes() const override { return *nodes_; }
  void describe(Statistics& statistics) const override;
  [[nodiscard]] SavedSearch save();
  // Whether it has yet to get as far as the earlier work.
  [[nodiscard]] bool catches_up() const { return expanded_ < std::min(found_, earlier_.expanded); }

  [[nodiscard]] SearchGraph into_graph() && override;

 private:
  [[nodiscard]] std::uint64_t* key_of(std::uint64_t node) { return &queue_[(node - queue_start_) * step_.key_words]; }
  void make_room(std::size_t nodes);
  void restore_keys(std::uint64_t frontier);
  void count_edges(const StateRun& run);
  std::span<Piece> expand_pieces();
  void run_round(TaskGroup& tasks);
  void number(Piece& piece);
  void log_keys();

  const Step& step_;
  Budget& budget_;
  bool logs_keys_;
  unsigned cores_ = core_count();
  std::unique_ptr<NodeSet> nodes_;
  EarlierWork earlier_;
  std::uint64_t replayed_ = 0;

  std::uint64_t found_ = 0;  // the nodes that have a number
  std::uint64_t expanded_ = 0;
  std::uint64_t edges_ = 0;
  std::uint64_t failures_ = 0;
  Buffer<NodeId> numbers_;       // by id: the number plus 1, or 0
  Buffer<NodeKind> kinds_;       // by number
  Buffer<std::uint64_t> queue_;  // the keys from number `queue_start_` on
  std::uint64_t queue_start_ = 0;

  std::unique_ptr<BlockLog> log_;
  ChunkLog keys_;
  std::uint64_t logged_keys_ = 0;
  ChunkQueue chunks_;
  BlockCutter cutter_;

  std::vector<std::unique_ptr<PieceExpander>> workers_;
  std::vector<Piece> pieces_;
  std::vector<const StateRun*> runs_;  // of the pieces
  std::size_t piece_nodes_ = 1;
  std::atomic<std::size_t> unfinished_pieces_{0};
};

}  // namespace stcsp::detail
