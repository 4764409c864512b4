// What a game is played on: a deterministic graph whose edges read boxes of letters. It is an automaton, or the nodes
// of a model with assumptions.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "automaton/boxes.hpp"
#include "automaton/builder.hpp"

namespace stcsp::detail {

// What Budget::spend() is told for each label that goes through a BoxCutter.
inline constexpr std::uint64_t kWorkToCutABox = 50;

// A byte for each state, which says whether a condition holds there.
using StateSet = std::span<const std::uint8_t>;

// The controller loses on a letter that no edge reads. It wins an endless play if some assumption holds only finitely
// often, or if every guarantee holds again and again. Any thread may call the functions.
class GameGraph {
 public:
  GameGraph() = default;
  GameGraph(const GameGraph&) = delete;
  GameGraph& operator=(const GameGraph&) = delete;
  virtual ~GameGraph() = default;

  // Replaces `targets` by those of the state's edges.
  virtual void load_targets(StateId state, std::vector<StateId>& targets) const = 0;
  // Replaces `labels` by those of the same edges, reduced to the variables at `places`.
  virtual void load_labels(StateId state, std::span<const std::size_t> places, Boxes& labels) const = 0;
  // Replaces `costs` by those of the same edges, if the graph is `priced`.
  virtual void load_costs(StateId /*state*/, std::vector<Value>& /*costs*/) const {}

  std::vector<Variable> variables;
  std::size_t size = 0;
  StateId initial = 0;
  std::vector<StateSet> assumptions;
  std::vector<StateSet> guarantees;  // at least one
  // Where a letter that breaks an assumption leads, by who is to blame. Both are won, and loop on every letter.
  StateId inputs_broke = kNoState;
  StateId controller_broke = kNoState;
  // For a saved strategy with assumptions: inputs that no edge reads need no answer.
  bool partial = false;
  bool priced = false;
};

// The automaton must have a state, and outlive the graph.
class AutomatonGame final : public GameGraph {
 public:
  explicit AutomatonGame(const AutomatonData& automaton) : automaton_(automaton) {
    variables = automaton.variables;
    size = automaton.state_count();
    initial = automaton.initial;
    guarantees.emplace_back(automaton.accepting);
  }

  void load_targets(StateId state, std::vector<StateId>& targets) const override {
    const StateId* all = automaton_.targets.data();
    targets.assign(all + automaton_.first_edge[state], all + automaton_.first_edge[state + 1]);
  }
  void load_labels(StateId state, std::span<const std::size_t> places, Boxes& labels) const override {
    labels.reset(places.size());
    labels.add_labels_of(automaton_, state, places);
  }

 private:
  const AutomatonData& automaton_;
};

// The declared ranges of the variables at `places`.
inline std::vector<Range> declared_box(const std::vector<Variable>& variables, std::span<const std::size_t> places) {
  std::vector<Range> box(places.size());
  for (std::size_t at = 0; at < box.size(); ++at) box[at] = variables[places[at]].range;
  return box;
}

}  // namespace stcsp::detail
