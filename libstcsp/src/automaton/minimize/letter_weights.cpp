#include "automaton/minimize/letter_weights.hpp"

#include <xxhash.h>

#include <algorithm>
#include <bit>
#include <tuple>

#include "automaton/boxes.hpp"

namespace stcsp::detail {
namespace {

constexpr unsigned kMostWindowBits = 12;

}  // namespace

LetterWeights::LetterWeights(const AutomatonData& automaton, const SplitLabels& split, std::uint64_t seed,
                             Budget& budget)
    : automaton_(automaton), split_(split), budget_(budget), seed_(seed), seeds_(automaton.variables.size()) {
  std::vector<std::size_t> variables = all_variables(automaton);
  std::ranges::sort(variables, {}, [&](std::size_t variable) {
    const BitField& field = automaton.layout.variables[variable].min;
    return std::tuple(field.word, field.shift);
  });
  // A table with more entries than there are edges would not pay.
  const auto window_bits = std::min<unsigned>(kMostWindowBits, std::bit_width(automaton.edge_count() / 4));
  for (const std::size_t variable : variables) {
    seeds_[variable] = scrambled(scrambled(seed + 1) + variable);
    place(variable, window_bits);
  }
  std::vector<std::uint64_t> label(automaton.layout.words);
  for (Window& window : windows_) {
    budget.poll();
    window.weights.assign(window.mask + 1, 1);
    for (std::uint64_t bits = 0; bits <= window.mask; ++bits) {
      label[window.word] = bits << window.shift;
      for (const std::size_t variable : window.variables) {
        window.weights[bits] = multiply_weights(window.weights[bits], of_variable(label.data(), variable));
      }
    }
  }
}

void LetterWeights::place(std::size_t variable, unsigned window_bits) {
  const auto& [low, high] = automaton_.layout.variables[variable];
  if (!split_.varies(variable)) return;
  const std::uint32_t word = low.mask != 0 ? low.word : high.word;
  const std::uint64_t bits = low.mask << low.shift | high.mask << high.shift;
  const auto begin = static_cast<std::uint32_t>(std::countr_zero(bits));
  const auto end = static_cast<std::uint32_t>(std::bit_width(bits));
  if ((high.mask != 0 && high.word != word) || end - begin > window_bits) {
    wide_.push_back(variable);
    return;
  }
  if (windows_.empty() || windows_.back().word != word || begin < windows_.back().shift ||
      end - windows_.back().shift > window_bits) {
    windows_.push_back({word, begin});
  }
  windows_.back().mask |= (std::uint64_t{1} << (end - windows_.back().shift)) - 1;
  windows_.back().variables.push_back(variable);
}

LetterWeight LetterWeights::of_state(std::size_t state, Scratch& scratch, Ticker& ticker) const {
  const std::size_t words = split_.source_words();
  const std::size_t count = automaton_.first_edge[state + 1] - automaton_.first_edge[state];
  if (count == 0) return 0;
  auto& [labels, fixed_part, varying] = scratch;
  split_.read_source(state, labels, budget_);
  split_.read_fixed_part(state, fixed_part);
  const std::uint64_t* first = labels.data();
  LetterWeight common =
      XXH3_64bits_withSeed(fixed_part.data(), fixed_part.size() * 8, seed_) % (kWeightModulus - 1) + 1;
  std::uint64_t differing = 0;
  varying.clear();
  for (std::size_t at = 0; at < windows_.size(); ++at) {
    const Window& window = windows_[at];
    if (at == 0 || window.word != windows_[at - 1].word) {
      differing = 0;
      for (std::size_t edge = 1; edge < count; ++edge)
        differing |= first[edge * words + window.word] ^ first[window.word];
    }
    if ((differing >> window.shift & window.mask) != 0) {
      varying.push_back(at);
    } else {
      common = multiply_weights(common, window.weight(first));
    }
  }
  LetterWeight sum = 0;
  for (std::size_t edge = 0; edge < count; ++edge) {
    ticker.tick();
    const std::uint64_t* label = first + edge * words;
    LetterWeight product = varying.empty() ? 1 : windows_[varying.front()].weight(label);
    for (std::size_t at = 1; at < varying.size(); ++at) {
      product = multiply_weights(product, windows_[varying[at]].weight(label));
    }
    for (const std::size_t variable : wide_) product = multiply_weights(product, of_variable(label, variable));
    sum = add_weights(sum, product);
  }
  return multiply_weights(sum, common);
}

LetterWeight LetterWeights::of_variable(const std::uint64_t* label, std::size_t variable) const {
  const auto up_to = [&](std::uint64_t value) {
    return scrambled(scrambled(value ^ seeds_[variable]) + seeds_[variable]) % kWeightModulus;
  };
  const Range range = automaton_.layout.read(label, variable);
  const bool from_least = range.min == automaton_.variables[variable].range.min;
  const LetterWeight below = from_least ? 0 : up_to(static_cast<std::uint64_t>(range.min) - 1);
  return add_weights(up_to(static_cast<std::uint64_t>(range.max)), kWeightModulus - below);
}

}  // namespace stcsp::detail
