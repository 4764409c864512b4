#include "symbolic/bdd/state_sets.hpp"

#include <algorithm>
#include <bit>
#include <map>
#include <utility>

#include "symbolic/bdd/variable_order.hpp"

namespace stcsp::detail {
namespace {

constexpr std::size_t kLargestCluster = 2500;

}  // namespace

StateSets::Layout StateSets::lay_out(const Circuit& circuit, std::span<const Wire> observed, Budget& budget) {
  const std::vector<std::uint32_t> order = order_leaves(circuit, budget);
  std::vector<std::size_t> depths(circuit.leaf_count);
  for (std::size_t place = 0; place < order.size(); ++place) depths[order[place]] = place + 1;
  std::vector<std::vector<std::size_t>> watchers(order.size() + 1);
  for (std::size_t index = 0; index < observed.size(); ++index) {
    std::size_t depth = 0;
    for (const std::uint32_t leaf : circuit.gates.leaves(observed.subspan(index, 1)))
      depth = std::max(depth, depths[leaf]);
    watchers[depth].push_back(index);
  }
  Layout layout{std::vector<std::uint32_t>(circuit.leaf_count), std::vector<std::uint32_t>(observed.size()), {}};
  const auto add_variable = [&](bool is_input) {
    layout.is_input.push_back(is_input);
    return static_cast<std::uint32_t>(layout.is_input.size() - 1);
  };
  for (std::size_t place = 0; place <= order.size(); ++place) {
    for (const std::size_t index : watchers[place]) layout.observers[index] = add_variable(false);
    if (place == order.size()) break;
    layout.leaves[order[place]] = add_variable(order[place] >= circuit.state_bits);
    if (order[place] < circuit.state_bits) add_variable(false);
  }
  return layout;
}

StateSets::StateSets(const Circuit& circuit, std::span<const Wire> observed, Budget& budget)
    : circuit_(circuit),
      layout_(lay_out(circuit, observed, budget)),
      bdds_(layout_.is_input.size(), budget),
      diagrams_(circuit.gates, layout_.leaves, bdds_),
      idle_(bdds_.constant(false)) {
  for (std::size_t bit = 0; bit < circuit.state_bits; ++bit) bdds_.mark_primed(layout_.leaves[bit] + 1);
  for (const MoveLogic& move : circuit.moves) {
    Relation relation = relation_of(move);
    if (move.changes.empty()) {
      idle_ |= preimage(bdds_.constant(true), relation);
    } else {
      relations_.push_back(std::move(relation));
    }
  }
  std::ranges::stable_sort(relations_, {}, &Relation::top);
}

// Joins the parts from the bottom of the order up, as long as a cluster stays small.
std::vector<Bdd> StateSets::clusters_of(const MoveLogic& move) {
  Wires wires = move.conditions;
  for (const auto& change : move.changes) wires.push_back(change.second);
  std::vector<Bdd> parts = diagrams_.each(wires);
  std::multimap<std::uint32_t, Bdd, std::greater<>> by_depth;
  for (std::size_t place = 0; place < parts.size(); ++place) {
    if (place >= move.conditions.size()) {
      const std::uint32_t next = layout_.leaves[move.changes[place - move.conditions.size()].first] + 1;
      by_depth.emplace(next, ~(bdds_.variable(next) ^ parts[place]));
    } else if (!parts[place].is_true()) {
      by_depth.emplace(parts[place].is_false() ? 0 : bdds_.support(parts[place]).back(), parts[place]);
    }
  }
  std::vector<Bdd> clusters{bdds_.constant(true)};
  for (const auto& [depth, part] : by_depth) {
    const bool fits = clusters.back().is_true() || bdds_.size(clusters.back()) + bdds_.size(part) <= kLargestCluster;
    if (fits) {
      clusters.back() &= part;
    } else {
      clusters.push_back(part);
    }
  }
  return clusters;
}

StateSets::Relation StateSets::relation_of(const MoveLogic& move) {
  const std::vector<Bdd> clusters = clusters_of(move);
  std::map<std::uint32_t, std::pair<std::size_t, std::size_t>> readers;  // the first and the last
  for (std::size_t place = 0; place < clusters.size(); ++place) {
    for (const std::uint32_t variable : bdds_.support(clusters[place])) {
      readers.try_emplace(variable, place, place).first->second.second = place;
    }
  }
  using Lists = std::vector<std::vector<std::uint32_t>>;
  Lists local(clusters.size());
  Lists forwards(clusters.size());
  Lists backwards(clusters.size());
  Relation relation{.top = static_cast<std::uint32_t>(bdds_.variable_count())};
  for (const auto& [variable, places] : readers) {
    if (!layout_.is_input[variable]) {
      relation.top = std::min(relation.top, variable);
    } else if (places.first == places.second) {
      local[places.first].push_back(variable);
    } else {
      forwards[places.second].push_back(variable);
      backwards[places.second].push_back(variable);
    }
  }
  std::vector<std::uint32_t> changed;
  for (const auto& change : move.changes) {
    const std::uint32_t variable = changed.emplace_back(layout_.leaves[change.first]);
    relation.top = std::min(relation.top, variable);
    forwards[readers[variable].second].push_back(variable);
    forwards.back().push_back(variable + 1);
    backwards[readers[variable + 1].second].push_back(variable + 1);
  }
  relation.changed = bdds_.cube(changed);
  for (std::size_t place = 0; place < clusters.size(); ++place) {
    relation.clusters.push_back({bdds_.exists(clusters[place], bdds_.cube(local[place])), bdds_.cube(forwards[place]),
                                 bdds_.cube(backwards[place])});
  }
  return relation;
}

Bdd StateSets::image(Bdd states, const Relation& relation) {
  for (const Cluster& cluster : relation.clusters) states = bdds_.image(states, cluster.holds, cluster.forwards);
  return states;
}

Bdd StateSets::preimage(const Bdd& states, const Relation& relation) {
  Bdd sources = bdds_.prime(states, relation.changed);
  for (const Cluster& cluster : relation.clusters)
    sources = bdds_.and_exists(sources, cluster.holds, cluster.backwards);
  return sources;
}

Bdd StateSets::after_first_step() {
  MoveLogic move{circuit_.first.conditions(), {}};
  for (std::uint32_t bit = 0; bit < circuit_.state_bits; ++bit)
    move.changes.emplace_back(bit, circuit_.first.next[bit]);
  return image(bdds_.constant(true), relation_of(move));
}

Bdd StateSets::successors(const Bdd& states) {
  Bdd targets = states & idle_;
  for (const Relation& relation : relations_) targets |= image(states, relation);
  return targets;
}

Bdd StateSets::some_predecessors(const Bdd& states, const Bdd& within) {
  Bdd sources = states & idle_ & within;
  for (auto relation = relations_.begin(); relation != relations_.end() && sources.is_false(); ++relation) {
    sources = preimage(states, *relation) & within;
  }
  return sources;
}

StateSets::Saturated& StateSets::saturated_slot(const Bdd& states, std::size_t first_relation) {
  const auto slot = [&](std::uint32_t id, std::size_t first) -> Saturated& {
    return saturated_[((id * 0x9E3779B97F4A7C15ULL + first * 0xC2B2AE3D27D4EB4FULL) >> 32U) & (saturated_.size() - 1)];
  };
  if (saturated_.size() <= bdds_.node_count() / 2) {
    for (Saturated& old : std::exchange(saturated_, std::vector<Saturated>(std::bit_ceil(bdds_.node_count() + 1)))) {
      if (!old.states.empty()) slot(old.states.id(), old.first_relation) = std::move(old);
    }
  }
  return slot(states.id(), first_relation);
}

// Saturation (Ciardo, Luettgen and Siminiceanu) closes each node under the moves that lie wholly below it before any
// higher move is tried. The sets on the way then stay near the size of the result, unlike breadth-first layers.
Bdd StateSets::saturate(const Bdd& states, std::size_t first_relation) {
  if (states.is_constant() || first_relation == relations_.size()) return states;
  if (const Saturated& known = saturated_slot(states, first_relation);
      known.states == states && known.first_relation == first_relation) {
    return known.result;
  }
  const std::uint32_t top = relations_[first_relation].top;
  Bdd result = states;
  if (states.top() < top) {
    const Bdd low = saturate(states.branch(false), first_relation);
    result = bdds_.branch_on(states.top(), low, saturate(states.branch(true), first_relation));
  } else {
    std::size_t end = first_relation;
    while (end < relations_.size() && relations_[end].top == top) ++end;
    for (Bdd before; before != result;) {
      before = result = saturate(result, end);
      for (std::size_t at = first_relation; at < end; ++at) result |= image(result, relations_[at]);
    }
  }
  saturated_slot(result, first_relation) = {result, result, first_relation};
  saturated_slot(states, first_relation) = {states, result, first_relation};
  return result;
}

Bdd StateSets::reachable_from(const Bdd& states) {
  if (relations_.size() == 1) {
    // With one move there is nothing to saturate, and the newest states are enough to go on from.
    Bdd reached = states;
    for (Bdd newest = states; !newest.is_false(); reached |= newest) newest = image(newest, relations_[0]) & ~reached;
    return reached;
  }
  Bdd reached = saturate(states, 0);
  saturated_.clear();
  return reached;
}

// Drops the states with no successor and those that reach no accepting state, until there are none of either.
Bdd StateSets::live_part(Bdd closed) {
  const Bdd accepting = diagrams_.one(circuit_.accepting);
  while (!closed.is_false()) {
    Bdd stuck = closed & ~idle_;
    for (auto relation = relations_.begin(); relation != relations_.end() && !stuck.is_false(); ++relation) {
      stuck &= ~preimage(closed, *relation);
    }
    if (!stuck.is_false()) {
      closed &= ~stuck;
      continue;
    }
    Bdd may_accept = closed & accepting;
    for (Bdd before; before != may_accept && may_accept != closed;) {
      before = may_accept;
      for (const Relation& relation : relations_) may_accept |= preimage(may_accept, relation) & closed;
    }
    if (may_accept == closed) break;
    closed = may_accept;
  }
  return closed;
}

Bdd StateSets::only(const std::vector<bool>& state) {
  std::map<std::uint32_t, bool, std::greater<>> values;
  for (std::size_t bit = 0; bit < state.size(); ++bit) values.emplace(layout_.leaves[bit], state[bit]);
  const Bdd none = bdds_.constant(false);
  Bdd single = bdds_.constant(true);
  for (const auto& [variable, value] : values) {
    single = value ? bdds_.branch_on(variable, none, single) : bdds_.branch_on(variable, single, none);
  }
  return single;
}

std::vector<bool> StateSets::pick(const Bdd& states) const {
  const std::vector<bool> values = bdds_.pick(states);
  std::vector<bool> state(circuit_.state_bits);
  for (std::size_t bit = 0; bit < state.size(); ++bit) state[bit] = values[layout_.leaves[bit]];
  return state;
}

}  // namespace stcsp::detail
