#include <algorithm>
#include <limits>
#include <string>

#include "automaton/queries/prefix_counter.hpp"
#include "automaton/queries/wide_layers.hpp"
#include "stcsp/queries.hpp"

namespace stcsp {
namespace detail {
namespace {

// Boost's own conversion cannot be interrupted, and takes seconds for a million digits.
std::string in_decimal(Natural number, Budget& budget) {
  constexpr std::size_t kGroupDigits = 288;
  const Natural group_size = pow(Natural(10), kGroupDigits);
  std::vector<std::string> groups;
  Natural quotient;
  Natural remainder;
  while (number >= group_size) {
    budget.poll();
    divide_qr(number, group_size, quotient, remainder);
    number.swap(quotient);
    groups.push_back(remainder.str());
  }
  std::string digits = number.str();
  for (auto group = groups.rbegin(); group != groups.rend(); ++group) {
    digits.append(kGroupDigits - group->size(), '0').append(*group);
  }
  return digits;
}

Natural count_prefixes(const AutomatonData& automaton, const Prefixes& prefixes, Budget& budget) {
  PrefixCounter counter(automaton, budget);
  WideLayers wide(automaton, budget);
  Layer layer = counter.first_layer();
  bool is_wide = false;  // then `layer` is out of date
  for (std::uint64_t time = 0; time < prefixes.length && !layer.empty(); ++time) {
    budget.count_work("time point", time, prefixes.length);
    if (is_wide || wide.take_over(layer, prefixes.length - time)) {
      is_wide = wide.advance();
      if (!is_wide) layer = wide.layer();
    } else {
      layer = counter.next_layer(layer);
    }
  }
  return is_wide ? wide.total(prefixes.goal_met) : total(counter.ends(std::move(layer), prefixes.goal_met));
}

}  // namespace

PrefixCounter::PrefixCounter(const AutomatonData& automaton, Budget& budget)
    : automaton_(automaton),
      budget_(budget),
      places_(automaton.state_count(), budget),
      letters_(automaton.edge_count(), budget) {}

Layer PrefixCounter::first_layer() const {
  return automaton_.state_count() == 0 ? Layer() : Layer{{automaton_.initial, 1}};
}

Layer PrefixCounter::next_layer(const Layer& layer) {
  budget_.poll();
  Ticker ticker(budget_);
  Layer next;
  next.reserve(layer.size());
  for (const auto& [state, prefixes] : layer) {
    for (auto edge = automaton_.first_edge[state]; edge < automaton_.first_edge[state + 1]; ++edge) {
      ticker.tick();
      StateId& place = places_[automaton_.targets[edge]];
      if (place == 0) {
        next.push_back({automaton_.targets[edge], 0});
        place = static_cast<StateId>(next.size());
      }
      if (letters_[edge] == 1) {
        next[place - 1].prefixes += prefixes;
      } else {
        next[place - 1].prefixes += prefixes * letters(edge);
      }
    }
  }
  for (const Tally& tally : next) places_[tally.state] = 0;
  return next;
}

Layer PrefixCounter::ends(Layer layer, bool goal_met) const {
  if (goal_met) std::erase_if(layer, [&](const Tally& tally) { return automaton_.accepting[tally.state] == 0; });
  return layer;
}

Natural PrefixCounter::letters(std::size_t edge) {
  if (letters_[edge] != 0) return letters_[edge];
  Natural product = 1;
  for (std::size_t variable = 0; variable < automaton_.variables.size(); ++variable) {
    const Range range = automaton_.range(edge, variable);
    if (range.min != range.max) product *= width(range);
  }
  if (product <= std::numeric_limits<std::uint64_t>::max()) letters_[edge] = static_cast<std::uint64_t>(product);
  return product;
}

Natural total(const Layer& layer) {
  Natural sum = 0;
  for (const Tally& tally : layer) sum += tally.prefixes;
  return sum;
}

}  // namespace detail

std::string count(const Automaton& automaton, const Prefixes& prefixes, const Limits& limits) {
  detail::Budget budget(limits);
  budget.begin_phase("count");
  return detail::in_decimal(detail::count_prefixes(automaton.data(), prefixes, budget), budget);
}

}  // namespace stcsp
