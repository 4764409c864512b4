#include "cluster/output.hpp"

#include <ostream>
#include <string>
#include <vector>

#include "automaton/builder.hpp"

namespace stcsp::cluster {
namespace {

// The number of states, and then the arrays of the run.
void serialise(const detail::StateRun& run, std::vector<std::uint64_t>& words) {
  words.push_back(run.state_count());
  words.insert(words.end(), run.accepting.begin(), run.accepting.end());
  for (const auto* array : {&run.first_edge, &run.targets, &run.labels})
    words.insert(words.end(), array->begin(), array->end());
}

// Returns the number of the next state.
std::size_t append_states(std::string_view bytes, std::size_t state, detail::AutomatonData& whole,
                          detail::Budget& budget) {
  const auto take = [&](std::size_t count) {
    std::vector<std::uint64_t> words(count);
    bytes.remove_prefix(bytes.copy(reinterpret_cast<char*>(words.data()), count * sizeof(std::uint64_t)));
    return words;
  };
  while (!bytes.empty()) {
    detail::StateRun run{.first_number = state};
    const std::vector<std::uint64_t> accepting = take(take(1).front());
    run.first_edge = take(accepting.size() + 1);
    run.targets = take(run.first_edge.back());
    run.labels = take(run.targets.size() * whole.layout.words);
    for (std::size_t place = 0; place < accepting.size(); ++place, ++state) {
      whole.accepting[state] = static_cast<std::uint8_t>(accepting[place]);
      whole.first_edge[state + 1] = whole.first_edge[run.first_number] + run.first_edge[place + 1];
    }
    detail::store_edges(run, whole, budget);
  }
  return state;
}

}  // namespace

std::uint64_t write_states(const RankContext& context, States& states, const detail::Notation& notation,
                           std::ostream* out) {
  detail::Outline outline = detail::outline_of(states.head());
  outline.state_count = states.count();
  outline.initial = states.initial();
  detail::TextBuffer text;
  if (out != nullptr) {
    notation.header(text, outline);
    text.flush(*out);
  }
  std::vector<detail::TextBuffer> encoded;
  const std::uint64_t edges = states.for_each_round([&](std::span<const detail::StateRun> runs) {
    encoded.resize(runs.size());
    detail::parallel_for(runs.size(), 1, context.budget, [&](std::size_t index, std::size_t /*end*/) {
      encoded[index].clear();
      notation.states(encoded[index], runs[index], context.budget);
    });
    for (const detail::TextBuffer& each : encoded) text << each.view();
    context.group.send_to_root(text.view(), [&](std::string_view bytes) {
      if (out->good()) out->write(bytes.data(), static_cast<std::streamsize>(bytes.size()));
    });
    text.clear();
  });
  if (out != nullptr) {
    notation.footer(text, outline);
    text.flush(*out);
  }
  return edges;
}

detail::AutomatonData gather_states(const RankContext& context, States& states, std::uint64_t edges) {
  const detail::AutomatonData& head = states.head();
  detail::AutomatonData whole{
      .variables = head.variables, .layout = head.layout, .recurring = head.recurring, .assumptions = head.assumptions};
  if (context.group.is_root() && states.count() != 0) {
    detail::next_state_id(states.count() - 1);
    whole.initial = static_cast<StateId>(states.initial());
    whole.accepting = {states.count(), context.budget};
    whole.first_edge = {states.count() + 1, context.budget};
    whole.first_edge[states.count()] = edges;
    detail::allocate_edges(whole, context.budget);
  }
  std::size_t state = 0;
  states.for_each_round([&](std::span<const detail::StateRun> runs) {
    std::vector<std::uint64_t> words;
    for (const detail::StateRun& run : runs) serialise(run, words);
    context.group.send_to_root(
        {reinterpret_cast<const char*>(words.data()), words.size() * sizeof(std::uint64_t)},
        [&](std::string_view bytes) { state = append_states(bytes, state, whole, context.budget); });
  });
  return whole;
}

}  // namespace stcsp::cluster
