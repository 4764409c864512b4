#include "symbolic/bdd/gate_diagrams.hpp"

namespace stcsp::detail {

Bdd GateDiagrams::take(Wire wire) {
  const std::uint32_t node = node_of(wire);
  if (node == 0) return bdds_.constant(wire == Wire::True);
  Bdd diagram = is_negated(wire) ? ~diagrams_[node] : diagrams_[node];
  if (--readers_[node] == 0) diagrams_[node] = {};
  return diagram;
}

std::vector<Bdd> GateDiagrams::each(std::span<const Wire> wires) {
  const std::vector<std::uint32_t> cone = gates_.cone(wires);
  for (const Wire wire : wires) ++readers_[node_of(wire)];
  for (const std::uint32_t node : cone) {
    for (const Wire part : {gates_[node].condition, gates_[node].then, gates_[node].otherwise})
      ++readers_[node_of(part)];
  }
  for (const std::uint32_t node : cone) {
    const Gate& gate = gates_[node];
    diagrams_[node] = gates_.is_gate(node) ? bdds_.choose(take(gate.condition), take(gate.then), take(gate.otherwise))
                                           : bdds_.variable(variables_[node - 1]);
  }
  std::vector<Bdd> results;
  results.reserve(wires.size());
  for (const Wire wire : wires) results.push_back(take(wire));
  return results;
}

Bdd GateDiagrams::all(std::span<const Wire> wires) {
  Bdd conjunction = bdds_.constant(true);
  for (Bdd& part : each(wires)) conjunction &= std::exchange(part, {});
  return conjunction;
}

}  // namespace stcsp::detail
