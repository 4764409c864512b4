// From the kept nodes to an automaton.
#pragma once

#include <cstdint>
#include <iosfwd>
#include <optional>
#include <vector>

#include "assemble/kept_ranks.hpp"
#include "automaton/numbering.hpp"
#include "automaton/state_run.hpp"
#include "model/model_data.hpp"
#include "prune/prune.hpp"

namespace stcsp::detail {

struct AutomatonSize {
  std::uint64_t states = 0;
  std::uint64_t edges = 0;
};

// All that the automaton of a model says apart from its states.
AutomatonData automaton_head(const ModelData& model, const Step& step);

// The size that an Assembly would have.
AutomatonSize measure(const SearchGraph& graph, const Buffer<NodeStatus>& statuses, Budget& budget);

// For a graph with a log that has labels, and of which pruning has dropped nothing. The log is then the .stcsp file's
// blocks, and is copied.
void write_log(std::ostream& out, const SearchGraph& graph, const AutomatonData& head, Budget& budget);

// The kept nodes as states, whose edges are still in the graph. The states are numbered breadth first from the root, so
// the result does not depend on the ids of the nodes. The graph frees its edges as they are taken, so that they are not
// held twice, and so they can be taken only once.
class Assembly {
 public:
  // `head` has no state, and says all else of the automaton.
  Assembly(SearchGraph& graph, const Buffer<NodeStatus>& statuses, NodeId root, AutomatonData head, Budget& budget);

  [[nodiscard]] AutomatonSize size() const;
  // The edges go either to a writer, or into an automaton.
  [[nodiscard]] StateSource source();
  [[nodiscard]] AutomatonData into_automaton() &&;

 private:
  void number(NodeId root);
  void rank();
  void load_edges(StateRun& run);
  void load_kept_edges(std::span<const NodeId> nodes, StateRun& run);

  SearchGraph& graph_;
  const Buffer<NodeStatus>& statuses_;
  Budget& budget_;
  AutomatonData automaton_;
  std::uint64_t kept_ = 0;  // for the progress
  bool drops_nodes_ = false;
  // The states of a graph with its edges at hand, and of one with a log.
  Numbering numbering_;
  std::optional<KeptRanks> ranks_;
  std::vector<StateRun> unfiltered_;  // by worker
};

}  // namespace stcsp::detail
