#include "cluster/output.hpp"

#include <algorithm>
#include <cstring>
#include <ostream>
#include <string>

#include "automaton/builder.hpp"
#include "model/assumptions.hpp"

namespace stcsp::cluster {
namespace {

template <class T>
detail::Buffer<T> buffer_of(const std::vector<T>& items, detail::Budget& budget) {
  detail::Buffer<T> buffer(items.size(), budget);
  std::ranges::copy(items, buffer.begin());
  return buffer;
}

// Neighbouring buffers share a cache line, so the text is built in one that is passed in and out.
detail::TextBuffer spell(const Site& site, const Piece& piece, const std::vector<Variable>& variables,
                         const detail::Notation& notation, detail::TextBuffer text) {
  const detail::AutomatonData part{.variables = variables,
                                   .layout = site.shard.step.layout,
                                   .accepting = buffer_of(piece.accepting, site.budget),
                                   .first_edge = buffer_of(piece.first_edge, site.budget),
                                   .labels = buffer_of(piece.labels, site.budget)};
  text.clear();
  notation.states(text, {part, 0, part.state_count(), piece.first_number, piece.targets.data()}, site.budget);
  return text;
}

// For each state whether it accepts and its degree, and then the target and label of each of its edges.
void serialise(const Piece& piece, std::size_t label_words, std::vector<std::uint64_t>& words) {
  for (std::size_t state = 0; state < piece.accepting.size(); ++state) {
    words.push_back(piece.accepting[state]);
    words.push_back(piece.first_edge[state + 1] - piece.first_edge[state]);
    for (std::size_t edge = piece.first_edge[state]; edge < piece.first_edge[state + 1]; ++edge) {
      words.push_back(piece.targets[edge]);
      const std::uint64_t* label = piece.labels.data() + edge * label_words;
      words.insert(words.end(), label, label + label_words);
    }
  }
}

// Returns the number of the next state.
std::size_t append_states(std::string_view bytes, std::size_t state, detail::AutomatonData& whole) {
  const auto next_word = [&] {
    std::uint64_t word = 0;
    std::memcpy(&word, bytes.data(), sizeof(word));
    bytes.remove_prefix(sizeof(word));
    return word;
  };
  for (const std::size_t words = whole.layout.words; !bytes.empty(); ++state) {
    whole.accepting[state] = static_cast<std::uint8_t>(next_word());
    whole.first_edge[state + 1] = whole.first_edge[state] + next_word();
    for (std::size_t edge = whole.first_edge[state]; edge < whole.first_edge[state + 1]; ++edge) {
      whole.targets[edge] = static_cast<StateId>(next_word());
      std::generate_n(whole.labels.data() + edge * words, words, next_word);
    }
  }
  return state;
}

}  // namespace

std::uint64_t write_states(const Site& site, States& states, const detail::ModelData& model,
                           const detail::Notation& notation, std::ostream* out) {
  const std::vector<Variable>& variables = model.variables;
  const detail::Outline outline{.variables = variables,
                                .state_count = states.count(),
                                .initial = states.initial(),
                                .recurring = site.shard.step.recurring,
                                .assumptions = detail::has_assumptions(model)};
  detail::TextBuffer text;
  if (out != nullptr) {
    notation.header(text, outline);
    text.flush(*out);
  }
  std::vector<detail::TextBuffer> texts;
  const std::uint64_t edges = states.for_each_round([&](std::span<const Piece> pieces) {
    texts.resize(pieces.size());
    detail::parallel_for(pieces.size(), 1, site.budget, [&](std::size_t index, std::size_t /*end*/) {
      texts[index] = spell(site, pieces[index], variables, notation, std::move(texts[index]));
    });
    for (const detail::TextBuffer& each : texts) text << each.view();
    site.team.funnel(text.view(), [&](std::string_view bytes) {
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

detail::AutomatonData gather_states(const Site& site, States& states, const std::vector<Variable>& variables,
                                    std::uint64_t edges) {
  detail::AutomatonData whole{.variables = variables, .layout = site.shard.step.layout};
  if (site.team.leads() && states.count() != 0) {
    detail::next_state_id(states.count() - 1);
    whole.initial = static_cast<StateId>(states.initial());
    // The buffers take memory only as they fill, so the budget must see them together.
    site.budget.admit(states.count() * 9 + edges * (sizeof(StateId) + 8 * whole.layout.words));
    whole.accepting = {states.count(), site.budget};
    whole.first_edge = {states.count() + 1, site.budget};
    whole.targets = {edges, site.budget};
    whole.labels = {edges * whole.layout.words, site.budget};
  }
  std::size_t state = 0;
  states.for_each_round([&](std::span<const Piece> pieces) {
    std::vector<std::uint64_t> words;
    for (const Piece& piece : pieces) serialise(piece, whole.layout.words, words);
    site.team.funnel({reinterpret_cast<const char*>(words.data()), words.size() * sizeof(std::uint64_t)},
                     [&](std::string_view bytes) { state = append_states(bytes, state, whole); });
  });
  return whole;
}

}  // namespace stcsp::cluster
