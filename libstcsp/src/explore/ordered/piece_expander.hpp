// One worker's part of a round of the ordered search: from consecutive nodes to their edges.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "explore/child_lookup.hpp"
#include "explore/expansion/expansion_driver.hpp"
#include "explore/search_graph.hpp"

namespace stcsp::detail {

// The work of a search that had other numbers, as in an older checkpoint. Its nodes are in the store already.
struct EarlierWork {
  std::uint64_t expanded = 0;
  Buffer<std::uint64_t> keys;        // by id; empty with no edges
  std::optional<SearchGraph> edges;  // the nodes that it has need no step
};

// Expanded nodes. An edge is open if its target had no number, and then has the target's id instead.
struct Piece {
  StateRun run;
  std::vector<std::uint64_t> open;  // for each open edge, its place and then its target's key
  std::size_t replayed = 0;         // the nodes whose edges came from earlier work

  [[nodiscard]] std::size_t words() const { return run.targets.size() + run.labels.size() + open.size(); }
};

class alignas(64) PieceExpander {
 public:
  struct Task {
    std::uint64_t first_number = 0;
    std::span<const std::uint64_t> keys;
    std::span<const NodeId> numbers;  // by id: the number plus 1, or 0. The last is 0, and stands for all later ids.
    std::size_t most_words = 0;
  };

  // It serves the worker that makes it. `threads_idle` is as for an ExpansionDriver.
  PieceExpander(const Step& step, std::size_t label_words, NodeSet& nodes, const EarlierWork& earlier, Budget& budget,
                std::function<bool()> threads_idle);

  // Takes at least one node, and ends early once the piece has more than `task.most_words`.
  void expand(const Task& task, Piece& piece);

 private:
  [[nodiscard]] bool is_full(const Piece& piece) const;
  // These two return the end of the nodes that are whole.
  std::size_t step(std::size_t begin, std::size_t end, Piece& piece);
  std::size_t replay_or_step(const SearchGraph& graph, std::size_t nodes, Piece& piece);
  template <std::size_t Words>
  void take(const Children& children, std::size_t begin, Piece& piece);

  const Step& step_;
  std::size_t label_words_;
  NodeSet& nodes_;
  const EarlierWork& earlier_;
  Budget& budget_;
  ExpansionDriver driver_;
  ChildLookup lookup_;
  Task task_;
  std::size_t edges_ = 0;  // of the piece so far
};

}  // namespace stcsp::detail
