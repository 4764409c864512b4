// The values of the constraints and of the target's bits are justified backwards through the gates. An `and` that is
// false needs only one false operand, and takes the one that needs the fewest bits of the state.
#include "symbolic/pdr/lifting.hpp"

#include <algorithm>

namespace stcsp::detail {

Lifter::Lifter(const Circuit& circuit, Budget& budget)
    : circuit_(circuit),
      budget_(budget),
      gates_(circuit.gates.cone(circuit.later.roots())),
      values_(circuit.gates.size()),
      costs_(circuit.gates.size()) {
  std::erase_if(gates_, [&](std::uint32_t node) { return !circuit.gates.is_gate(node); });
  std::fill_n(costs_.begin() + 1, circuit.state_bits, 1.0F);
}

void Lifter::evaluate(const std::vector<bool>& leaves) {
  constexpr std::uint64_t kWorkToLiftGate = 10;
  budget_.spend(gates_.size() * kWorkToLiftGate);
  std::ranges::copy(leaves, values_.begin() + 1);
  for (const std::uint32_t node : gates_) {
    const auto [condition, then, otherwise] = circuit_.gates[node];
    const Wire taken = value(condition) ? then : otherwise;
    values_[node] = value(taken) ? 1 : 0;
    costs_[node] = cost(condition) + cost(taken);
    if (value(then) == value(otherwise)) costs_[node] = std::min(costs_[node], cost(then) + cost(otherwise));
  }
}

Cube Lifter::lift(const std::vector<bool>& leaves, const Cube& target) {
  evaluate(leaves);
  std::vector<bool> needed(circuit_.gates.size());
  const auto need = [&](Wire wire) { needed[node_of(wire)] = true; };
  const auto extra = [&](Wire wire) { return needed[node_of(wire)] ? 0 : cost(wire); };
  for (const Wire constraint : circuit_.later.constraints) need(constraint);
  for (const Wire bit : target) need(circuit_.later.next[leaf_of(bit)]);
  for (auto node = gates_.rbegin(); node != gates_.rend(); ++node) {
    if (!needed[*node]) continue;
    const auto [condition, then, otherwise] = circuit_.gates[*node];
    const Wire other = value(condition) ? otherwise : then;
    need(value(condition) ? then : otherwise);
    // Where both branches agree, the other branch can stand in for the condition.
    need(value(then) == value(otherwise) && extra(other) <= extra(condition) ? other : condition);
  }
  Cube cube;
  for (std::size_t bit = 0; bit < circuit_.state_bits; ++bit) {
    if (needed[bit + 1]) cube.push_back(negated_if(!leaves[bit], leaf_wire(bit)));
  }
  return cube;
}

}  // namespace stcsp::detail
