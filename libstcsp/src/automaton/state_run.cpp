#include "automaton/state_run.hpp"

#include <algorithm>

#include "support/assert.hpp"
#include "support/parallel.hpp"

namespace stcsp::detail {

void StateRun::resize_edges(std::size_t count, Budget& budget) {
  if (count > targets.capacity()) budget.admit(count * (1 + layout->words) * sizeof(std::uint64_t));
  targets.resize(count);
  labels.resize(count * layout->words);
}

void StateRun::remove_edges_to(std::uint64_t target) {
  const std::size_t words = layout->words;
  std::size_t kept = 0;
  for (std::size_t state = 0, edge = 0; state < state_count(); ++state) {
    for (; edge < first_edge[state + 1]; ++edge) {
      if (targets[edge] == target) continue;
      for (std::size_t word = 0; word < words; ++word) labels[kept * words + word] = labels[edge * words + word];
      targets[kept++] = targets[edge];
    }
    first_edge[state + 1] = kept;
  }
  targets.resize(kept);
  labels.resize(kept * words);
}

std::vector<std::size_t> StateSource::cut_into_runs(std::size_t edges_per_run) const {
  std::vector<std::size_t> cuts{0};
  const std::uint64_t* starts = frame.first_edge.data();
  for (std::size_t begin = 0; begin < frame.state_count(); begin = cuts.back()) {
    const std::size_t last = std::min(frame.state_count(), begin + edges_per_run);
    cuts.push_back(std::lower_bound(starts + begin, starts + last, starts[begin] + edges_per_run) - starts);
  }
  return cuts;
}

void StateSource::load(std::size_t begin, std::size_t end, StateRun& run, Budget& budget) const {
  run.variables = frame.variables;
  run.layout = &frame.layout;
  run.first_number = begin;
  run.accepting.assign(frame.accepting.data() + begin, frame.accepting.data() + end);
  run.first_edge.resize(end - begin + 1);
  const std::uint64_t* starts = frame.first_edge.data() + begin;
  std::transform(starts, starts + run.first_edge.size(), run.first_edge.begin(),
                 [first = *starts](std::uint64_t edge) { return edge - first; });
  run.resize_edges(run.first_edge.back(), budget);
  load_edges(run);
  STCSP_ASSERT(run.targets.size() == starts[end - begin] - starts[0]);
}

StateSource source_of(const AutomatonData& automaton) {
  return {automaton, [&automaton](StateRun& run) {
            const std::size_t first = automaton.first_edge[run.first_number];
            std::copy_n(automaton.targets.data() + first, run.targets.size(), run.targets.begin());
            automaton.labels.read(first, run.targets.size(), automaton.layout.words, run.labels.data());
          }};
}

std::size_t edges_per_cached_run(std::span<const Variable> variables) {
  constexpr std::size_t kWordsPerRun = std::size_t{1} << 16;
  constexpr std::size_t kFewestEdges = 256;
  std::size_t bits = 0;
  for (const Variable& variable : variables) bits += bits_for(variable.range);
  return std::max(kFewestEdges, kWordsPerRun / (2 + bits / 64));
}

void allocate_edges(AutomatonData& automaton, Budget& budget) {
  const std::size_t count = automaton.first_edge[automaton.state_count()];
  automaton.targets = {count, budget};
  automaton.labels = {automaton.layout, count, budget};
}

void store_edges(const StateRun& run, AutomatonData& automaton, Budget& budget) {
  const std::size_t first = automaton.first_edge[run.first_number];
  std::transform(run.targets.begin(), run.targets.end(), automaton.targets.data() + first,
                 [](std::uint64_t target) { return static_cast<StateId>(target); });
  automaton.labels.write(first, run.targets.size(), run.labels.data(), budget);
}

void fill_edges(AutomatonData& automaton, const std::function<void(StateRun&)>& load_edges, Budget& budget) {
  if (automaton.state_count() == 0) return;
  allocate_edges(automaton, budget);
  const StateSource source{automaton, load_edges};
  const std::vector<std::size_t> cuts = source.cut_into_runs(edges_per_cached_run(automaton.variables));
  std::vector<StateRun> runs(worker_count());
  parallel_for(cuts.size() - 1, 1, budget, [&](std::size_t index, std::size_t /*end*/) {
    StateRun& run = runs[worker_index()];
    source.load(cuts[index], cuts[index + 1], run, budget);
    store_edges(run, automaton, budget);
  });
}

}  // namespace stcsp::detail
