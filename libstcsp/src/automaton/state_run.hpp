// An automaton a few states at a time. Writers and assembly take it in this form, so it does not matter to them
// whether the states lie in memory, in a search's log, on another rank, or are made only when they are asked for.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "automaton/automaton_data.hpp"
#include "support/budget.hpp"

namespace stcsp::detail {

// Consecutive states with their edges, unpacked.
struct alignas(64) StateRun {
  std::span<const Variable> variables;
  const LabelLayout* layout = nullptr;
  std::uint64_t first_number = 0;
  std::vector<std::uint8_t> accepting;    // for each state
  std::vector<std::uint64_t> first_edge;  // for each state, from 0, and the number of edges last
  std::vector<std::uint64_t> targets;     // for each edge; a cluster may have more states than 32 bits can number
  std::vector<std::uint64_t> labels;      // `layout->words` words for each edge

  [[nodiscard]] std::size_t state_count() const { return accepting.size(); }
  [[nodiscard]] const std::uint64_t* label(std::size_t edge) const { return labels.data() + edge * layout->words; }
  [[nodiscard]] Range range(std::size_t edge, std::size_t variable) const {
    return layout->read(label(edge), variable);
  }
  // How many states have no edge.
  [[nodiscard]] std::size_t dead_end_count() const {
    std::size_t count = 0;
    for (std::size_t state = 0; state < state_count(); ++state)
      count += first_edge[state] == first_edge[state + 1] ? 1 : 0;
    return count;
  }
  // Sets the number of edges. Their targets and labels are then stale.
  void resize_edges(std::size_t count, Budget& budget);
  // Removes the edges whose target is `target`.
  void remove_edges_to(std::uint64_t target);
};

// An automaton of which all but the targets and labels is at hand.
struct StateSource {
  const AutomatonData& frame;  // its `targets` and `labels` are not read
  // Sets the targets and labels of a run, whose other members are set. Threads call it at once.
  std::function<void(StateRun&)> load_edges;

  // Cuts the states into runs that suit one task, and returns the first state of each and the number of states last.
  // The cuts depend on the automaton alone, and not on how its labels are packed.
  [[nodiscard]] std::vector<std::size_t> cut_into_runs(std::size_t edges_per_run) const;
  void load(std::size_t begin, std::size_t end, StateRun& run, Budget& budget) const;
};

StateSource source_of(const AutomatonData& automaton);

// How many edges make a run that stays in a core's cache.
std::size_t edges_per_cached_run(std::span<const Variable> variables);

// Makes room for the edges that `automaton.first_edge` counts.
void allocate_edges(AutomatonData& automaton, Budget& budget);
// Copies the edges of a run to their place. Threads may call it at once.
void store_edges(const StateRun& run, AutomatonData& automaton, Budget& budget);
// Gives `automaton`, which has all but its edges, those that `load_edges` supplies. Runs on all threads.
void fill_edges(AutomatonData& automaton, const std::function<void(StateRun&)>& load_edges, Budget& budget);

}  // namespace stcsp::detail
