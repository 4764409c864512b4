#include "symbolic/circuit/cone.hpp"

#include <algorithm>

namespace stcsp::detail {
namespace {

// For each node, whether the constraints or the goals depend on it.
std::vector<bool> influence(const Circuit& circuit) {
  std::vector<bool> needed(circuit.gates.size());
  Wires pending = circuit.later.conditions();
  pending.insert(pending.end(), {circuit.untils_met, circuit.accepting});
  needed[0] = true;
  while (!pending.empty()) {
    const std::uint32_t node = node_of(pending.back());
    pending.pop_back();
    if (needed[node]) continue;
    needed[node] = true;
    if (circuit.gates.is_gate(node)) {
      const Gate& gate = circuit.gates[node];
      pending.insert(pending.end(), {gate.condition, gate.then, gate.otherwise});
    } else if (node <= circuit.state_bits) {
      pending.push_back(circuit.later.next[node - 1]);
    }
  }
  return needed;
}

}  // namespace

Circuit cut_to_cone(const Circuit& circuit, Budget& budget) {
  const std::vector<bool> needed = influence(circuit);
  Circuit cut{.gates = Gates(budget), .goal_lag = circuit.goal_lag};
  GateCopy copy(circuit.gates, cut.gates);
  for (std::size_t leaf = 0; leaf < circuit.leaf_count; ++leaf) {
    const bool is_state = leaf < circuit.state_bits;
    if (is_state && !needed[leaf + 1]) continue;
    copy.set_leaf(leaf, cut.gates.add_leaf());
    if (!is_state) continue;
    cut.initial.push_back(circuit.initial[leaf]);
    cut.first.next.push_back(circuit.first.next[leaf]);
    cut.later.next.push_back(circuit.later.next[leaf]);
  }
  cut.state_bits = cut.initial.size();
  cut.leaf_count = cut.gates.size() - 1;

  const auto reads_only_the_cone = [&](const Wires& wires) {
    return std::ranges::all_of(circuit.gates.leaves(wires),
                               [&](std::uint32_t leaf) { return leaf >= circuit.state_bits || needed[leaf + 1]; });
  };
  cut.later.next = copy.copied(cut.later.next);
  cut.later.constraints = cut.gates.conjuncts(copy.copied(circuit.later.conditions()));
  cut.untils_met = copy.copied(circuit.untils_met);
  cut.accepting = copy.copied(circuit.accepting);
  for (const Wire invariant : circuit.invariants) {
    if (invariant != Wire::True && reads_only_the_cone({invariant})) cut.invariants.push_back(copy.copied(invariant));
  }
  for (const InputHint& hint : circuit.hints) {
    if (reads_only_the_cone(hint.bits)) cut.hints.push_back({hint.first_bit, copy.copied(hint.bits)});
  }
  cut.first.next = copy.copied(cut.first.next);
  cut.first.constraints = cut.gates.conjuncts(copy.copied(circuit.first.conditions()));
  return cut;
}

}  // namespace stcsp::detail
