#include "automaton/queries/wide_layers.hpp"

#include <algorithm>
#include <bit>
#include <span>
#include <utility>

#include "automaton/graph.hpp"
#include "support/parallel.hpp"

namespace stcsp::detail {
namespace {

using TwoLimbs = __uint128_t;

constexpr std::size_t kBlockStates = 64;
constexpr std::uint64_t kFewestWideEdges = 1 << 12;
// A layer is taken over if it uses one in so many of the edges that would be read, and given back at half of that.
constexpr std::uint64_t kSparseness = 16;
constexpr std::uint64_t kLimbsInARun = 1 << 14;

// Whole blocks, with about kLimbsInARun limbs to add.
std::size_t states_in_a_run(const AutomatonData& automaton, std::size_t limbs) {
  const std::size_t degree = 1 + automaton.edge_count() / automaton.state_count();
  return (1 + kLimbsInARun / (degree * limbs * kBlockStates)) * kBlockStates;
}

std::size_t significant_bits(std::span<const std::uint64_t> limbs) {
  std::size_t used = limbs.size();
  while (used != 0 && limbs[used - 1] == 0) --used;
  return used == 0 ? 0 : 64 * (used - 1) + std::bit_width(limbs[used - 1]);
}

}  // namespace

void WideLayers::Outgoing::add(const Outgoing& other) {
  edges += other.edges;
  least_target = std::min(least_target, other.least_target);
  greatest_target = std::max(greatest_target, other.greatest_target);
}

// The words are left as they are.
void WideLayers::Numbers::reset(std::size_t first_state, std::size_t count, std::size_t limb_count, Budget& budget) {
  first = first_state;
  states = count;
  limbs = limb_count;
  if (words.size() >= states * limbs) return;
  words = {};
  words = {states * limbs + states * limbs / 2, budget};
}

WideLayers::Outgoing WideLayers::edges_of(StateId state) const {
  Outgoing outgoing;
  for (auto edge = automaton_.first_edge[state]; edge < automaton_.first_edge[state + 1]; ++edge) {
    outgoing.add({1, automaton_.targets[edge], automaton_.targets[edge]});
  }
  return outgoing;
}

bool WideLayers::is_wide(const Outgoing& outgoing, std::uint64_t sparseness) const {
  if (outgoing.edges < kFewestWideEdges) return false;
  const std::uint64_t read = incoming_.first(outgoing.greatest_target + 1) - incoming_.first(outgoing.least_target);
  return outgoing.edges * sparseness >= read;
}

bool WideLayers::take_over(const Layer& layer, std::uint64_t steps) {
  std::uint64_t edges = 0;
  for (const Tally& tally : layer) edges += automaton_.first_edge[tally.state + 1] - automaton_.first_edge[tally.state];
  if (edges < kFewestWideEdges) return false;
  if (incoming_.size() == 0) {
    // To reverse the edges takes about as long as to count along each once; and layers tend to grow.
    if (steps < 2 || steps < automaton_.edge_count() / (kSparseness * edges)) return false;
    survey_edges();
    letters_ = {automaton_.edge_count() * letter_limbs_, budget_};
    const std::size_t grain = states_in_a_run(automaton_, 1);
    incoming_.count(automaton_.state_count(), grain, budget_, StateGraph::of(automaton_).edges());
    incoming_.fill(grain, budget_, [&](StateId state, const auto& add) {
      for (auto edge = automaton_.first_edge[state]; edge < automaton_.first_edge[state + 1]; ++edge) {
        const std::uint64_t place = add(automaton_.targets[edge]);
        if (letter_limbs_ != 0) write_letters(edge, &letters_[place * letter_limbs_]);
      }
    });
  }
  Ticker ticker(budget_);
  outgoing_ = {};
  std::size_t bits = 0;
  for (const Tally& tally : layer) {
    ticker.tick();
    outgoing_.add(edges_of(tally.state));
    bits = std::max<std::size_t>(bits, msb(tally.prefixes) + 1);
  }
  if (!is_wide(outgoing_, kSparseness)) return false;
  const auto [least, greatest] = std::ranges::minmax_element(layer, {}, &Tally::state);
  now_ = {};
  now_.reset(least->state, greatest->state - least->state + 1, (bits + 63) / 64, budget_);
  now_.bits = bits;
  for (const Tally& tally : layer) {
    ticker.tick();
    export_bits(tally.prefixes, &now_.words[(tally.state - now_.first) * now_.limbs], 64, false);
  }
  return true;
}

void WideLayers::survey_edges() {
  for (std::size_t variable = 0; variable < automaton_.variables.size(); ++variable) {
    const LabelLayout::Bounds& bounds = automaton_.layout.variables[variable];
    if (bounds.min != bounds.max) ranged_variables_.push_back(variable);
  }
  blocks_.resize((automaton_.state_count() + kBlockStates - 1) / kBlockStates);
  const std::size_t grain = states_in_a_run(automaton_, 1);
  std::vector<std::size_t> letter_bits(automaton_.state_count() / grain + 1);
  parallel_for(automaton_.state_count(), grain, budget_, [&](std::size_t begin, std::size_t end) {
    for (std::size_t state = begin; state < end; ++state) {
      blocks_[state / kBlockStates].add(edges_of(static_cast<StateId>(state)));
    }
    std::size_t most = 0;
    for (auto edge = automaton_.first_edge[begin]; edge < automaton_.first_edge[end]; ++edge) {
      std::size_t bits = 0;
      for (const std::size_t variable : ranged_variables_) bits += bits_for(automaton_.range(edge, variable));
      most = std::max(most, bits);
    }
    letter_bits[begin / grain] = most;
  });
  const std::size_t bits = std::ranges::max(letter_bits);
  letter_limbs_ = bits == 0 ? 0 : bits / 64 + 1;
  growth_bits_ = bits + std::bit_width(automaton_.edge_count());
}

void WideLayers::write_letters(std::size_t edge, std::uint64_t* limbs) const {
  limbs[0] = 1;
  for (const std::size_t variable : ranged_variables_) {
    const std::uint64_t others = spread(automaton_.range(edge, variable));
    TwoLimbs carry = 0;
    for (std::size_t limb = 0; others != 0 && limb < letter_limbs_; ++limb) {
      carry += static_cast<TwoLimbs>(limbs[limb]) * others + limbs[limb];
      limbs[limb] = static_cast<std::uint64_t>(carry);
      carry >>= 64;
    }
  }
}

void WideLayers::add_up(std::size_t state, std::uint64_t* sum) const {
  const std::span sources = incoming_.into(state);
  const std::size_t first = now_.first;
  const std::size_t states = now_.states;
  const std::size_t stride = now_.limbs;
  const std::size_t used = (now_.bits + 63) / 64;
  TwoLimbs column = 0;
  for (std::size_t limb = 0, limbs = next_.limbs; limb < limbs; ++limb, column >>= 64) {
    if (limb < used) {
      const std::uint64_t* const words = now_.words.data() + limb;
      for (const StateId source : sources) {
        if (source - first < states) column += words[(source - first) * stride];
      }
    }
    sum[limb] = static_cast<std::uint64_t>(column);
  }
}

void WideLayers::add_up_weighted(std::size_t state, std::uint64_t* sum) const {
  const std::size_t used = (now_.bits + 63) / 64;
  const std::size_t limbs = next_.limbs;
  std::fill_n(sum, limbs, 0);
  for (auto edge = incoming_.first(state), end = incoming_.first(state + 1); edge < end; ++edge) {
    const std::size_t place = incoming_.source(edge) - now_.first;
    if (place >= now_.states) continue;
    const std::uint64_t* const prefixes = &now_.words[place * now_.limbs];
    for (std::size_t shift = 0; shift < letter_limbs_; ++shift) {
      const std::uint64_t factor = letters_[edge * letter_limbs_ + shift];
      TwoLimbs carry = 0;
      for (std::size_t limb = 0; shift + limb < limbs && (limb < used || carry != 0); ++limb, carry >>= 64) {
        carry += static_cast<TwoLimbs>(limb < used ? prefixes[limb] : 0) * factor + sum[shift + limb];
        sum[shift + limb] = static_cast<std::uint64_t>(carry);
      }
    }
  }
}

bool WideLayers::advance() {
  struct alignas(64) Run {
    Outgoing outgoing;
    std::size_t bits = 0;
  };
  next_.reset(outgoing_.least_target, std::size_t{outgoing_.greatest_target} - outgoing_.least_target + 1,
              (now_.bits + growth_bits_ + 63) / 64, budget_);
  const std::size_t grain = states_in_a_run(automaton_, next_.limbs * std::max<std::size_t>(letter_limbs_, 1));
  std::vector<Run> runs(next_.states / grain + 1);
  parallel_for(next_.states, grain, budget_, [&](std::size_t begin, std::size_t end) {
    Run run;
    for (std::size_t place = begin; place < end; ++place) {
      const std::size_t state = next_.first + place;
      std::uint64_t* const sum = &next_.words[place * next_.limbs];
      letter_limbs_ == 0 ? add_up(state, sum) : add_up_weighted(state, sum);
      const std::size_t bits = significant_bits({sum, next_.limbs});
      if (bits == 0) continue;
      const Outgoing& block = blocks_[state / kBlockStates];
      run.bits = std::max(run.bits, bits);
      run.outgoing.add(
          {automaton_.first_edge[state + 1] - automaton_.first_edge[state], block.least_target, block.greatest_target});
    }
    runs[begin / grain] = run;
  });
  std::swap(now_, next_);
  outgoing_ = {};
  now_.bits = 0;
  for (const Run& run : runs) {
    outgoing_.add(run.outgoing);
    now_.bits = std::max(now_.bits, run.bits);
  }
  return is_wide(outgoing_, 2 * kSparseness);
}

Natural WideLayers::number_of(std::size_t place) const {
  const std::uint64_t* const limbs = &now_.words[place * now_.limbs];
  Natural number;
  import_bits(number, limbs, limbs + now_.limbs, 64, false);
  return number;
}

Layer WideLayers::layer() const {
  Layer tallies;
  Ticker ticker(budget_);
  for (std::size_t place = 0; place < now_.states; ++place) {
    ticker.tick();
    if (significant_bits({&now_.words[place * now_.limbs], now_.limbs}) == 0) continue;
    tallies.push_back({static_cast<StateId>(now_.first + place), number_of(place)});
  }
  return tallies;
}

Natural WideLayers::total(bool goal_met) const {
  const std::size_t grain = 1 + kLimbsInARun / now_.limbs;
  Layer sums(now_.states / grain + 1);
  parallel_for(now_.states, grain, budget_, [&](std::size_t begin, std::size_t end) {
    Natural sum = 0;
    for (std::size_t place = begin; place < end; ++place) {
      if (!goal_met || automaton_.accepting[now_.first + place] != 0) sum += number_of(place);
    }
    sums[begin / grain].prefixes = std::move(sum);
  });
  return detail::total(sums);
}

}  // namespace stcsp::detail
